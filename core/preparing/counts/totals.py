"""An outcome loaded as counts: each area's total over a window, or the bounds of that total."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...base.arrays import Floats, Integers, Mask
from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.notices import warning
from ...base.text import count_noun, join_words
from ...settings.data import Gaps, Totalling
from ...study import Areas
from ..matching.report import InclusionLog, named_areas
from ..reshaping.column_names import is_named_like_rate
from ..reshaping.series import Series
from ..transforming.faults import is_cumulative
from ..transforming.gaps import Filled, check_few_gaps, fill
from ..transforming.variables import Variable
from ..transforming.windows import duration
from .strata import Stratum

_NOT_FOR_COUNTS = {"per_100k": "per 100,000", "log": "the logarithm", "rolling": "the rolling mean"}


@dataclass(frozen=True, eq=False)
class Totals:
    low: Floats
    high: Floats
    """Negative where corrections outweigh the counts."""

    @property
    def middle(self) -> Floats:
        """NaN where the count is unknown, or has no upper bound."""
        is_known = np.isfinite(self.high) & (self.high >= 0)
        return np.where(is_known, (self.low + self.high) / 2, np.nan)


@dataclass(eq=False)
class CountVariable(Variable):
    """No area is left out for its counts: a total that cannot be made is unknown."""

    totalling: Totalling | None = None
    _is_repeated: bool = False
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
        is_running = False
        if series.times is not None and len(series.times) > 1:
            is_marked = self.totalling == "rise" or (given.new_counts and not self.totalling)
            is_open = not (self.totalling or is_marked)
            is_running = is_marked or (is_open and _never_falls(series.values))
            self._is_repeated = is_open and len(series.times) > 2 and not series.changes_over_time
            self.notices.append(f"{self.name} {self._reading(is_running)}")
        self.choices = given.model_copy(update={**plain, "new_counts": is_running})

    def _reading(self, is_running: bool) -> str:
        if is_running:
            return "is read as running totals, so an area's count is their rise over the window."
        if self._is_repeated:
            return "is the same at every time, so it is read as one count for each area."
        return "is read as new counts, so an area's count is their sum over the window."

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
            self._filled[window], self._totals[window] = self._total(series, span)

    def _total(self, series: Series, span: slice) -> tuple[Filled, Totals]:
        filled = fill(series, span, self._rule)
        low = high = filled.values
        if series.bounds is not None:
            bounds = series.bounds[:, span]
            is_filled = np.isnan(bounds[..., 0]) | filled.interpolated | np.isnan(low)
            low, high = (np.where(is_filled, low, bounds[..., end]) for end in (0, 1))
        used = np.ones(low.shape[1], bool)
        unknown = np.zeros(len(low), bool)
        if self.choices.new_counts:
            used[1:-1] = False
            # A total carried on from the nearest time would hide all the events in between.
            seen = ~np.isnan(series.values)
            unknown |= filled.interpolated[:, 0] & ~seen[:, : span.start].any(axis=1)
            unknown |= filled.interpolated[:, -1] & ~seen[:, span.stop :].any(axis=1)
            low, high = low[:, -1] - high[:, 0], high[:, -1] - low[:, 0]
        elif self._is_repeated:
            low, high = low[:, 0], high[:, 0]
        else:
            low, high = low.sum(axis=1), high.sum(axis=1)
        unknown |= np.isnan(low) | np.isnan(high) | series.withheld[:, span][:, used].any(axis=1)
        totals = Totals(
            np.where(unknown, 0, np.rint(low).clip(0)), np.where(unknown, np.inf, np.rint(high))
        )
        counted = ~unknown[:, None] & used
        shown = replace(
            filled, interpolated=filled.interpolated & counted, zeroed=filled.zeroed & counted
        )
        return shown, totals

    def duration(self, setting: str) -> float:
        """The time in which the window's counts arose; 1 where the counts have no times."""
        times, span = self.series.times, self._spans[setting]
        if times is None or self._is_repeated:
            return 1.0
        if self.choices.new_counts:
            return float(times.values[span.stop - 1] - times.values[span.start - 1])
        return duration(times, span)

    def totals(self, setting: str, kept: Integers, areas: Areas) -> Totals:
        """For the kept areas, with a negative total made unknown. `areas` are all the areas."""
        rows = np.searchsorted(self.series.areas, kept)
        self._check_whole(self.series.exact_values(self._needed(setting))[rows])
        low, high = self._totals[setting].low[rows], self._totals[setting].high[rows]
        negative, unknown = high < 0, np.isinf(high) & (low == 0)
        where = " in the test window" if setting.endswith(".test") else ""

        def named(chosen: Mask) -> str:
            count = count_noun(int(chosen.sum()), "area")
            return f"{count}{where}: {named_areas(areas, kept[chosen], 12)}"

        if negative.any():
            self.notices.append(
                warning(
                    f"{self.name} has a negative total, which is treated as unknown, in "
                    f"{named(negative)}."
                )
            )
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
        return Totals(low, np.where(negative, np.inf, high))

    def stratum_counts(self, setting: str, kept: Integers) -> dict[Stratum, Totals]:
        """A stratum with no row has no cases."""
        rows = np.searchsorted(self.series.areas, kept)
        found = {}
        for label, part in self.series.strata.items():
            no_cases = part.absent & ~self.series.absent
            whole = replace(part, values=np.where(no_cases, 0, part.values))
            totals = self._total(whole, self._needed(setting))[1]
            found[label] = Totals(totals.low[rows], totals.high[rows])
        return found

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


def _never_falls(values: Floats) -> bool:
    """Running totals, which with few times show only where no area has a step down."""
    if is_cumulative(values):
        return True
    if values.shape[1] >= 8:
        return False
    steps = np.diff(values, axis=1)
    return bool(steps.shape[1] > 1 and (steps > 0).sum() >= 30 and not (steps < 0).any())
