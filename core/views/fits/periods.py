"""Periods of the training window, in words, and the table of effects by period."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ...analysis import Analysis
from ...base.arrays import Mask
from ...base.notices import Notice, warning
from ...base.text import format_number, plain_number
from ...models.evaluation.periods import Span, period_effects, usual_difference
from ...settings.data import Window
from ...settings.model import PeriodSettings
from ...study import Curves

DAY = pd.Timedelta(days=1)
FREQUENCIES = {"months": "M", "quarters": "Q", "years": "Y"}
EQUAL_PARTS = 4
BIAS = " These intervals leave out the bias of using few components."
# Times that lie more days apart than these are named by their month, or their year.
MONTHLY, YEARLY = 20, 300
YEARS = range(1800, 2101)
# The longest window, in days, for which each division is the automatic one.
AUTOMATIC = {75: "", 220: "months", 800: "quarters", 4500: "years"}


def amount_of(analysis: Analysis, curve: int) -> float:
    """By how much a curve is raised, wherever its effect is shown."""
    curves, chosen = analysis.study().train.curves[curve], analysis.settings.periods.amounts[curve:]
    if chosen and chosen[0]:
        return chosen[0]
    if _is_logarithm(analysis, curve):
        return float(np.log(2))
    return analysis.cache.get("amount", curves.digest, lambda: usual_difference(curves), 8)


def amount_text(analysis: Analysis, curve: int) -> str:
    """To follow "is higher by". For a logarithm, it also says what that does to the variable."""
    amount = amount_of(analysis, curve)
    if not _is_logarithm(analysis, curve):
        return plain_number(amount)
    factor = plain_number(np.exp(min(amount, 700)), 3)
    return (
        f"{plain_number(amount, 3)} ({'a doubling' if factor == '2' else f'a factor of {factor}'})"
    )


def rise_text(analysis: Analysis, curve: int, name: str) -> str:
    """The same amount as the subject of a sentence, with the variable's name."""
    amount = amount_of(analysis, curve)
    if _is_logarithm(analysis, curve):
        factor = plain_number(np.exp(min(amount, 700)), 3)
        return f"A {'doubling' if factor == '2' else f'{factor}-fold rise'} of {name}"
    choices = analysis.settings.data.curves[curve]
    words = [] if choices.log else [choices.unit, "per 100,000" * choices.per_100k]
    unit = "".join(f" {word}" for word in words if word)
    return f"A rise of {plain_number(amount)}{unit} in {'the logarithm of ' * choices.log}{name}"


def _is_logarithm(analysis: Analysis, curve: int) -> bool:
    """Whether the curve is log(1 + x) of values so large that the 1 does not matter."""
    is_logged = any(one.log for one in analysis.settings.data.curves[curve : curve + 1])
    return is_logged and analysis.study().train.curves[curve].values.min() >= np.log1p(20)


def is_in_years(curves: Curves) -> bool:
    return not is_dated(curves) and bool(curves.times.isin(YEARS).all())


def is_dated(curves: Curves) -> bool:
    return isinstance(curves.times, pd.DatetimeIndex)


def _step(curves: Curves) -> float:
    return float(np.median(np.diff(curves.t)))


def _span_of(is_inside: Mask) -> Span:
    positions = np.flatnonzero(is_inside)
    return range(positions[0], positions[-1] + 1) if len(positions) else range(0)


def _chosen(curves: Curves, window: Window) -> Span:
    """Empty for a period that holds none of these curves' times."""
    with suppress(ValueError, TypeError):
        if is_dated(curves):
            first = pd.to_datetime(window.start or curves.times[0], format="ISO8601")
            last = pd.Period(window.end).end_time if window.end else curves.times[-1]
        else:
            first, last = float(window.start or "-inf"), float(window.end or "inf")
        return _span_of((curves.times >= first) & (curves.times <= last))
    return range(0)


def _span_text(curves: Curves, span: Span) -> str:
    """Its first and last times."""

    def text(time: Any) -> str:
        if not is_dated(curves):
            return plain_number(time).replace(",", "")
        if _step(curves) > MONTHLY:
            return f"{time:%Y}" if _step(curves) > YEARLY else f"{time:%B %Y}"
        return f"{time.day} {time:%b %Y %H:%M}" if _step(curves) < 1 else f"{time.day} {time:%b %Y}"

    return " to ".join(dict.fromkeys(text(curves.times[at]) for at in (span[0], span[-1])))


def _calendar(curves: Curves, by: str) -> Iterator[tuple[str, Span]]:
    periods, step = curves.times.to_period(FREQUENCIES[by]), _step(curves) * DAY
    for period in periods.unique():
        first, last, span = period.start_time, period.end_time, _span_of(periods == period)
        names = {
            "months": f"{first:%B %Y}",
            "quarters": f"{first:%B} to {last:%B %Y}",
            "years": f"{first:%Y}",
        }
        # A period that the window cuts short has less time to matter in, so its label says so.
        lacking = max(curves.times[0] - first, last - curves.times[-1] - step)
        is_whole = lacking < max(0.9 * step, 0.1 * (last - first))
        yield names[by] if is_whole else _span_text(curves, span), span


