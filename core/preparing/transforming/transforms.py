"""From a file's values to the analysed ones: new counts, rolling mean, rate, summary and log."""

import re
from pathlib import PurePosixPath

import numpy as np

from ...base.arrays import Floats, Mask
from ...base.errors import ChoiceNeeded
from ...settings.data import SeriesSettings, Summary

_PER = 100_000
SUMMARY_LABELS: dict[Summary, str] = {
    "mean": "Mean",
    "sum": "Sum",
    "last": "Last value",
    "change": "Change",
}


def look_back(choices: SeriesSettings) -> int:
    """How many time points before a window its first value depends on."""
    return choices.new_counts + choices.rolling - 1


def over_time(values: Floats, choices: SeriesSettings) -> Floats:
    """New counts, which lose the first time, and then the mean of the latest points."""
    if choices.new_counts:
        values = np.diff(values, axis=1)
    if choices.rolling > 1:
        sums = np.cumsum(values, axis=1)
        sums[:, choices.rolling :] = sums[:, choices.rolling :] - sums[:, : -choices.rolling]
        values = sums / np.minimum(np.arange(values.shape[1]) + 1, choices.rolling)
    return values


def rests_on(cells: Mask, choices: SeriesSettings) -> Mask:
    """The times whose prepared value is computed from any of these cells."""
    reached = cells.copy()
    for step in range(1, look_back(choices) + 1):
        reached[:, step:] |= cells[:, :-step]
    return reached


def per_100k(values: Floats, population: Floats) -> Floats:
    return values * (_PER / population)


def summarised(values: Floats, summary: Summary) -> Floats:
    if summary == "change":
        return values[:, -1] - values[:, 0]
    if summary == "last":
        return values[:, -1]
    return values.sum(axis=1) if summary == "sum" else values.mean(axis=1)


def logged(
    values: Floats, name: str, choices: SeriesSettings, setting: str
) -> tuple[Floats, list[str]]:
    """log(1 + x), which counts of zero survive."""
    notices = []
    if negative := int((values < 0).sum()):
        if not choices.new_counts:
            raise ChoiceNeeded(
                f"{name} has {negative:,} negative values, which have no logarithm. Do without it.",
                setting,
            )
        notices.append(f"{name}: {negative:,} negative new counts were set to 0 for the logarithm.")
    return np.log1p(np.maximum(values, 0)), notices


def base_name(choices: SeriesSettings, variable: str | None, source: str) -> str:
    """The user's name for a variable, else its column's, else its sheet's or file's."""
    if choices.name.strip():
        return choices.name.strip()
    if variable and len(variable) > 1 and variable.lower() not in ("value", "values", "count"):
        return variable
    stem = choices.sheet or source
    for _ in range(2):
        path = PurePosixPath(stem)
        stem = path.stem if path.suffix[1:2].isalpha() and len(path.suffix) < 10 else stem
    undated = re.sub(r"\d{4}-\d\d-\d\d\S*?(?=[_ ]|$)", "", stem)
    return undated.replace("_", " ").strip(" -") or stem or "values"


def full_name(name: str, choices: SeriesSettings, summary: Summary | None = None) -> str:
    """The name with what was done to the variable, for legends and axes."""
    steps = {
        choices.unit: choices.unit,
        "new": choices.new_counts,
        f"{choices.rolling}-point mean": choices.rolling > 1,
        f"{choices.every}ly": choices.every and not summary,
        "per 100,000": choices.per_100k,
        SUMMARY_LABELS[summary or "mean"].lower(): summary,
        "log": choices.log,
    }
    taken = [words for words, is_taken in steps.items() if is_taken]
    return f"{name} ({', '.join(taken)})" if taken else name


def steps_notice(name: str, choices: SeriesSettings, is_series: bool) -> list[str]:
    rolling = (
        f"each value is the mean of the latest {choices.rolling} time points, or of as many as "
        "there are"
    )
    steps = {
        "running totals became new counts": choices.new_counts and is_series,
        rolling: choices.rolling > 1 and is_series,
        "values are per 100,000 people": choices.per_100k,
        "the logarithm log(1 + x) is taken": choices.log,
    }
    taken = [words for words, is_taken in steps.items() if is_taken]
    return [f"{name}: {'; '.join(taken)}."] if taken else []
