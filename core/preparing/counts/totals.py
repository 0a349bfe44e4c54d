"""An outcome loaded as counts: each area's total over a window, or the bounds of that total."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers, Mask
from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.notices import Notice, Remedy, Topic, warning
from ...base.text import count_noun, join_words
from ...settings.data import Gaps, Summary
from ...study import Areas
from ..columns import Column
from ..matching.report import InclusionLog, named_areas
from ..reshaping.column_names import is_named_like_rate
from ..reshaping.series import Series
from ..transforming.gaps import check_few_gaps, fill, reported_areas, zero_gaps
from ..transforming.running import Rises
from ..transforming.variables import Variable
from ..transforming.windows import duration
from .frozen import frozen_at
from .strata import Stratum
from .totalling import WORDS, find_totalling, restarts_of

_NOT_FOR_COUNTS = {"per_100k": "per 100,000", "log": "the logarithm", "rolling": "the rolling mean"}
_MANY_GAPS = 0.1
_WEIGHING_ROUNDS = 20


@dataclass(frozen=True, eq=False)
class Totals:
    low: Floats
    high: Floats
    """Negative where corrections outweigh the counts."""
    at_risk: Floats
    """The share of the window that the count is for; less than 1 where some times are missing."""

    def at(self, rows: Integers) -> "Totals":
        return Totals(self.low[rows], self.high[rows], self.at_risk[rows])

    def without(self, unknown: Mask) -> "Totals":
        """With these counts made unknown."""
        low, high = np.where(unknown, 0, self.low), np.where(unknown, np.inf, self.high)
        return Totals(low, high, np.where(unknown, 1, self.at_risk))

    @property
    def middle(self) -> Floats:
        """NaN where the count is unknown, or has no upper bound."""
        is_known = np.isfinite(self.high) & (self.high >= 0)
        return np.where(is_known, (self.low + self.high) / 2, np.nan)


@dataclass(eq=False)
class CountVariable(Variable):
    """No area is left out for its counts: a total that cannot be made is unknown."""

    frozen_unknown: bool = False
    _rule: Gaps = "interpolate"
    _totals: dict[str, Totals] = field(default_factory=dict)

    def __post_init__(self) -> None:
        given, series = self.choices, self.series
        plain = {"per_100k": False, "log": False, "rolling": 1}
        if unused := [_NOT_FOR_COUNTS[n] for n, off in plain.items() if getattr(given, n) != off]:
            self.notices.append(
                f"{self.name} is modelled as counts, so these are not applied: "
                f"{join_words(unused)}."
            )
        self.given, self.restarts = series, np.ones(series.values.shape[1], bool)
        if series.times is not None and len(series.times) > 1:
            self._choose_reading()
        self.choices = given.model_copy(update={**plain, "new_counts": not self.restarts[0]})

    def _choose_reading(self) -> None:
        series, is_marked = self.series, self.choices.new_counts
        if series.partial is not None and np.isnan(series.values).mean() > _MANY_GAPS:
            # One stratum that is mostly blank must not hide how the others run.
            shown = np.where(series.partial > 0, series.bound(None), series.values)
            series = replace(series, values=shown)
        is_open = not (self.totalling or is_marked)
        is_full = np.isnan(series.values).mean() < 0.5
        if is_open and is_full and series.values.shape[1] > 2 and not series.changes_over_time:
            self.is_repeated = True
            reading = "is the same at every time, so it is read as one count for each area"
        else:
            if self.totalling is None:
                name = series.plan.variable or self.name
                self.totalling, doubts = find_totalling(series, name, is_marked)
                self.notices += doubts
            self.restarts = restarts_of(series, self.totalling)
            taken = "sum" if self.totalling == "sum" else "rise"
            reading = f"is read as {WORDS[self.totalling]}, so an area's count is their {taken} "
            reading += "over the window"
        self.notices.append(f"{self.name} {reading}.")

    def _steps_notices(self) -> list[str]:
        return []

    def fill_gaps(self, inclusion: InclusionLog, rule: Gaps | None, setting: str) -> None:
        series, self._rule = self.series, rule or "interpolate"
        for window in self._spans:
            span = self._needed(window)
            if rule is None and series.times is not None:
                # A withheld count is no gap, as it is never filled in.
                shown = replace(series, values=np.where(series.withheld, 0, series.values))
                check_few_gaps(shown, inclusion.kept[series.areas], span, setting)
            self._filled[window] = fill(series, span, self._rule)
            self._totals[window] = self._total(series, self.span(window))

    def span(self, setting: str) -> slice:
        span = self._spans[setting]
        return slice(span.start, span.start + 1) if self.is_repeated else span

    def known(self, series: Series, values: Floats) -> Floats:
        """Some form of a series' values, with NaN for the gaps that are not taken for no cases."""
        missing = np.isnan(series.values)
        zeros = zero_gaps(series) if self._rule == "zero" else np.zeros_like(missing)
        values = np.where(missing & ~zeros, np.nan, np.nan_to_num(values, posinf=np.inf))
        if self.restarts.all():
            return values
        # A running total is never negative, and stays as it was while there are no cases.
        values[values < 0] = np.nan
        for time in np.flatnonzero(zeros[:, 1:].any(axis=0) & ~self.restarts[1:]) + 1:
            stays = zeros[:, time] & (values[:, time] == 0)
            values[stays, time] = values[stays, time - 1]
        return values

    def _total(self, series: Series, span: slice) -> Totals:
        least = self.known(series, series.bound(0))
        rises = Rises.of(least, self.restarts)
        counted, covered = rises.within(span), rises.covered(span)
        low = high = np.where(counted, rises.events, 0).sum(axis=1)
        if series.bounds is not None:
            # Between the first and the last of some running totals, their ranges cancel out.
            widths = series.bound(1) - series.bound(0)
            rows, times = np.nonzero(counted & ~self.restarts[rises.since + 1])
            is_base = np.zeros_like(counted)
            is_base[rows, rises.since[rows, times]] = True
            low = low - np.nansum(np.where(is_base & ~counted, widths, 0), axis=1)
            high = high + np.nansum(np.where(counted & ~is_base, widths, 0), axis=1)
        at_risk = _share_at_risk(rises.new_counts[:, span], covered)
        unknown = (at_risk == 0) | (series.withheld[:, span] & ~covered).any(axis=1)
        if self._rule == "drop":
            unknown |= np.isnan(least[:, span]).any(axis=1) | ~covered.all(axis=1)
        if not self.restarts[span.start]:
            unknown |= series.withheld[:, span.start - 1]
        if not self.restarts.any():
            # Running totals that begin late or stop for good may hide any number of events.
            unknown |= np.isnan(least[:, : span.start]).all(axis=1)
            unknown |= np.isnan(least[:, span.stop - 1 :]).all(axis=1)
        return Totals(np.rint(low).clip(0), np.rint(high), at_risk).without(unknown)

    def duration(self, setting: str) -> float:
        """The time in which the window's counts arose; 1 where the counts have no times."""
        times, span = self.series.times, self._spans[setting]
        if times is None or self.is_repeated:
            return 1.0
        if self.totalling == "rise":
            return float(times.values[span.stop - 1] - times.values[span.start - 1])
        if self._rule == "zero" or self.totalling != "sum":
            return duration(times, span)
        has_none = (np.isnan(self.series.values) & ~self.series.withheld)[:, span].all(axis=0)
        return self.covered_length(setting) * (1 - has_none.mean())

    def over_time(
        self, setting: str, kept: Integers, ids: pd.Index, population: Column | None
    ) -> pd.DataFrame | None:
        if (times := self.times(setting)) is None:
            return None
        rises = Rises.of(self.known(self.series, self.series.bound(None)), self.restarts)
        values = rises.new_counts[np.searchsorted(self.series.areas, kept), self._spans[setting]]
        values[self._voided(setting, kept)] = np.nan
        return pd.DataFrame(values, ids, times.index())

    def _find_frozen(self, setting: str, areas: Areas) -> None:
        """Running totals catch up after a pause, so only one at an end of the window does harm."""
        series, span = self.series, self._spans[setting]
        if self.restarts.all() or series.times is None:
            return
        totals, places = (
            self._reported(slice(None)),
            (areas.lon[series.areas], areas.lat[series.areas]),
        )
        edges = [span.stop - 1] if self.restarts[span.start] else [span.start - 1, span.stop - 1]
        flags = [frozen_at(totals, series.times, edge, *places) for edge in edges]
        self._frozen[setting] = np.any(flags, axis=0)

    def frozen(self, setting: str, kept: Integers) -> Mask:
        flags = self._frozen.get(setting, np.zeros(len(self.series.areas), bool))
        return flags[np.searchsorted(self.series.areas, kept)]

    def _voided(self, setting: str, kept: Integers) -> Mask:
        return self.frozen(setting, kept) & self.frozen_unknown

    def is_events(self, summary: Summary) -> bool:
        return True

    def least_values(self) -> Floats:
        least = self.series.bound(0)
        return least if self.restarts.all() else self.known(self.series, least)

    def events_used(self, setting: str, kept: Integers) -> tuple[Floats, list[Mask]]:
        rows = np.searchsorted(self.series.areas, kept)
        totals, voided = self._totals[setting].at(rows), self._voided(setting, kept)
        has_gaps = np.isnan(self.series.values[rows]).any(axis=1)
        voided = voided | (has_gaps & np.isinf(totals.high) & (self._rule == "drop"))
        unknown = (np.isnan(totals.middle) | has_gaps) & ~voided
        used = np.where(voided, 0, totals.low)
        return used, [voided, unknown, (totals.low < totals.high) & ~unknown & ~voided]

    def _interpolated(self) -> dict[str, Mask]:
        return {}

    def _reported(self, span: slice) -> Floats:
        if self.totalling != "year-to-date":
            return self.series.exact_values(span)
        events = Rises.of(self.series.values, self.restarts).events
        return np.where(np.isnan(events), np.nan, np.nancumsum(events, axis=1))[:, span]

    def totals(self, setting: str, kept: Integers, areas: Areas) -> Totals:
        """For the kept areas, with a negative total made unknown. `areas` are all the areas."""
        rows = np.searchsorted(self.series.areas, kept)
        self._find_frozen(setting, areas)
        self._check_whole(self.series.exact_values(self._needed(setting))[rows])
        totals = self._totals[setting].at(rows)
        low, high = totals.low, totals.high
        unknown = np.isinf(high) & (low == 0)
        where = " in the test window" if setting.endswith(".test") else ""

        def named(chosen: Mask) -> str:
            count = count_noun(int(chosen.sum()), "area")
            return f"{count}{where}: {named_areas(areas, kept[chosen], 12)}"

        if unknown.any():
            notice = f"The count of {self.name} is unknown in {named(unknown)}."
            if self.series.withheld[rows[unknown], self._needed(setting)].any():
                notice = warning(
                    f"{notice} If small counts were suppressed, state the limit: without it, the "
                    "lowest counts are ignored and risks come out too high."
                )
            self.notices.append(notice)
        if (ranged := (low < high) & ~unknown).any():
            self.notices.append(f"The count of {self.name} enters as a range in {named(ranged)}.")
        if (short := totals.at_risk < 1).any():
            self.notices.append(
                Notice(
                    f"{self.name} lacks some times in {named(short)}. Nothing is filled in: their "
                    "expected counts are for the times that they have.",
                    Topic.MISSING,
                )
            )
        return totals.without((high < 0) | self._voided(setting, kept))

    def fault_notices(self, kept: Integers, areas: Areas) -> list[Notice]:
        """Each fault once, for all the windows. Call it after `totals`."""
        rows, notices = np.searchsorted(self.series.areas, kept), []

        def named(flags: list[Mask]) -> str:
            train, test = flags[0], np.any(flags[1:], axis=0)
            chosen, where = (train, "") if train.any() else (test, " in the test window")
            also = f" (and {test.sum():,} in the test window)" * bool(train.any() and test.any())
            count = count_noun(int(chosen.sum()), "area")
            return f"{count}{where}{also}: {named_areas(areas, kept[chosen])}"

        negative = [
            (totals.high[rows] < 0) & ~self._voided(setting, kept)
            for setting, totals in self._totals.items()
        ]
        if np.any(negative):
            text = f"The total of “{self.name}” is negative, and so treated as unknown, in "
            notices.append(warning(f"{text}{named(negative)}."))
        if np.any(frozen := [self.frozen(setting, kept) for setting in self._totals]):
            text = f"The reports of “{self.name}” stand still for months in {named(frozen)}."
            remedy = Remedy("Treat these counts as unknown", {"data.frozen_unknown": True})
            notices.append(
                Notice(f"{text} These counts are unknown.", Topic.FAULTS)
                if self.frozen_unknown
                else warning(f"{text} If reporting stopped, their risks are wrong.", remedy)
            )
        return notices

    def stratum_counts(self, setting: str, kept: Integers) -> dict[Stratum, Totals]:
        """A stratum with no row has no cases."""
        rows = np.searchsorted(self.series.areas, kept)
        # Whether blanks are zeros is judged on all strata together, as for the area's count.
        counts, has_zeros = {}, reported_areas(self.series) & (self._rule == "zero")
        for label, part in self.series.strata.items():
            is_blank = has_zeros & np.isnan(part.values).all(axis=1)
            no_cases = (part.absent & ~self.series.absent) | (is_blank[:, None] & ~part.withheld)
            whole = replace(part, values=np.where(no_cases, 0, part.values))
            totals = self._total(whole, self.span(setting)).at(rows)
            counts[label] = totals.without(self._voided(setting, kept))
        return counts

    def _check_whole(self, values: Floats) -> None:
        fractions = values[np.abs(values - np.rint(values)) > 1e-6]
        if len(fractions):
            message = (
                f"{self.name} has values such as {fractions[0]:g}, which are rates or fractions. "
                "A model of counts needs whole numbers of events. Choose the column of counts, "
                "or do not model this outcome as counts."
            )
            if len(options := self.series.plan.variables) > 1:
                raise ChoiceNeeded(message, f"{self.path}.value_column", options)
            raise CurveMapError(message)
        if is_named_like_rate(variable := self.series.plan.variable or self.name):
            self.notices.append(
                warning(
                    f"{variable} is named like a rate, but is modelled as counts. If it is a "
                    "rounded rate, the risks are wrong: choose the column of counts."
                )
            )


def _share_at_risk(new_counts: Floats, covered: Mask) -> Floats:
    """The share of the study's events that arise in each area's own times.

    A missing week of an outbreak takes more from an expected count than a quiet one. The weeks'
    weights are those of a Poisson model with a level for each area and for each time.
    """
    weights = covered.any(axis=0).astype(float)
    if (covered == weights).all() and weights.any():
        return np.ones(len(covered))
    seen, counts = (~np.isnan(new_counts)).astype(float), np.nan_to_num(new_counts).clip(0)
    if counts.any():
        is_told = seen.any(axis=0)
        for _ in range(_WEIGHING_ROUNDS):
            levels = counts.sum(axis=1) / np.maximum(seen @ weights, 1e-300)
            told = (counts.sum(axis=0) / np.maximum(levels @ seen, 1e-300))[is_told]
            weights[is_told] = told / told.mean()
    return (
        (1 - (~covered) @ weights / weights.sum()).round(12) if weights.any() else 0 * counts[:, 0]
    )