def spans(curves: Curves, settings: PeriodSettings) -> dict[str, Span]:
    """By label. Where the choice does not suit these curves, the periods are automatic.

    Each time belongs to one period, except among the user's own.
    """
    chosen = [_chosen(curves, window) for window in settings.own if settings.by == "own"]
    if any(chosen):
        return {_span_text(curves, span): span for span in chosen if span}
    by = next((name for days, name in AUTOMATIC.items() if np.ptp(curves.t) <= days), "")
    by = settings.by if settings.by in FREQUENCIES else by
    if by and is_dated(curves):
        return dict(_calendar(curves, by))
    shares = (curves.t - curves.t[0] + _step(curves) / 2) / (np.ptp(curves.t) + _step(curves))
    parts = [_span_of(np.floor(EQUAL_PARTS * shares) == part) for part in range(EQUAL_PARTS)]
    return {_span_text(curves, span): span for span in parts if span}


def period_notices(analysis: Analysis) -> list[Notice]:
    settings, notices = analysis.settings.periods, []
    for curves in analysis.study().train.curves:
        if settings.by in FREQUENCIES and not is_dated(curves):
            notices.append(
                f"{curves.name} has no dates, so its window is cut into equal parts, not "
                f"{settings.by}."
            )
        notices += [
            f"The period {window.start} to {window.end} is left out: it is no stretch of the "
            f"training window, {analysis.study().train.label}."
            for window in (settings.own if settings.by == "own" else ())
            if not _chosen(curves, window)
        ]
    return [warning(text) for text in dict.fromkeys(notices)]


def period_table(analysis: Analysis, method: str) -> pd.DataFrame:
    """A row for each curve, period and kind of effect."""
    fit, uncertainty = analysis.fits().models[method].fit, analysis.uncertainties()[method]
    parts = []
    for number, curves in enumerate(fit.data.curves):
        amount, periods = amount_of(analysis, number), spans(curves, analysis.settings.periods)
        effects = period_effects(fit, uncertainty, number, list(periods.values()), amount)
        tables = {kind: effect.table(list(periods)) for kind, effect in effects.items()}
        table = pd.concat(tables, names=["effect", "period"]).swaplevel().loc[list(periods)]
        parts.append(table.reset_index().assign(curve=curves.name, amount=amount))
    return pd.concat(parts, ignore_index=True).set_index(["curve", "amount"]).reset_index()


def period_grids(analysis: Analysis, method: str) -> list[tuple[pd.DataFrame, str]]:
    """For each curve: a table of text with a column for each kind of effect, and its caption."""
    table, ratios = period_table(analysis, method), analysis.fits().form.gives_ratios
    numbers = table[["estimate", "low", "high"]].to_numpy()
    table["text"] = [effect_text(*row, as_ratio=ratios) for row in numbers]
    table = table.assign(effect="Rate ratio") if ratios else table
    grids = []
    for number, (_, rows) in enumerate(table.groupby("curve", sort=False)):
        grid = rows.pivot_table("text", "period", "effect", "first", sort=False)
        grid = grid.rename_axis(index="Period", columns=None).reset_index()
        grids.append((grid, _caption(analysis, method, number)))
    return grids


def effect_text(value: float, low: float, high: float, *, as_ratio: bool) -> str:
    if as_ratio:
        return ratio_text(value, low, high)
    value_text, low_text, high_text = (format_number(one, 3) for one in (value, low, high))
    return f"{'+' if value > 0 else ''}{value_text} ({low_text} to {high_text})".replace("-", "−")


def ratio_text(*logs: float) -> str:
    """A rate ratio and its limits, from their logarithms. Near 1 they get a further digit."""
    digits = 4 if np.abs(logs).max() < 0.1 else 3
    ratios = np.exp(np.minimum(logs, 700))
    return "{} ({} to {})".format(
        *(f"{one:.{digits - 1}f}" if 0.1 <= one < 10 else format_number(one, 2) for one in ratios)
    )


def _caption(analysis: Analysis, method: str, curve: int) -> str:
    study, fit = analysis.study(), analysis.fits().models[method].fit
    caption = (
        f"The {'rate ratio of' if fit.form.gives_ratios else 'change in'} "
        f"{study.train.outcome.name}, with its 95% interval, when "
        f"{study.train.curves[curve].name} is higher by {amount_text(analysis, curve)} "
        f"throughout the period, under {method}. {fit.form.effects_note}"
    )
    return caption + BIAS * bool(fit.design.components)


def stretch_text(curves: Curves, span: Span) -> str:
    """Such as "from early July to late September"."""
    if len(span) == len(curves.t):
        return "throughout the window"
    start, end = (_time_text(curves, curves.times[at]) for at in (span[0], span[-1]))
    return f"around {start}" if start == end else f"from {start} to {end}"


def _time_text(curves: Curves, time: Any) -> str:
    """No more exact than the window's length and the curve's steps allow."""
    if not is_dated(curves):
        return f"{time:.0f}" if is_in_years(curves) else f"time {plain_number(time)}"
    year = "" if curves.times[0].year == curves.times[-1].year else f" {time.year}"
    if _step(curves) > YEARLY:
        return str(time.year)
    if _step(curves) > MONTHLY or np.ptp(curves.t) > 800:
        return f"{time:%B}{year}"
    if np.ptp(curves.t) < 120:
        return f"{time.day} {time:%B}{year}"
    return f"{('early ', 'mid-', 'late ')[min(2, (time.day - 1) // 10)]}{time:%B}{year}"
