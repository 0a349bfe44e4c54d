"""One series, cut to the study's windows and prepared as its settings say."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers, Mask
from ...base.errors import ChoiceNeeded
from ...base.notices import warning
from ...base.text import count_noun
from ...reading.times.times import Times, is_even
from ...settings.data import Fault, Gaps, Pooling, SeriesSettings, Summary, Totalling, Window
from ...study import Areas, Curves
from ..columns import Column
from ..matching.report import InclusionLog, named_areas
from ..reshaping.column_names import is_named_like_rate
from ..reshaping.series import Series
from . import transforms
from .faults import LARGE_FALL, find_faults, is_cumulative
from .gaps import Filled, check_few_gaps, fill
from .pooling import pooled
from .running import Rises, mostly_rises, yearly_restarts
from .windows import covered_duration, duration, model_time, select, span_label

MIN_TIME_POINTS = 5


@dataclass(eq=False)
class Variable:
    """Used in order: `cut` to the windows, `fill_gaps`, and then `curves` or `outcome`."""

    series: Series
    choices: SeriesSettings
    path: str
    name: str
    notices: list[str] = field(default_factory=list)
    totalling: Totalling | None = None
    """Only for counts."""
    is_repeated: bool = False
    """One count for each area stands on all of its rows."""
    given: Series = field(init=False)
    """As in the file, where `series` has year-to-date totals turned into new counts."""
    restarts: Mask = field(init=False)
    """The times at which `given` starts again from zero, which for new counts is all of them."""
    _spans: dict[str, slice] = field(default_factory=dict)
    _frozen: dict[str, Mask] = field(default_factory=dict)
    _filled: dict[str, Filled] = field(default_factory=dict)

    def __post_init__(self) -> None:
        series, times = self.series, self.series.times
        self.given, self._asked = series, self.choices
        self.restarts = np.full(series.values.shape[1], times is None or not self._asked.new_counts)
        if self.restarts.all() or times is None or len(times) < 2:
            return
        restarts = yearly_restarts(series.values, times)
        if restarts.any() and mostly_rises(series.values, restarts, 1):
            self.restarts, counts = restarts, Rises.of(series.values, restarts).spread()
            self.series = replace(series, values=counts, bounds=None, partial=None)
            self.choices = self.choices.model_copy(update={"new_counts": False})
            self.notices.append(f"{self.name} is read as totals that start again each year.")

    def cut(self, windows: dict[str, Window | None]) -> None:
        """Each window goes by the path of its setting."""
        times = self.series.times
        self.notices += self._steps_notices()
        for setting, window in windows.items():
            if times is None:
                self._spans[setting] = slice(0, 1)
                continue
            span, notices = select(times, window, self.series.source, setting)
            if self.choices.new_counts and span.start == 0:
                if span.stop == 1:
                    raise ChoiceNeeded(
                        f"New counts of {self.name} need two time points. Choose a longer window.",
                        setting,
                    )
                span = slice(1, span.stop)
                notices.append(f"{self.name} has no new count at its first time, {times.label(0)}.")
            if not is_even(times.values[span]):
                longest = int(np.argmax(np.diff(times.values[span]))) + span.start
                notices.append(
                    f"The times of {self.series.source} are not evenly spaced; the longest step is "
                    f"{span_label(times.at([longest, longest + 1]))}. Means, sums and new "
                    "counts go by the time points that there are."
                )
            self._spans[setting] = span
            self.notices += notices

    def _steps_notices(self) -> list[str]:
        return transforms.steps_notice(self.name, self._asked, self.series.times is not None)

    @property
    def holds_counts(self) -> bool:
        """The file's values are whole numbers, under a name that is not a rate's."""
        variable = self.series.plan.variable or self.name
        return self.series.is_whole and not is_named_like_rate(variable)

    def is_events(self, summary: Summary) -> bool:
        """Whether the outcome is made from a number of events, which can be accounted for."""
        if not self.holds_counts or self.series.times is None:
            return self.holds_counts
        is_stock = not self._asked.new_counts and is_cumulative(self.series.values)
        return summary in ("sum", "mean") and not is_stock

    def least_values(self) -> Floats:
        """The file's values, with a range at its least."""
        return np.where(np.isnan(self.given.values), np.nan, self.given.bound(0))

    def events_used(self, setting: str, kept: Integers) -> tuple[Floats, list[Mask]]:
        """The kept areas' events, and the areas made unknown, unknown in part, and filled in."""
        values = self._kept_values(setting, kept)
        if self.choices.new_counts and self.series.times is not None:
            values = np.diff(values, axis=1)
        span, rows = self._spans[setting], np.searchsorted(self.series.areas, kept)
        is_filled = np.asarray(np.isnan(self.given.exact_values()[rows]).any(axis=1))
        nowhere = np.zeros_like(is_filled)
        return values[:, span.start - span.stop :].sum(axis=1), [nowhere, nowhere, is_filled]

    @property
    def pooling(self) -> Pooling:
        """How a week's or month's values become one. Running totals cannot be summed."""
        if self.choices.every_by:
            return self.choices.every_by
        if self.choices.new_counts:
            return "sum"
        return "sum" if self.holds_counts and not is_cumulative(self.series.values) else "mean"

    def window_length(self, setting: str) -> float:
        times = self.series.times
        return 1.0 if times is None else duration(times, self._spans[setting])

    def covered_length(self, setting: str) -> float:
        times = self.series.times
        return 1.0 if times is None else covered_duration(times, self._spans[setting])

    def span(self, setting: str) -> slice:
        return self._spans[setting]

    def times(self, setting: str) -> Times | None:
        times = self.series.times
        return None if times is None else times.at(self._spans[setting])

    def _needed(self, setting: str) -> slice:
        span = self._spans[setting]
        return slice(max(0, span.start - transforms.look_back(self.choices)), span.stop)

    def fill_gaps(self, inclusion: InclusionLog, rule: Gaps | None, setting: str) -> None:
        """Leaves out the areas that cannot be completed. With no rule, many gaps are a question."""
        series = self.series
        for window in self._spans:
            span = self._needed(window)
            if rule is None and series.times is not None:
                check_few_gaps(series, inclusion.kept[series.areas], span, setting)
            filled = self._filled[window] = fill(series, span, rule or "interpolate")
            has_gaps = rule == "drop" and series.times is not None
            reason = f"Gaps in {self.name}" if has_gaps else f"No value of {self.name}"
            inclusion.keep_positions(series.areas[filled.usable], reason)

    def _reported(self, span: slice) -> Floats:
        return self.series.exact_values(span)

    def faults(self, kept: Mask) -> dict[Fault, Mask]:
        """In the file's own values, within the windows."""
        by_kind: dict[Fault, Mask] = {}
        corrected = np.zeros(len(self.series.areas), bool)
        for setting, span in self._spans.items():
            times = self.times(setting)
            if times is None or len(times) < MIN_TIME_POINTS:
                continue
            search = partial(find_faults, self._reported(span), times)
            key = (span.start, span.stop, self.totalling == "year-to-date")
            flags, falls = self.series.memo.get("faults", key, search, keep=4)
            corrected |= falls
            self._frozen[setting] = flags["frozen"]
            for fault, areas in flags.items():
                earlier = by_kind.get(fault, areas)
                by_kind[fault] = earlier & areas if fault == "all-zero" else earlier | areas
        if by_kind and (
            slight := int((corrected & ~by_kind["falling"] & kept[self.series.areas]).sum())
        ):
            self.notices.append(
                f"{self.name}: in {count_noun(slight, 'area')} the running total falls by at most "
                f"{LARGE_FALL:.0%} of its highest value, as after a correction. "
                "These are not flagged."
            )
        return by_kind

    def gap_notices(self, kept: Integers, areas: Areas) -> list[str]:
        zeroed = {setting: filled.zeroed for setting, filled in self._filled.items()}
        return self._gaps_notice(zeroed, "set to zero", kept, areas) + self._gaps_notice(
            self._interpolated(),
            "interpolated, with the nearest value used at either end",
            kept,
            areas,
        )

    def _interpolated(self) -> dict[str, Mask]:
        return {setting: filled.interpolated for setting, filled in self._filled.items()}

    def _gaps_notice(
        self, gaps: dict[str, Mask], done: str, kept: Integers, areas: Areas
    ) -> list[str]:
        if not any(cells.any() for cells in gaps.values()):
            return []
        cells = np.zeros(self.series.values.shape, bool)
        for setting in gaps:
            cells[:, self._needed(setting)] |= gaps[setting]
        counts = cells.sum(axis=1)[np.searchsorted(self.series.areas, kept)]
        notice = (
            f"{self.name}: {count_noun(int(counts.sum()), 'missing value')} {done}, in "
            f"{count_noun(int((counts > 0).sum()), 'area')}: "
            f"{named_areas(areas, kept[counts > 0])}."
        )
        return [notice] if counts.any() else []

    def _kept_values(self, setting: str, kept: Integers) -> Floats:
        values = self._filled[setting].values
        return (
            values[np.searchsorted(self.series.areas, kept)] if len(kept) < len(values) else values
        )

    def file_values(self, setting: str, kept: Integers) -> Floats:
        """The window's values as the file gives them, with their gaps filled."""
        span = self._spans[setting]
        return self._kept_values(setting, kept)[:, span.start - span.stop :]

    def _values(self, setting: str, kept: Integers, population: Column | None) -> Floats:
        values = self._kept_values(setting, kept)
        times = self.times(setting)
        if times is not None:
            if self.choices.new_counts:
                self._remark_on_totals(values)
            values = transforms.over_time(values, self.choices)[:, -len(times) :]
        if self.choices.per_100k and population is not None:
            values = transforms.per_100k(values, self._people(population, kept, times))
        return values

    def _remark_on_totals(self, totals: Floats) -> None:
        if totals.shape[1] >= 8 and not is_cumulative(totals):
            self.notices.append(
                warning(
                    f"{self.name} does not look like a running total, "
                    "so its new counts may mean little."
                )
            )

    def _people(self, population: Column, kept: Integers, times: Times | None) -> Floats:
        """The population at each time where it is known then, else the area's one figure."""
        people = population.values.to_numpy()[kept, None]
        series = population.over_time
        if series is None or series.times is None or times is None:
            return people
        columns = pd.Index(series.times.values).get_indexer(times.values)
        timed = series.values[np.searchsorted(series.areas, kept)][:, columns]
        is_known = (columns >= 0) & (timed > 0)
        if is_known.any() and series.changes_over_time:
            self.notices.append(f"Rates of {self.name} use the population at each time.")
        return np.where(is_known, timed, people)

    def _logged(self, values: Floats) -> Floats:
        if self.choices.log:
            values, notices = transforms.logged(values, self.name, self.choices, f"{self.path}.log")
            self.notices += notices
        return values

    def curves(
        self, setting: str, kept: Integers, ids: pd.Index, population: Column | None
    ) -> Curves:
        times, values = self.times(setting), self._values(setting, kept, population)
        if times is not None and (step := self.choices.every):
            values, times, notices = pooled(
                values, times, step, self.pooling, self.name, f"{self.path}.every"
            )
            self.notices += notices
        if times is None or len(times) < MIN_TIME_POINTS:
            raise ChoiceNeeded(
                f"The window holds {count_noun(0 if times is None else len(times), 'time point')} "
                f"of {self.name}, and a curve needs at least {MIN_TIME_POINTS}. Choose a longer "
                "window, or load a file with more times.",
                setting,
            )
        values = self._logged(values)
        name = transforms.full_name(self.name, self._asked)
        return Curves(name, ids, model_time(times), times.index(), values)

    def over_time(
        self, setting: str, kept: Integers, ids: pd.Index, population: Column | None
    ) -> pd.DataFrame | None:
        """`Period.series`: the prepared values, without those that rest on a filled gap."""
        if (times := self.times(setting)) is None:
            return None
        guessed = self._filled[setting].interpolated
        if self.given is not self.series:
            rises = Rises.of(self.given.values, self.restarts)
            is_spread = np.isnan(rises.new_counts) & ~np.isnan(self.series.values)
            guessed = guessed | is_spread[:, self._needed(setting)]
        guessed = guessed[np.searchsorted(self.series.areas, kept)]
        guessed = transforms.rests_on(guessed, self.choices)[:, -len(times) :]
        values = np.where(guessed, np.nan, self._values(setting, kept, population))
        return pd.DataFrame(values, ids, times.index())

    def outcome(
        self,
        setting: str,
        kept: Integers,
        ids: pd.Index,
        population: Column | None,
        summary: Summary,
    ) -> pd.Series:
        values = self._values(setting, kept, population)
        if self.series.times is None:
            plain = self.choices.model_copy(
                update={"new_counts": False, "rolling": 1, "every": None}
            )
            name = transforms.full_name(self.name, plain)
            return pd.Series(self._logged(values[:, 0]), ids, name=name)
        name = transforms.full_name(self.name, self._asked, summary)
        return pd.Series(self._logged(transforms.summarised(values, summary)), ids, name=name)
