"""Estimates with their joint uncertainty, from which every interval and band follows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri

from ..base.arrays import Floats

Z_95 = float(ndtri(0.975))


@dataclass(frozen=True, eq=False)
class Estimated:
    """m numbers. Those of one `Uncertainty` share the columns of `root`, and so can be combined."""

    value: Floats
    root: Floats
    """m by r: the covariance is `root @ root.T`. NaN where there is none."""

    def __getitem__(self, rows: Any) -> "Estimated":
        return Estimated(self.value[rows], self.root[rows])

    @property
    def se(self) -> Floats:
        return np.linalg.norm(self.root, axis=-1)

    @property
    def low(self) -> Floats:
        return self.value - Z_95 * self.se

    @property
    def high(self) -> Floats:
        return self.value + Z_95 * self.se

    def combined(self, weights: Floats) -> "Estimated":
        """Weighted sums of the numbers, one for each row of `weights`."""
        return Estimated(weights @ self.value, weights @ self.root)

    def times(self, factor: float) -> "Estimated":
        return Estimated(factor * self.value, factor * self.root)

    def table(self, names: Any = None) -> pd.DataFrame:
        columns = {"estimate": self.value, "se": self.se, "low": self.low, "high": self.high}
        return pd.DataFrame(columns, names)


@dataclass(frozen=True)
class IntervalSource:
    key: str
    description: str
    """To follow "intervals came from the"."""
    assumes_normal: bool = False


@dataclass(frozen=True, eq=False)
class Slopes:
    """How the outcome goes with one side: an area's own data, or its neighbours'."""

    covariates: Estimated
    integrals: Estimated
    """Of each curve's β(t) over the window."""
    betas: list[Estimated]


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """All that a fit estimates."""

    source: IntervalSource
    parameters: Estimated
    coefficients: Estimated
    sides: list[Slopes]

    @classmethod
    def from_parts(
        cls, source: IntervalSource, parts: list[Estimated], sides: int
    ) -> "Uncertainty":
        """The parts are the parameters, the coefficients, the integrals, then each function."""
        parameters, coefficients, integrals, *betas = parts
        terms = np.arange(1, len(coefficients.value)).reshape(sides, -1)
        curves = np.arange(len(betas)).reshape(sides, -1)
        slopes = [
            Slopes(coefficients[rows], integrals[numbers], [betas[k] for k in numbers])
            for rows, numbers in zip(terms, curves, strict=True)
        ]
        return cls(source, parameters, coefficients, slopes)

    @property
    def betas(self) -> list[Estimated]:
        """β(t) for each of an area's own curves."""
        return self.sides[0].betas


def simultaneous_factor(functions: Sequence[Estimated]) -> float:
    """How many standard errors make a band that holds all of the functions 95% of the time."""
    # Times this close together vary as one.
    thinned = [one[:: 1 + len(one.value) // 500] for one in functions]
    root = np.vstack([one.root / np.maximum(one.se, 1e-300)[:, None] for one in thinned])
    draws = root @ np.random.default_rng(0).normal(size=(root.shape[1], 4000))
    return max(Z_95, float(np.quantile(np.abs(draws).max(axis=0), 0.95)))


def covariance_root(covariance: NDArray[np.floating]) -> Floats:
    """R with R Rᵀ = covariance. All NaN for a matrix that is no covariance."""
    scale = np.sqrt(np.abs(np.diag(covariance)))[:, None] + 1e-150
    sizes, axes = np.linalg.eigh(covariance / scale / scale.T)
    return scale * axes * np.sqrt(np.maximum(sizes, 0) if sizes[0] > -1e-6 else np.nan)
