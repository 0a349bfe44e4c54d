"""What β(t) says, in one plain sentence."""

from html import escape

from ..analysis import Analysis
from ..base.text import join_words
from ..models.evaluation.outliers import has_heavy_tails
from ..models.evaluation.periods import clear_signs, stretches_of
from ..models.fitting import Fits
from ..models.methods import METHODS
from .periods import stretch_text

ASSOCIATIONS = "These are associations between areas, not effects on people."
MAX_STRETCHES = 3


def leading_method(fits: Fits) -> str | None:
    """The method whose band can be trusted for the whole of β(t), if any; a robust one first."""
    trusted = [
        fit.method
        for fit in (model.fit for model in fits.models.values())
        if fit.method.has_prior
        and fit.converged
        and (fit.method.robust or not has_heavy_tails(fit))
    ]
    return max(trusted, key=lambda method: method.robust).name if trusted else None


def finding(analysis: Analysis) -> str:
    fits, outcome = analysis.fits(), analysis.study().train.outcome.name
    if (name := leading_method(fits)) is None:
        able = [one.name for one in METHODS.values() if one.has_prior]
        if lacking := " or ".join(one for one in able if one not in fits.data.settings.methods):
            return (
                f"These fits cannot say when the curve matters. Add {lacking}, whose band holds "
                "for the whole of β(t)."
            )
        return (
            f"Nothing can be said about when the curve matters, as {join_words(able)} "
            "gave no fit to rely on."
        )
    *signs, overall = clear_signs(analysis.uncertainties()[name].sides[0])
    stretches, clauses = stretches_of(signs), []
    for number, curves in enumerate(fits.data.curves):
        for word, is_positive in (("higher", True), ("lower", False)):
            found = [
                one for one in stretches if (one.curve, one.is_positive) == (number, is_positive)
            ]
            # The longest are named, in order of time.
            longest = sorted(found, key=lambda one: one.first - one.last)[:MAX_STRETCHES]
            times = [stretch_text(curves, one.first, one.last) for one in found if one in longest]
            if times:
                times += ["in shorter spells"] if len(found) > len(longest) else []
                clauses.append(
                    f"with higher {curves.name} {join_words(dict.fromkeys(times))} tend to have "
                    f"{word} {outcome}"
                )
    if clauses:
        return f"Areas {'; those '.join(clauses)}."
    for curves, sign in zip(fits.data.curves, overall, strict=True):
        if sign:
            return (
                f"Areas with higher {curves.name} throughout the window tend to have "
                f"{'higher' if sign > 0 else 'lower'} {outcome}, but the data cannot say which "
                "times matter."
            )
    names = " or ".join(curves.name for curves in fits.data.curves)
    return f"The data show no period in which {names} clearly goes with {outcome}."


def finding_basis(analysis: Analysis) -> str:
    if (name := leading_method(analysis.fits())) is None:
        return ASSOCIATIONS
    return (
        f"From {name}'s 95% band for the whole of β(t), with the curve at other times held equal. "
        f"{ASSOCIATIONS}"
    )


def finding_html(analysis: Analysis) -> str:
    sentence, basis = escape(finding(analysis)), escape(finding_basis(analysis))
    return f'<p class="finding">{sentence} <small>{basis}</small></p>'
