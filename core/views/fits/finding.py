"""What β(t) says, in plain sentences."""

from collections.abc import Iterator
from html import escape

from ...analysis import Analysis
from ...analysis.fit_checks import fit_key, near_refit, near_weights
from ...base.text import join_words, not_cumulative, plural_of
from ...models.evaluation.outliers import has_heavy_tails
from ...models.evaluation.periods import MAX_STRETCHES, Stretch, clear_stretches, period_effects
from ...models.fitting import Fits
from ...models.forms.form import Fit
from ...models.methods import METHODS, chosen_methods
from ...settings.model import ModelSettings, PeriodSettings
from ...weights.neighbours import is_widely_spread
from .periods import amount_of, ratio_text, rise_text, spans, stretch_text

ASSOCIATIONS = "These are associations between areas, not effects on people."
SUBJECTS = ("with higher", "whose neighbours have higher")


def _is_reliable(fit: Fit) -> bool:
    is_sound = fit.converged and (fit.method.robust or not has_heavy_tails(fit))
    return fit.method.has_prior and is_sound


def leading_method(fits: Fits) -> str | None:
    """The method whose band can be trusted for the whole of β(t), if any; a robust one first."""
    trusted = [model.fit.method for model in fits.models.values() if _is_reliable(model.fit)]
    return max(trusted, key=lambda method: method.robust).name if trusted else None


def leading_first(settings: ModelSettings) -> list[str]:
    """The chosen methods. If the first can lead, it leads whatever the others give."""
    methods = chosen_methods(settings)
    methods.sort(key=lambda one: (one.has_prior, one.has_prior and one.robust), reverse=True)
    return [one.name for one in methods]


def named_stretches(analysis: Analysis, method: str) -> list[Stretch] | None:
    """None where they need a check under near neighbours, and that gives no fit to rely on.

    The periods are always the automatic ones, so that trying others cannot produce a finding.
    """
    model = analysis.fits().models[method]

    def compute() -> list[Stretch] | None:
        fits = [(model.fit, model.uncertainty)]
        if is_widely_spread(analysis.weights()):
            refit = near_refit(analysis, model.fit)
            if refit is None or not _is_reliable(refit):
                return None
            fits.append((refit, refit.uncertainty()))
        curves = model.fit.data.curves
        return clear_stretches(fits, [[*spans(one, PeriodSettings()).values()] for one in curves])

    return analysis.cache.get("stretches", fit_key(analysis, model.fit), compute)


def variable_names(analysis: Analysis) -> tuple[list[str], str]:
    """The curves' and the outcome's, without their transformations. Quoted, any name reads well."""
    data = analysis.loaded().settled
    assert data.outcome is not None
    curves = [not_cumulative(one.name) if one.new_counts else one.name for one in data.curves]
    outcome = data.outcome.name
    if data.outcome.new_counts or data.counts:
        outcome = not_cumulative(outcome)
    return [f"“{name}”" for name in curves], f"“{outcome}”"


def finding(analysis: Analysis) -> str:
    """When the curve matters; for counts, with a rate ratio."""
    fits = analysis.fits()
    if (method := leading_method(fits)) is None:
        return _why_none(fits)
    if (stretches := named_stretches(analysis, method)) is None:
        return (
            f"Nothing can be said about when the curve matters, as {method} gave no fit to rely "
            "on when it was checked with near neighbours."
        )
    curves, outcome = variable_names(analysis)
    nothing = f"No period shows a clear link between {' or '.join(curves)} and {outcome}."
    sentences = list(_sentences(analysis, stretches)) or [nothing]
    if fits.form.gives_ratios:
        sentences.append(_rate_ratio(analysis, method, stretches))
    return " ".join(sentences)


def _why_none(fits: Fits) -> str:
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


def _sentences(analysis: Analysis, stretches: list[Stretch]) -> Iterator[str]:
    """One for each function and direction."""
    names, outcome = variable_names(analysis)
    outcome = f"rates of {outcome}" if analysis.fits().form.gives_ratios else outcome
    areas = plural_of(analysis.study().area_noun).capitalize()
    groups: dict[tuple[int, int, bool], list[Stretch]] = {}
    for one in sorted(stretches, key=lambda one: (one.side, one.curve, not one.is_positive)):
        groups.setdefault((one.side, one.curve, one.is_positive), []).append(one)
    for (side, number, is_positive), group in groups.items():
        curves = analysis.study().train.curves[number]
        # The longest are named, in order of time.
        longest = sorted(group, key=lambda one: -len(one.span))[:MAX_STRETCHES]
        times = [stretch_text(curves, one.span) for one in group if one in longest]
        times += ["in shorter spells"] * (len(group) > len(longest))
        doubt = ", but the data cannot say which times matter" * group[0].only_as_a_whole
        yield (
            f"{areas} {SUBJECTS[side]} {names[number]} {join_words(dict.fromkeys(times))} "
            f"tend to have {'higher' if is_positive else 'lower'} {outcome}{doubt}."
        )


def _rate_ratio(analysis: Analysis, method: str, stretches: list[Stretch]) -> str:
    """For the longest clear stretch, or else for the first curve's whole window."""
    model, curves = analysis.fits().models[method], analysis.study().train.curves
    whole = Stretch(0, 0, range(len(curves[0].t)), True)
    longest = max(stretches, key=lambda one: len(one.span), default=whole)
    number, amount = longest.curve, amount_of(analysis, longest.curve)
    ratio = period_effects(model.fit, model.uncertainty, number, [longest.span], amount)["Total"][0]
    text = ratio_text(float(ratio.value), float(ratio.low), float(ratio.high))
    return (
        f"{rise_text(analysis, number, variable_names(analysis)[0][number])} "
        f"{stretch_text(curves[number], longest.span)} goes with a rate ratio of "
        f"{text.replace('(', '(95% interval ')}."
    )


def explained_sentence(fit: Fit) -> str:
    subject = "curve explains" if len(fit.data.curves) == 1 else "curves explain"
    return (
        f"Under {fit.method.name}, the {subject} {fit.explained_share:.0%} of the variation in "
        "log risk between areas. The second map shows the risk that neither curves nor "
        "covariates explain."
    )


def near_check_sentence(analysis: Analysis) -> str:
    """Empty where the weights needed no check."""
    if not is_widely_spread(analysis.weights()):
        return ""
    return (
        "As these weights link distant areas, the model was also fitted with near neighbours "
        f"({near_weights(analysis).description.lower()}), and only what held in both fits is named."
    )


def finding_basis(analysis: Analysis) -> str:
    if (name := leading_method(analysis.fits())) is None:
        return ASSOCIATIONS
    source = (
        f"By {name} ({METHODS[name].full_name}), with 95% confidence and the rest of the curve "
        "held equal."
    )
    others = "Times that are not named may matter too."
    return " ".join(filter(None, [source, near_check_sentence(analysis), others, ASSOCIATIONS]))


def finding_html(analysis: Analysis) -> str:
    return answer_html(finding(analysis), finding_basis(analysis))


def answer_html(sentence: str, note: str = "") -> str:
    """The statement that a page or the report leads with, and a note in small print."""
    return f'<p class="finding">{escape(sentence)} <small>{escape(note)}</small></p>'
