"""What β(t) says, in one plain sentence."""

from html import escape

from ...analysis import Analysis
from ...base.arrays import Floats
from ...base.text import join_words
from ...models.evaluation.outliers import has_heavy_tails
from ...models.evaluation.periods import MAX_STRETCHES, Stretch, clear_stretches, period_effects
from ...models.fitting import Fits
from ...models.forms.form import Fit
from ...models.methods import METHODS
from ...settings.model import PeriodSettings
from .periods import amount_of, amount_text, ratio_text, spans, stretch_text

ASSOCIATIONS = "These are associations between areas, not effects on people."
WHOLE_PERIODS = "It rests on whole periods, which are surer than the single times in the chart. "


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
    """When the curve matters; for counts, with a rate ratio."""
    fits = analysis.fits()
    name = leading_method(fits)
    if name is None or not fits.form.gives_ratios:
        return _when(analysis)
    return f"{_when(analysis)} {_rate_ratio(analysis, name)}"


def _clear(analysis: Analysis, method: str) -> tuple[list[Stretch], Floats]:
    """Always with the automatic periods, so that trying others cannot produce a finding."""
    curves = analysis.study().train.curves
    periods = [list(spans(one, PeriodSettings()).values()) for one in curves]
    return clear_stretches(analysis.uncertainties()[method].sides[0], curves, periods)


def _rate_ratio(analysis: Analysis, method: str) -> str:
    """For the longest clear stretch, or else for the first curve's whole window."""
    fit, uncertainty = analysis.fits().models[method].fit, analysis.uncertainties()[method]
    whole = Stretch(0, 0, len(fit.data.curves[0].t) - 1, True)
    stretches = [one for one in _clear(analysis, method)[0] if one.last > one.first]
    longest = max(stretches, key=lambda one: one.last - one.first, default=whole)
    curves, amount = fit.data.curves[longest.curve], amount_of(analysis, longest.curve)
    span = (curves.t[longest.first], curves.t[longest.last])
    ratio = period_effects(fit, uncertainty, longest.curve, [span], amount)["Total"][0]
    when = (
        "throughout"
        if span == (curves.t[0], curves.t[-1])
        else stretch_text(curves, longest.first, longest.last)
    )
    subject = "it" if len(fit.data.curves) == 1 else curves.name
    text = ratio_text(float(ratio.value), float(ratio.low), float(ratio.high)).replace(
        "(", "(95% interval "
    )
    rise = amount_text(analysis, longest.curve)
    return f"Where {subject} is higher by {rise} {when}, the rate ratio is {text}."


def explained_sentence(fit: Fit) -> str:
    subject = "curve explains" if len(fit.data.curves) == 1 else "curves explain"
    return (
        f"Under {fit.method.name}, the {subject} {fit.explained_share:.0%} of the variation in "
        "log risk between areas. The second map shows the risk that neither curves nor "
        "covariates explain."
    )


def _when(analysis: Analysis) -> str:
    fits, outcome = analysis.fits(), analysis.study().train.outcome.name
    outcome = f"rates of {outcome}" if fits.form.gives_ratios else outcome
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
    (stretches, overall), clauses = _clear(analysis, name), []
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
        f"By {name} ({METHODS[name].full_name}), with 95% confidence and the rest of the curve "
        f"held equal. {WHOLE_PERIODS if _rests_on_periods(analysis, name) else ''}"
        f"Times that are not named may matter too. {ASSOCIATIONS}"
    )


def _rests_on_periods(analysis: Analysis, method: str) -> bool:
    """Whether the finding names times at which β(t)'s own band includes zero."""
    betas = analysis.uncertainties()[method].sides[0].betas
    return any(
        (betas[one.curve].low * betas[one.curve].high <= 0)[one.first : one.last + 1].any()
        for one in _clear(analysis, method)[0]
    )


def finding_html(analysis: Analysis) -> str:
    return answer_html(finding(analysis), finding_basis(analysis))


def answer_html(sentence: str, note: str = "") -> str:
    """The statement that a page or the report leads with, and a note in small print."""
    return f'<p class="finding">{escape(sentence)} <small>{escape(note)}</small></p>'
