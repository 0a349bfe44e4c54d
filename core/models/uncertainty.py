"""Estimates with their joint uncertainty, from which every interval and band follows."""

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
class Uncertainty:
    """All that a fit estimates, in the order of `Fit.reporting_maps`."""

    source: IntervalSource
    parts: list[Estimated]

    @property
    def parameters(self) -> Estimated:
        return self.parts[0]

    @property
    def coefficients(self) -> Estimated:
        return self.parts[1]

    @property
    def integrals(self) -> Estimated:
        """Of each β(t) over the window."""
        return self.parts[2]

    @property
    def betas(self) -> list[Estimated]:
        return self.parts[3:]


def covariance_root(covariance: NDArray[np.floating]) -> Floats:
    """R with R Rᵀ = covariance. All NaN for a matrix that is no covariance."""
    scale = np.sqrt(np.abs(np.diag(covariance)))[:, None] + 1e-150
    sizes, axes = np.linalg.eigh(covariance / scale / scale.T)
    return scale * axes * np.sqrt(np.maximum(sizes, 0) if sizes[0] > -1e-6 else np.nan)
