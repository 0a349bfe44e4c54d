"""Delayed effects in words: the robust method's results, and how the classical ones compare."""

from collections.abc import Iterator

import numpy as np

from ...base.notices import Notice, Remedy, Topic, warning
from ...base.text import EVERY, count_noun, join_words, plain_number, plural_of
from ...models.delays.effects import DelayedEffects
from ...models.delays.plan import DelayPlan
from ...models.delays.regression import Interval
from ...models.delays.terms import DELAY_FREEDOM, MOST_FREE_DELAYS
from ...settings.delays import ControlName
from .scale import EffectScale, duration, value_text

COMPARED_WITH: dict[ControlName, str] = {
    "season": "the same month in other years",
    "month": "other days of the same month",
    "time": "other areas at the same time",
}


def _when(plan: DelayPlan, scale: EffectScale) -> str:
    held = f"for {duration(plan, plan.max_delay + 1)} running" if plan.max_delay else ""
    return f"When “{scale.name}” is {scale.change} {held}".strip()


def finding(effects: DelayedEffects) -> str:
    plan, fit = effects.plan, effects.robust
    scale, outcome, total = EffectScale.of(plan), f"“{plan.panel.outcome_name}”", fit.total
    subject = f"the count of {outcome}" if plan.panel.is_counts else outcome
    if total.excludes_zero:
        text = f"{_when(plan, scale)}, {subject} ends up {scale.with_interval(total)}."
        peak = int((np.sign(total.estimate) * fit.delays["estimate"]).idxmax())
        when = f"{duration(plan, peak)} later" if peak else f"in the same {plan.panel.unit}"
        text += f" The effect is largest {when}." * bool(plan.max_delay)
    else:
        text = (
            f"{_when(plan, scale)}, no clear change in {subject} is seen. The data would still "
            f"allow anything from {scale.size(total.low)} to {scale.size(total.high)} (95% "
            "interval)."
        )
    low = plan.comparison.low
    if plan.settings.shape == "spline" and low in fit.response.index:
        at_low = Interval(*fit.response.loc[low])
        if at_low.excludes_zero:
            text += f" At {value_text(plan, low)}, it is {scale.with_interval(at_low)}."
    return text


def basis(effects: DelayedEffects) -> str:
    plan, fit = effects.plan, effects.robust
    others = join_words(map(plan.panel.plain_name, fit.others), EVERY)
    compared = COMPARED_WITH[plan.control].replace("areas", plural_of(plan.panel.area_noun))
    return (
        f"By the robust method, from {count_noun(fit.n_areas, plan.panel.area_noun)} and "
        f"{duration(plan, fit.n_times)}, each compared with {compared}"
        f"{others and f', and allowing for {others}'}. It shows what goes together, which need not "
        "be cause and effect."
    )


def agreement(effects: DelayedEffects) -> str:
    """Whether the two methods agree, and if not, what the robust one does otherwise."""
    plan, classical, robust = effects.plan, effects.classical, effects.robust
    text = f"The classical total is {EffectScale.of(plan).with_interval(classical.total)}"
    gap = abs(classical.total.estimate - robust.total.estimate)
    is_close = gap <= (robust.total.high - robust.total.estimate) / 2
    if is_close and classical.total.excludes_zero == robust.total.excludes_zero:
        return f"{text}, so the two methods agree."
    suspect = sum(int(cells.sum()) for cells in plan.suspect.values())
    reasons = {
        "keeps the largest counts from deciding the result": plan.panel.is_counts and robust.spread,
        f"leaves out {count_noun(suspect, 'suspect value')} of the curves": suspect,
        f"discounts {count_noun(robust.outliers, 'outlying outcome')}": robust.outliers,
    }
    why = join_words(reason for reason, holds in reasons.items() if holds)
    return f"{text}. The robust method differs in that it {why}." if why else f"{text}."


def areas_sentence(effects: DelayedEffects) -> str:
    areas, scale = effects.robust.areas, EffectScale.of(effects.plan)
    places = plural_of(effects.plan.panel.area_noun)
    if areas is None:
        return (
            f"No difference between {places} is seen: letting each have its own effect does not "
            "clearly improve the fit to times that were left out."
        )
    low, high = map(scale.size, areas["estimate"].quantile([0.05, 0.95]))
    sizes = np.sign(effects.robust.total.estimate) * areas["estimate"]
    weakest, strongest = effects.plan.panel.areas.named[[sizes.idxmin(), sizes.idxmax()]]
    return (
        f"The effect differs between {places}: in nine of ten, the total lies between {low} and "
        f"{high}. It is weakest around {weakest}, and strongest around {strongest}."
    )


def future_sentence(effects: DelayedEffects) -> str:
    plan, future, total = effects.plan, effects.robust.future, effects.robust.total
    scale = EffectScale.of(plan)
    later = f"“{scale.name}” in the next {duration(plan, 2)}"
    if future is None:
        return f"No check could be made with {later}, as its past values all but fix those."
    seen = scale.with_interval(future)
    text = f"Values of {later} can cause nothing, and with them the outcome is {seen}."
    if not future.excludes_zero:
        return f"{text} That is no sign of a shared cause."
    share = abs(future.estimate / total.estimate)
    size = f"{share:.0%} of the size of the total" if share < 1 else "more than the total"
    doubt = "the total is little affected" if share < 0.2 else "it may explain much of the total"
    return f"{text} So something else moves both series. This is {size}, so {doubt}."


