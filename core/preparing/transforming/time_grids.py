"""Even steps of time, and values moved from one kind of step to another."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ...base.arrays import Floats, Integers
from ...base.errors import CurveMapError
from ...reading.times.times import Times
from ...settings.data import Pooling
from ...study.panel import TimeUnit
from .windows import span_label, usual_step

_DAYS_A_MONTH = 30.44
_MONTHS: dict[TimeUnit, int] = {"month": 1, "quarter": 3, "year": 12}


@dataclass(frozen=True)
class TimeGrid:
    """Numbered periods: of the calendar, or `size` long from `origin`."""

    unit: TimeUnit
    size: float
    origin: float = 0.0
    are_dates: bool = True

    @classmethod
    def of(cls, times: Times) -> "TimeGrid":
        step, first = usual_step(times), float(times.values[0])
        if not times.are_dates:
            return cls("year" if times.are_years and step == 1 else "time step", step, first, False)
        for unit, months in _MONTHS.items():
            if times.unit == unit or 0.9 < step / (months * _DAYS_A_MONTH) < 1.1:
                return cls(unit, months * _DAYS_A_MONTH)
        if abs(step - 1) < 0.1:
            return cls("day", 1)
        return cls("week", 7, np.floor(first)) if step == 7 else cls("time step", step, first)

    @property
    def _months(self) -> int:
        return _MONTHS.get(self.unit, 0) * self.are_dates

    @property
    def words(self) -> str:
        length = f"{self.size:g}{' days' * self.are_dates}"
        return f"every {length}" if self.unit == "time step" else f"for each {self.unit}"

    def step_at(self, moments: Floats) -> Integers:
        if self._months:
            days = np.floor(moments).astype(int).astype("datetime64[D]")
            return days.astype("datetime64[M]").astype(int) // self._months
        return np.floor((moments - self.origin) / self.size + 1e-6).astype(int)

    def start(self, steps: Integers) -> Floats:
        if self._months:
            months = (steps * self._months).astype("datetime64[M]")
            return months.astype("datetime64[D]").astype(int).astype(float)
        return self.origin + self.size * steps.astype(float)

    def steps(self, times: Times, source: str) -> Integers:
        """The period of each time. A weekly report may come a few days early or late."""
        is_counted = self.unit == "week" or self.unit == "time step"
        steps = self.step_at(times.values + is_counted * self.size / 2)
        is_off = np.abs(times.values - self.start(steps)) > 0.11 * self.size
        is_uneven = np.append(np.diff(steps) == 0, False) | (is_off & (self.unit == "time step"))
        if is_uneven.any():
            first = min(int(is_uneven.argmax()), len(steps) - 2)
            raise CurveMapError(
                f"Delays are counted in even steps of time. {source} mostly has a value "
                f"{self.words}, but not at {span_label(times.at([first, first + 1]))}. Load times "
                "that are evenly spaced; gaps between them do no harm."
            )
        return steps

    def snapped_to(self, other: "TimeGrid") -> "TimeGrid":
        """Periods of one length are matched with those that they overlap most."""
        if (self.unit, self.size) != (other.unit, other.size):
            return self
        shift = self.size * round((self.origin - other.origin) / self.size)
        return replace(self, origin=other.origin + shift)


@dataclass(frozen=True, eq=False)
class Periods:
    grid: TimeGrid
    steps: Integers

    @property
    def edges(self) -> tuple[Floats, Floats]:
        return self.grid.start(self.steps), self.grid.start(self.steps + 1)

    def on(self, grid: TimeGrid) -> tuple[Integers, Integers]:
        """The steps of another grid in which each period starts and ends."""
        (starts, ends), sliver = self.edges, 1e-3 * self.grid.size
        return grid.step_at(starts + sliver), grid.step_at(ends - sliver)


def moved(values: Floats, source: Periods, target: Periods, pooling: Pooling) -> Floats:
    """Areas by the target's periods. One that is not wholly known is NaN."""
    cuts = np.unique([*source.edges[0], *source.edges[1], *target.edges[0], *target.edges[1]])
    middles, lengths = (cuts[1:] + cuts[:-1]) / 2, np.diff(cuts)
    inside, places, sizes = np.ones(len(middles), bool), [], []
    for starts, ends in (source.edges, target.edges):
        place = (np.searchsorted(starts, middles) - 1).clip(0)
        inside &= (starts[place] < middles) & (middles < ends[place])
        places.append(place)
        sizes.append((ends - starts)[place])

    def shares(of: Floats) -> sparse.csr_array:
        cells = (places[0][inside], places[1][inside])
        shape = (len(source.steps), len(target.steps))
        return sparse.csr_array(((lengths / of)[inside], cells), shape)

    is_whole = np.isfinite(values) @ shares(sizes[1]) > 1 - 1e-6
    return np.where(is_whole, np.nan_to_num(values) @ shares(sizes[pooling == "mean"]), np.nan)
