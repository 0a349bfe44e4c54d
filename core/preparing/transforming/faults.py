"""Signs of faulty reporting: totals that fall, series that stand still, areas that are all zero."""

import numpy as np

from ...base.arrays import Floats, Mask
from ...reading.times.times import Times
from ...settings.data import Fault

FAULT_LABELS: dict[Fault, str] = {
    "falling": "A running total that falls",
    "frozen": "Frozen for months",
    "all-zero": "Zero throughout",
}
LARGE_FALL = 0.05
"""Small corrections are found in most areas, so only a fall by this share is flagged."""
_FROZEN_DAYS = 60
_FROZEN_POINTS = 6
MISSED_EVENTS = 10
"""A small area's total often stands still. It is frozen if this many events were to be expected."""
_SAMPLE_AREAS = 300


def is_cumulative(values: Floats) -> bool:
    """Running totals: hardly any step down."""
    sample = values[:: len(values) // _SAMPLE_AREAS + 1]
    steps = np.diff(sample, axis=1)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    return bool(values.shape[1] >= 8 and rises > 9 * falls and not (sample < 0).all())


def is_running_total(values: Floats, times: Times | None) -> bool:
    """As `is_cumulative`, but yearly decimals that rise, such as life expectancy, are no total."""
    if not is_cumulative(values):
        return False
    if times is None:
        return True
    is_yearly = np.diff(times.values).min() >= 365 if times.are_dates else times.are_years
    return not (is_yearly and (values % 1 > 0).any())


def find_faults(values: Floats, times: Times) -> tuple[dict[Fault, Mask], Mask]:
    """For each fault the areas that show it, and the areas whose total falls by however little."""
    cumulative = is_running_total(values, times)
    highest = np.fmax.reduce(values, axis=1)
    fall = np.zeros(len(values))
    if cumulative:
        fall = -np.fmin.reduce(np.diff(values, axis=1), axis=1)
    all_zero = (highest == 0) & (np.fmin.reduce(values, axis=1) == 0)
    flags: dict[Fault, Mask] = {
        "falling": fall > LARGE_FALL * np.abs(highest),
        "frozen": _frozen(values, times, highest, cumulative) & ~all_zero,
        "all-zero": all_zero,
    }
    return flags, fall > 0


def frozen_run(times: Times) -> int:
    """The fewest steps without a change that count as frozen."""
    if not times.are_dates:
        return max(_FROZEN_POINTS, len(times) // 4)
    return max(_FROZEN_POINTS, round(_FROZEN_DAYS / np.median(np.diff(times.values))))


def _frozen(values: Floats, times: Times, highest: Floats, cumulative: bool) -> Mask:
    length, run = len(times), frozen_run(times)
    totals = values.sum(axis=0)
    if np.isnan(totals).any():
        totals = values[~np.isnan(values).any(axis=1)].sum(axis=0)
    shares = np.nan_to_num(highest) / (np.nansum(highest) or 1)
    frozen, suspects = np.zeros(len(values), bool), np.arange(len(values))
    while run < length and len(suspects):
        starts = np.unique([*range(0, length - run, max(1, run // 6)), length - run - 1])
        level = values[np.ix_(suspects, starts)]
        rows, places = np.nonzero((level == values[np.ix_(suspects, starts + run)]) & (level != 0))
        areas, first, level = suspects[rows], starts[places], level[rows, places]
        if cumulative:
            is_odd = shares[areas] * (totals[first + run] - totals[first]) >= MISSED_EVENTS
        else:
            # One patient for months is ordinary; the same larger figure every day is not.
            is_odd = (np.abs(level) >= MISSED_EVENTS) | (level % 1 != 0)
            # Standing still everywhere, as a yearly figure does on weekly rows, is no fault.
            still = np.bincount(places, minlength=len(starts))
            is_usual = (still >= 0.9 * (np.abs(values[:, starts]) > 0).sum(axis=0)) & (still >= 5)
            is_odd &= ~is_usual[places]
        between = values[areas[is_odd, None], first[is_odd, None] + np.arange(run)]
        frozen[areas[is_odd][(between == level[is_odd, None]).all(axis=1)]] = True
        suspects = np.unique(areas[~frozen[areas]]) if cumulative else areas[:0]
        run += run // 2  # A smaller area has to stand still for longer.
    return frozen
