"""What each time is compared with: the groups and common effects that a fit absorbs."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse

from ...base.arrays import Floats, Integers, Mask
from ...base.errors import ChoiceNeeded
from ...base.text import count_noun, join_words
from ...settings.delays import ControlName
from ...study.panel import Panel, TimeUnit

TIME_BLOCKS = 10
FEWEST_YEARS = 3
MOST_TIME_EFFECTS = 1500
SETTING = "delays.control"
_PER_YEAR: dict[TimeUnit, int] = {"day": 365, "week": 52, "month": 12, "quarter": 4}


@dataclass(frozen=True, eq=False)
class Controls:
    """Every array has a row for each time."""

    runs: Integers
    """Consecutive times that share an effect within an area: a year, a month, or all."""
    months: Floats
    """Indicators of calendar months, which have an effect in each area. May have no columns."""
    common: sparse.csr_array
    """Columns whose effects all areas share."""
    groupings: tuple[Integers, ...]
    """The codes of those common effects that are groups of times."""
    blocks: tuple[slice, ...]
    """The stretches of time that the jackknife leaves out."""

    def with_events(self, counts: Floats) -> Mask:
        """The cells, by area and time, whose every group holds an event."""
        keep = np.add.reduceat(counts, starts(self.runs), axis=1)[:, self.runs] > 0
        if self.months.size:
            keep &= counts @ self.months @ self.months.T > 0
        for codes in self.groupings:
            keep &= np.bincount(codes, counts.sum(axis=0))[codes] > 0
        return keep

    def n_effects(self, used: Mask) -> int:
        """How many effects the used cells determine, if their groups are connected."""
        runs = np.count_nonzero(np.add.reduceat(used, starts(self.runs), axis=1))
        months = (np.count_nonzero(used @ self.months, axis=1) - 1).clip(0).sum()
        common = np.count_nonzero(used.any(axis=0) @ abs(self.common))
        return int(runs + months + common - len(self.groupings))


def starts(runs: Integers) -> Integers:
    return np.flatnonzero(np.diff(runs, prepend=-1))


def possible_controls(panel: Panel) -> list[ControlName]:
    """Those that suit the panel's times, with the default first."""
    times = panel.times[np.isfinite(panel.outcome).any(axis=0)]
    per_year = _PER_YEAR.get(panel.unit)
    has_years = per_year is not None and (
        len(times) >= FEWEST_YEARS * per_year
        or times.month.to_series().groupby(times.month).size().median()
        >= FEWEST_YEARS * per_year / 12
    )
    suits: dict[ControlName, bool] = {
        "month": panel.unit == "day",
        "season": has_years,
        "time": len(times) <= MOST_TIME_EFFECTS,
    }
    possible = [control for control, is_suited in suits.items() if is_suited]
    return possible[::-1] if panel.unit == "quarter" else possible


def chosen_control(panel: Panel, control: ControlName | None) -> ControlName:
    possible = possible_controls(panel)
    if possible and control in (None, *possible):
        return control or possible[0]
    needs = {
        "month": "daily data",
        "season": f"dates over at least {FEWEST_YEARS} years",
        "time": f"at most {MOST_TIME_EFFECTS:,} times",
    }
    control = control or "time"
    remedy = f"Choose {join_words(possible).replace(' and ', ' or ')}" if possible else ""
    times = count_noun(int(np.isfinite(panel.outcome).any(axis=0).sum()), panel.unit)
    raise ChoiceNeeded(
        f"The control by {control} needs {needs[control]}, and the outcome has {times}. "
        f"{remedy or 'Choose a shorter window'}.",
        SETTING if possible else "data.train",
        tuple(possible),
    )


def build_controls(control: ControlName, times: pd.Index, unit: TimeUnit) -> Controls:
    count = len(times)
    edges = np.unique(np.linspace(0, count, TIME_BLOCKS + 1).round().astype(int))
    runs, months = np.zeros(count, np.intp), np.zeros((count, 0))
    groupings, lines = [np.arange(count)], []
    if control != "time":
        # A week belongs to the month and year of its middle day.
        days = times + pd.Timedelta(days=3 if unit == "week" else 0)
        groupings = [_codes(days.day_of_week)] if unit == "day" else []
        calendar_months = _indicators(_codes(days.month))
    if control == "month":
        runs = _codes(12 * days.year + days.month)
        # A slope for each calendar month, as the season rises in some and falls in others.
        lines = [calendar_months * ((days.day.to_numpy() - 16) / 10)[:, None]]
    elif control == "season":
        runs, months = _codes(days.year), calendar_months.toarray()
        edges = np.append(starts(runs), count)
        if unit in ("day", "week"):
            groupings.append(_codes((days.day_of_year - 1) // 7))
    common = sparse.hstack([sparse.csr_array((count, 0)), *map(_indicators, groupings), *lines])
    blocks = tuple(slice(start, stop) for start, stop in pairwise(edges))
    return Controls(runs, months, sparse.csr_array(common), tuple(groupings), blocks)


def _codes(labels: pd.Index) -> Integers:
    return np.unique(labels, return_inverse=True)[1]


def _indicators(codes: Integers) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(codes)), codes, np.arange(len(codes) + 1)))
