"""The Poisson likelihood of counts that are known, known to lie in an interval, or unknown."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincc, gammaln

from ...base.arrays import Floats, Integers
from ...base.errors import CurveMapError

MAX_TERMS = 200
MAX_LOG_MEAN = 100.0


class Expansion(NamedTuple):
    """Each area's log likelihood, up to a constant, and its derivatives in η."""

    value: Floats
    slope: Floats
    curvature: Floats
    """Minus the second derivative."""
    third: Floats


class Counts:
    """With a second axis, each count comes in parts that share its risk, such as age groups."""

    def __init__(self, low: Floats, high: Floats, expected: Floats) -> None:
        self._parts: tuple[Integers, Counts] | None = None
        if low.ndim == 2:
            is_part = expected > 0
            parts = Counts(low[is_part], high[is_part], expected[is_part])
            self._parts = np.nonzero(is_part)[0], parts
            low, high, expected = low.sum(axis=1), high.sum(axis=1), expected.sum(axis=1)
        if low.ndim != 1 or not low.shape == high.shape == expected.shape:
            raise ValueError("low, high and expected must be vectors of one length")
        whole = np.isfinite(low) & (low == np.floor(low)) & (high == np.floor(high))
        if not (whole & (low >= 0) & (high >= low)).all():
            raise CurveMapError(
                "Some counts are not whole numbers of zero or more. "
                "Give numbers of cases, not rates or fractions."
            )
        check_expected(expected)
        self.low, self.high, self.log_expected = low, high, np.log(expected)
        self.exact = low == high
        self.informative = (low > 0) | np.isfinite(high)
        self._intervals = np.flatnonzero(self.informative & ~self.exact)
        self._log_low = np.log(np.maximum(low, 1))

    def __len__(self) -> int:
        return len(self.low)

    def rough_log_risks(self) -> Floats:
        """A place to start: each area's own ratio, drawn towards the overall one by half a case."""
        middle = np.where(np.isfinite(self.high), (self.low + self.high) / 2, self.low)
        expected = np.exp(self.log_expected)
        overall = middle.sum() / expected[self.informative].sum()
        return np.log((middle + 0.5) / (expected * self.informative + 0.5 / overall))

    def expand(self, log_risks: Floats) -> Expansion:
        if self._parts is not None:
            areas, parts = self._parts
            sums = [np.bincount(areas, row) for row in parts.expand(log_risks[areas])]
            return Expansion(*np.array(sums, float))
        log_means = np.minimum(log_risks + self.log_expected, MAX_LOG_MEAN)
        means = np.exp(log_means) * self.exact
        counts = self.low * self.exact
        value = counts * (log_means - self._log_low) + counts - means
        expansion = Expansion(value, counts - means, means, -means)
        if len(rows := self._intervals):
            censored = _expand_intervals(self.low[rows], self.high[rows], log_means[rows])
            for whole, part in zip(expansion, censored, strict=True):
                whole[rows] = part
        return expansion


def check_expected(expected: Floats) -> None:
    if not (np.isfinite(expected) & (expected > 0)).all():
        raise CurveMapError(
            "Some expected counts are missing, zero or negative. "
            "Give every area a positive population or expected count, or leave those areas out."
        )


def _expand_intervals(low: Floats, high: Floats, log_means: Floats) -> Floats:
    """The rows of an `Expansion`."""
    terms = np.empty((4, len(low)))
    wide = np.flatnonzero(high - low >= MAX_TERMS)
    bottom, top, means = low[wide], high[wide], np.exp(log_means[wide])
    # Subtract within the smaller tail, where no digits are lost.
    chance = np.where(
        means < bottom,
        gammainc(bottom, means) - gammainc(top + 1, means),
        gammaincc(top + 1, means) - gammaincc(bottom, means),
    )
    # Where the chance underflows, the few counts nearest the mean hold nearly all of it.
    wide, chance = wide[chance > 1e-250], chance[chance > 1e-250]
    terms[:, wide] = _from_ends(low[wide], high[wide], log_means[wide], np.log(chance))
    summed = np.ones(len(low), dtype=bool)
    summed[wide] = False
    if summed.any():
        terms[:, summed] = _from_terms(low[summed], high[summed], log_means[summed])
    return terms


def _from_ends(low: Floats, high: Floats, log_means: Floats, log_chance: Floats) -> Expansion:
    """The chance changes only by what crosses the interval's two ends."""
    means = np.exp(log_means)
    ends = np.array([low, np.where(np.isfinite(high), high + 1, 0)])
    flows = np.exp(ends * log_means - means - gammaln(ends) - log_chance) * [[1], [-1]]
    slope = flows.sum(axis=0)
    rates = ends - means - slope
    second = (flows * rates).sum(axis=0)
    third = (flows * (rates**2 - means - second)).sum(axis=0)
    return Expansion(log_chance, slope, np.maximum(-second, 0), third)


def _from_terms(low: Floats, high: Floats, log_means: Floats) -> Expansion:
    """Each derivative is a cumulant of the count within its interval, less the Poisson mean."""
    means = np.exp(log_means)
    terms = int(min((high - low).max() + 1, MAX_TERMS))
    first = np.where(means > high, np.maximum(low, high - terms + 1), low)
    counts = first + np.arange(terms)[:, None]
    logs = np.where(counts <= high, counts * log_means - gammaln(counts + 1), -np.inf)
    largest = logs.max(axis=0)
    shares = np.exp(logs - largest)
    total = shares.sum(axis=0)
    shares /= total
    centre = (shares * counts).sum(axis=0)
    squares = shares * (counts - centre) ** 2
    return Expansion(
        largest + np.log(total) - means,
        centre - means,
        np.maximum(means - squares.sum(axis=0), 0),
        (squares * (counts - centre)).sum(axis=0) - means,
    )
