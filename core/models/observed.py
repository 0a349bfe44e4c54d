"""The outcome on the scale on which predictions are judged: as it is, or for counts as rates."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..statistics.rates import PER_PEOPLE
from ..study import Study


@dataclass(frozen=True, eq=False)
class Observed:
    outcome: pd.Series
    counts: pd.DataFrame | None
    """As `Period.counts`."""

    @property
    def _has_people(self) -> bool:
        return self.counts is not None and bool((self.counts["population"] > 0).all())

    @property
    def exposure(self) -> pd.Series | None:
        """What counts are divided by: hundreds of thousands of people, or the expected count."""
        if self.counts is None:
            return None
        return (
            self.counts["population"] / PER_PEOPLE if self._has_people else self.counts["expected"]
        )

    @property
    def values(self) -> pd.Series:
        """By id, without the areas whose count is suppressed or unknown."""
        if self.counts is None:
            return self.outcome
        unit = "per 100,000" if self._has_people else "over expected"
        rates = (self.outcome / self.exposure).rename(f"{self.outcome.name}, {unit}")
        return rates[self.counts["low"] == self.counts["high"]]

    def on_scale(self, predicted: pd.Series) -> pd.Series:
        """A fit's predictions, which for counts are relative risks, on the scale of `values`."""
        if self.counts is None:
            return predicted
        return (predicted * self.counts["expected"] / self.exposure).rename(predicted.name)

    def best_constant(self, trim: float, among: pd.Index | None = None) -> float:
        """The one prediction that suits these areas best: for counts, their overall risk."""
        values = self.values if among is None else self.values[self.values.index.isin(among)]
        if self.counts is None:
            return least_trimmed_mean(values.to_numpy(float), trim)
        return float(self.outcome[values.index].sum() / self.counts["expected"][values.index].sum())


def observed_in(study: Study) -> list[Observed]:
    """For the training window, then any test window."""
    return [Observed(period.outcome, period.counts) for period in study.periods]


def kept_count(size: int, trim: float) -> int:
    # Rounding keeps 100 × 0.29 from counting as 28.
    return size - math.floor(round(size * trim, 8))


def least_trimmed_mean(values: Floats, trim: float) -> float:
    """The one value with the least trimmed error: the mean of the values that lie closest."""
    y, kept = np.sort(values), kept_count(len(values), trim)
    # Sums run outwards from the middle, so that no far outlier rounds the others away.
    middle = len(y) // 2
    powers = np.array([y - y[middle], (y - y[middle]) ** 2])
    below, above = powers[:, :middle][:, ::-1].cumsum(axis=1), powers[:, middle:].cumsum(axis=1)
    running = np.hstack([-below[:, ::-1], np.zeros((2, 1)), above])
    sums, squares = running[:, kept:] - running[:, :-kept]
    return float(y[middle] + sums[np.argmin(squares - sums**2 / kept)] / kept)