def attributable_sentence(effects: DelayedEffects) -> str:
    plan, fit = effects.plan, effects.robust
    if fit.attributable is None:
        return ""
    estimate, low, high = (plain_number(float(f"{one:.3g}")) for one in fit.attributable)
    share = plain_number(100 * fit.attributable.estimate / fit.events, 2)
    return (
        f"Of {fit.events:,.0f} events, {estimate} (95% interval {low} to {high}), or {share}%, are "
        f"attributable to “{plan.panel.plain_name()}” not being "
        f"{value_text(plan, plan.comparison.reference)} throughout. Values on both sides of that "
        "reference count, and may offset each other."
        + " A negative number is of events that were averted." * (fit.attributable.low < 0)
        + f" Each {plan.panel.area_noun} has its own effect in this." * (fit.areas is not None)
    )


def delay_notices(effects: DelayedEffects) -> list[str]:
    plan, fit = effects.plan, effects.robust
    panel, notices = plan.panel, list(plan.panel.notices)
    if unused := int(np.isfinite(panel.outcome).sum()) - effects.classical.n_rows:
        why = "a value of the curves' recent past or of a covariate is unknown"
        why += ", or the times that they are compared with hold no event" * panel.is_counts
        left = f"{count_noun(unused, 'value')} of {panel.outcome_name} cannot be used: {why}."
        notices.append(Notice(left, Topic.LEFT_OUT))
    for name, cells in plan.suspect.items():
        if cells.any():
            suspect = (
                f"{name}: the robust method takes {count_noun(int(cells.sum()), 'value')} as "
                "unknown, for being far from the neighbours' and from the times around."
            )
            notices.append(Notice(suspect, Topic.FAULTS))
    if fit.n_rows < effects.classical.n_rows / 2:
        notices.append(
            warning(
                f"So many values of the curves are suspect that the robust method uses only "
                f"{fit.n_rows / effects.classical.n_rows:.0%} of the rows. If they are real, as "
                "local storms are, go by the classical method."
            )
        )
    notices += [
        f"The controls leave nothing of {name}, so they allow for it already."
        for name in panel.covariates
        if name not in fit.others
    ]
    notices += [
        warning(f"The {name} fit did not settle, so its numbers may be off. Try fewer terms.")
        for name, one in effects.fits.items()
        if not one.converged
    ]
    if fit.future and fit.future.excludes_zero:
        is_small = abs(fit.future.estimate) < 0.2 * abs(fit.total.estimate)
        notices.append((Notice if is_small else warning)(future_sentence(effects)))
    if Interval(*fit.delays.iloc[-1]).excludes_zero:
        last = duration(plan, plan.max_delay)
        notices.append(f"There is still an effect after {last}, so a longer delay may add to it.")
    if fit.misses_bend:
        bend = (
            f"The effect of “{plan.panel.plain_name()}” is not straight: its slope differs "
            "between low and high values, and the line gives only an average."
        )
        notices.append(warning(bend, Remedy("Let the effect bend", {"delays.shape": "spline"})))
    return notices


def methods(effects: DelayedEffects) -> Iterator[str]:
    plan, panel = effects.plan, effects.plan.panel
    knots = join_words(map(plain_number, plan.settings.knots), EVERY)
    spline = f"a natural cubic spline with knots at percentiles {knots}"
    yield (
        f"Delayed effects of {join_words(panel.curves, EVERY)} on {panel.outcome_name}, up to "
        f"{duration(plan, plan.max_delay)} later, were estimated with a distributed lag model "
        "(Gasparrini, Armstrong and Kenward 2010) in a case time series design (Gasparrini 2022). "
        f"The effect was {'linear' if plan.settings.shape == 'line' else spline} in the curve's "
        f"value, relative to {value_text(plan, plan.comparison.reference)}, with "
        + (
            "a coefficient for each delay."
            if plan.max_delay < MOST_FREE_DELAYS
            else f"a natural spline of {DELAY_FREEDOM} degrees of freedom in the delay."
        )
    )
    absorbed = {
        "season": ["area by year", "area by calendar month"]
        + ["week of the year"] * (panel.unit in ("day", "week"))
        + ["weekday"] * (panel.unit == "day"),
        "month": ["area by year by month", "weekday", "a slope within each calendar month"],
        "time": ["area", "time"],
    }[plan.control]
    absorbed += [name for name in panel.covariates if name in effects.robust.others]
    yield f"The model had effects for {join_words(absorbed, EVERY)}."
    fitting = "Poisson pseudo-likelihood" if panel.is_counts else "least squares"
    variance = ", used the working variance μ + kμ²," if panel.is_counts else ""
    yield (
        f"It was fitted to {effects.classical.n_rows:,} rows by {fitting}"
        f"{', with the population as offset' * (panel.population is not None)}. A robust fit to "
        f"{effects.robust.n_rows:,} rows left out curve values that were far from both the "
        f"neighbours' and the adjacent times'{variance} and gave less weight to outcomes with a "
        "normal score beyond 3. Each 95% interval is the wider of two from block jackknives, over "
        "time and over regions. Differences between areas were smoothed over neighbours, with the "
        "penalty chosen by leaving out blocks of time."
    )
