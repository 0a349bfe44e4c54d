"""Running totals: telling them from new counts, where they restart, and the events in them.

Every series of counts is read as totals that restart from zero at some times: new counts at every
time, year-to-date totals once a year, and plain running totals never.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers, Mask
from ...reading.times.times import Times

_NEVER = -2
_SAMPLE_AREAS = 300


@dataclass(frozen=True, eq=False)
class Rises:
    events: Floats
    """Areas by times: the rise since the last known total. NaN where either is unknown."""
    since: Integers
    """The position of that total, or of the time before a restart."""

    @classmethod
    def of(cls, totals: Floats, restarts: Mask) -> "Rises":
        steps = np.arange(totals.shape[1], dtype=np.int32)
        if restarts.all():
            return cls(totals, np.broadcast_to(steps - 1, totals.shape))
        if not (restarts.any() or np.isnan(totals).any()):  # The usual case, several times faster.
            since = np.broadcast_to(np.where(steps, steps - 1, _NEVER), totals.shape)
            return cls(np.diff(totals, axis=1, prepend=np.nan), since)
        known = np.maximum.accumulate(np.where(np.isnan(totals), _NEVER, steps), axis=1)
        previous = np.pad(known[:, :-1], ((0, 0), (1, 0)), constant_values=_NEVER)
        since = np.maximum(previous, np.maximum.accumulate(np.where(restarts, steps - 1, _NEVER)))
        base = np.where(restarts[since + 1], 0, np.take_along_axis(totals, since.clip(0), axis=1))
        return cls(np.where(since == _NEVER, np.nan, totals - base), since)

    def within(self, span: slice) -> Mask:
        """The known rises that arose wholly within these times."""
        inside = ~np.isnan(self.events) & (self.since >= span.start - 1)
        inside[:, span.stop :] = False
        return inside

    def covered(self, span: slice) -> Mask:
        """For each time of the span, whether its events are in one of those rises."""
        starts = np.where(self.within(span), self.since, span.stop)[:, span]
        earliest = np.minimum.accumulate(starts[:, ::-1], axis=1)[:, ::-1]
        return earliest < np.arange(span.start, span.stop)

    def spread(self) -> Floats:
        """New counts, with a rise across a gap shared evenly among its times."""
        steps = np.arange(self.since.shape[1])
        each = pd.DataFrame(self.events / (steps - self.since)).bfill(axis=1).to_numpy()
        return np.where(self.covered(slice(0, len(steps))), each, np.nan)

    @property
    def new_counts(self) -> Floats:
        """NaN where a rise is of several times together."""
        return np.where(self.since == np.arange(self.since.shape[1]) - 1, self.events, np.nan)


def year_starts(times: Times) -> Mask:
    """The first time of each calendar year. The series' first is one only if its year begins."""
    if not times.are_dates:
        return times.values == 1
    step = float(np.median(np.diff(times.values)))
    # A week belongs to the year of its middle.
    middle = 3 if times.unit == "week" else 0
    days = np.floor([times.values[0] - step, *times.values]).astype(int) + middle
    return np.diff(days.astype("datetime64[D]").astype("datetime64[Y]").astype(int)) > 0


def yearly_restarts(values: Floats, times: Times) -> Mask:
    """The times, about a year apart, at which the totals of most areas drop at once."""
    restarts, calendar = np.zeros(len(times), bool), year_starts(times)
    step = np.median(np.diff(times.values))
    sample = _sample(values)
    rises = Rises.of(sample, restarts)
    is_yearly = times.are_years or (times.are_dates and step > 300)
    if is_yearly or (rises.events > 0).any(axis=0).sum() < 3:
        return restarts
    falls, could_fall = rises.events < 0, sample - rises.events > 0
    years = calendar.cumsum()
    is_new_year = years != years[rises.since.clip(0)]
    at_new_year = (falls & is_new_year).sum()
    if at_new_year > max(1, (could_fall & is_new_year).sum() / 4, (falls & ~is_new_year).sum()):
        return calendar
    # A season may begin in any month.
    restarts = (falls.sum(axis=0) >= 3) & (2 * falls.sum(axis=0) >= could_fall.sum(axis=0))
    restarts &= -np.nansum(rises.events, axis=0) > np.nansum(sample, axis=0)
    days = times.values[restarts]
    if not len(days) or (np.diff(days) < (300 if times.are_dates else 3)).any():
        return np.zeros_like(restarts)
    # The series' first time begins a season if that one lasts a year.
    restarts[0] = days[0] - times.values[0] >= 365 - step / 2 if times.are_dates else calendar[0]
    return restarts


def mostly_rises(values: Floats, restarts: Mask, fewest: int) -> bool:
    rises = Rises.of(_sample(values), restarts)
    steps = rises.events[~restarts[rises.since + 1]]
    return bool((steps > 0).sum() >= max(fewest, 9 * (steps < 0).sum() + 1))


def cannot_be_new_counts(values: Floats, restarts: Mask) -> bool:
    """Whether values that mostly rise do so in a way that new counts do not, even growing ones."""
    sample = _sample(values)
    sample = sample[np.nansum(sample, axis=1) > 0]
    before, after = (part[:, ~restarts[1:]] for part in (sample[:, :-1], sample[:, 1:]))
    is_pair = (before >= 0) & (after >= 0) & (before + after > 0)
    before, after = np.where(is_pair, before, 0), np.where(is_pair, after, 0)
    # Poisson counts that grow as the whole study does would still fall this often by chance.
    both = np.maximum(before + after, 1)
    growth = (after - before).sum(axis=0) / np.maximum((before + after).sum(axis=0), 1)
    scores = ((growth * both + 0.5) / np.sqrt(both))[is_pair].clip(-30, 30)
    by_chance = (1 / (1 + np.exp(1.7 * scores)))[scores < 2.5].sum()  # Near the normal's tail.
    if by_chance >= 5 + 3 * (after < before).sum():
        return True
    # Large totals give themselves away by starting from nothing and then climbing steadily.
    steps = (after - before).sum(axis=0)
    return len(steps) >= 6 and starts_from_nothing(values) and steps[-1] <= 2 * steps.mean()


def starts_from_nothing(values: Floats) -> bool:
    """Whether the first total is no more than the events of a time or two."""
    rises = np.nansum(np.diff(values, axis=1).clip(0), axis=0)
    return bool(np.nansum(values[:, 0]) <= 2 * max(rises[0], rises.mean()))


def _sample(values: Floats) -> Floats:
    return values[:: len(values) // _SAMPLE_AREAS + 1]
