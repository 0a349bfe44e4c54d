"""Signs of faulty reporting: totals that fall, series that stand still, areas that are all zero."""

import numpy as np

from ..arrays import Floats, Mask
from ..reading.times import Times
from ..settings.data import Fault

FAULT_LABELS: dict[Fault, str] = {
    "falling": "A running total that falls",
    "frozen": "Frozen for months",
    "all-zero": "Zero throughout",
}
_FROZEN_DAYS = 60
_FROZEN_POINTS = 6
_MISSED_EVENTS = 10
"""A small area's total often stands still. It is frozen if this many events were to be expected."""
_SAMPLE_AREAS = 500


def is_cumulative(values: Floats) -> bool:
    """Running totals: hardly any step down, and the sum over areas ends near its highest."""
    sample = values[:: len(values) // _SAMPLE_AREAS + 1]
    steps = np.diff(sample, axis=1)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    return bool(values.shape[1] >= 8 and rises > 9 * falls and not (sample < 0).all())


def find_faults(values: Floats, times: Times) -> dict[Fault, Mask]:
    """For each fault, the areas that show it. Gaps are NaN, and show none."""
    cumulative = is_cumulative(values)
    falling = (values[:, 1:] < values[:, :-1]).any(axis=1) & cumulative
    all_zero = (np.fmax.reduce(values, axis=1) == 0) & (np.fmin.reduce(values, axis=1) == 0)
    frozen = _frozen(values, times, cumulative) & ~all_zero
    return {"falling": falling, "frozen": frozen, "all-zero": all_zero}


def _frozen(values: Floats, times: Times, cumulative: bool) -> Mask:
    length = len(times)
    run = max(_FROZEN_POINTS, length // 4)
    if times.are_dates and length > 1:
        run = max(_FROZEN_POINTS, round(_FROZEN_DAYS / np.median(np.diff(times.values))))
    if run >= length:
        return np.zeros(len(values), bool)
    starts = np.unique([*range(0, length - run, max(1, run // 12)), length - run - 1])
    changes = np.zeros(values.shape, np.int16)
    np.cumsum(values[:, 1:] != values[:, :-1], axis=1, out=changes[:, 1:])
    level = values[:, starts]
    still = (changes[:, starts + run] == changes[:, starts]) & (level != 0)
    if not cumulative:
        # One patient for months is ordinary; the same larger figure every day is not.
        return (still & ((np.abs(level) >= _MISSED_EVENTS) | (level % 1 != 0))).any(axis=1)
    growth = np.nansum(values[:, starts + run] - level, axis=0)
    sizes = np.nan_to_num(np.fmax.reduce(values, axis=1))
    expected = np.outer(sizes / (sizes.sum() or 1), growth)
    return (still & (expected >= _MISSED_EVENTS)).any(axis=1)
