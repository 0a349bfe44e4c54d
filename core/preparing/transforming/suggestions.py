"""Steps that the data call for, to be offered to the user. None is ever taken unasked."""

from collections.abc import Iterator

import numpy as np

from ...base.arrays import Floats, rank_correlation
from ...base.notices import Remedy
from ...settings.data import SeriesSettings
from ...study import Study
from ..files import Files
from ..load import Loaded, outcome_settings
from ..reshaping.column_names import is_named_like_rate
from ..reshaping.series import Series
from .faults import is_running_total
from .windows import usual_step

_MIN_DAYS = 70
"""Fewer days than this would leave too few weeks for a curve."""
_MIN_CORRELATION = 0.4
_MIN_SPREAD = 2
"""Where the large areas are not this many times the small ones, size explains little."""

Suggestion = tuple[str, Remedy]
"""The reason for a step, and the step."""


def looks_like_counts(study: Study) -> bool:
    """Whether the outcome is whole numbers, or was made from them, and follows the population."""
    if study.kind.is_count:
        return True
    outcome = study.train.outcome.to_numpy(float)
    is_whole = np.allclose(outcome, np.rint(outcome), rtol=0) and (outcome < 0).mean() < 0.05
    return bool(is_whole or study.outcome_from_counts) and follows_population(outcome, study)


def follows_population(values: Floats, study: Study) -> bool:
    if study.population is None:
        return False
    small, large = study.population[~np.isnan(values)].quantile([0.05, 0.95])
    is_unequal = bool(large >= _MIN_SPREAD * small)
    return is_unequal and rank_correlation(values, study.population) >= _MIN_CORRELATION


def suggestions(files: Files, loaded: Loaded) -> Iterator[Suggestion]:
    for number, choices in enumerate(files.data.curves):
        series = files.series(choices, f"data.curves.{number}")
        yield from _for_curves(series, choices, loaded, number)
    outcome = outcome_settings(files)
    is_settled = files.data.counts or outcome.new_counts
    is_open = not is_settled and files.data.summary in ("mean", "sum")
    series = files.series(outcome, "data.outcome")
    if is_open and is_running_total(series.values, series.times):
        name = (loaded.settled.outcome or outcome).name
        changes = {"data.summary": "sum", "data.outcome.new_counts": True}
        yield (
            f"The outcome, {name}, looks like a running total, which includes events from "
            "before the window.",
            Remedy("Use the window's new events", changes),
        )


def _for_curves(
    series: Series, choices: SeriesSettings, loaded: Loaded, number: int
) -> Iterator[Suggestion]:
    path, name = f"data.curves.{number}", loaded.settled.curves[number].name
    curves, times = loaded.study.train.curves[number], series.times
    if not choices.new_counts and is_running_total(series.values, times):
        yield (
            f"The curves of {name} look like running totals, which hide when things happened.",
            Remedy("Use new counts", {f"{path}.new_counts": True}),
        )
    is_daily = times is not None and times.are_dates and usual_step(times) == 1
    if is_daily and len(curves.t) >= _MIN_DAYS and not choices.every and choices.rolling == 1:
        yield (
            f"The curves of {name} are daily, so they carry the pattern of weekday reporting.",
            Remedy("Make them weekly", {f"{path}.every": "week"}),
        )
    are_counts = series.is_whole and not is_named_like_rate(series.plan.variable or name)
    means = curves.values.mean(axis=1)
    if are_counts and not choices.per_100k and follows_population(means, loaded.study):
        yield (
            f"The curves of {name} follow the population, so they mostly show each area's size.",
            Remedy("Use rates per 100,000", {f"{path}.per_100k": True}),
        )
