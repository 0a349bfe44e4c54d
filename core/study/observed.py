"""The kinds of outcome, each with the scale on which predictions of it are judged."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from ..base.arrays import Floats

PER_PEOPLE = 100_000


@dataclass(frozen=True, eq=False)
class Measured:
    """An outcome that is modelled as it is."""

    outcome: pd.Series
    is_count: ClassVar[bool] = False
    scale_note: ClassVar[str] = ""
    """For the reader of scores and residuals, where those are not in the outcome's units."""

    @property
    def exposure(self) -> pd.Series | None:
        """What the outcome is divided by, if anything."""
        return None

    @property
    def values(self) -> pd.Series:
        """By id, for the areas whose outcome is known exactly."""
        return self.outcome

    @property
    def response(self) -> Floats:
        """What components that follow the outcome should follow."""
        return self.outcome.to_numpy(float)

    def on_scale(self, predicted: pd.Series) -> pd.Series:
        """A fit's predictions on the scale of `values`."""
        return predicted

    def best_constant(self, trim: float, among: pd.Index | None = None) -> float:
        """The one prediction that suits these areas best."""
        return least_trimmed_mean(self._among(among).to_numpy(float), trim)

    def _among(self, ids: pd.Index | None) -> pd.Series:
        return self.values if ids is None else self.values[self.values.index.isin(ids)]


@dataclass(frozen=True, eq=False)
class Counted(Measured):
    """Counts of events. Their fits predict relative risks, and are judged on rates."""

    counts: pd.DataFrame
    """As `Period.counts`."""
    is_count = True
    scale_note = "Errors are of rates, and the Poisson deviance is of counts."

    @property
    def _has_people(self) -> bool:
        return bool((self.counts["population"] > 0).all())

    @property
    def exposure(self) -> pd.Series:
        counts = self.counts
        return counts["population"] / PER_PEOPLE if self._has_people else counts["expected"]

    @property
    def values(self) -> pd.Series:
        unit = "per 100,000" if self._has_people else "over expected"
        rates = (self.outcome / self.exposure).rename(f"{self.outcome.name}, {unit}")
        return rates[self.counts["low"] == self.counts["high"]]

    @property
    def response(self) -> Floats:
        return np.log((self.outcome + 0.5) / self.counts["expected"]).to_numpy(float)

    def on_scale(self, predicted: pd.Series) -> pd.Series:
        return (predicted * self.counts["expected"] / self.exposure).rename(predicted.name)

    def best_constant(self, trim: float, among: pd.Index | None = None) -> float:
        ids = self._among(among).index
        return float(self.outcome[ids].sum() / self.counts["expected"][ids].sum())


def observed(outcome: pd.Series, counts: pd.DataFrame | None) -> Measured:
    return Measured(outcome) if counts is None else Counted(outcome, counts)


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
