"""Log-determinants from eigenvalues, or from weighted nodes that stand in for them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..base.cache import cached_property

LOWEST_SKETCHED = -0.5
"""A sketch's accuracy is checked down to this ρ."""


def log_terms(nodes: NDArray[Any], rho: float, derivative: int) -> Floats:
    """log(1 − ρλ), or a derivative in ρ, for each λ. Complex pairs sum to their real parts."""
    if derivative == 0:
        return np.log(np.abs(1 - rho * nodes))
    return -np.real((nodes / (1 - rho * nodes)) ** derivative)


def higher_terms(nodes: Floats, rho: float, derivative: int) -> Floats:
    """`log_terms` without its parts in λ and λ², whose sums are known exactly."""
    return log_terms(nodes, rho, derivative) - low_terms(nodes, nodes**2, rho, derivative)


def low_terms(first: Any, second: Any, rho: float, derivative: int) -> Any:
    return (-rho * first - rho**2 / 2 * second, -first - rho * second, -second)[derivative]


@dataclass(frozen=True)
class SketchedSpectrum:
    """The largest eigenvalues, the exact sum of all squares, and quadrature for the rest."""

    leading: Floats
    residuals: Floats
    """How far each leading vector is from being an eigenvector."""
    sum_of_squares: float
    nodes: Floats
    masses: Floats
    """With `nodes`, a row per probe: each row alone estimates sums over the other eigenvalues."""

    @cached_property
    def _coupled(self) -> Floats:
        """Each leading value and a zero, pushed apart by the residual that couples them."""
        half_gap = np.hypot(self.leading / 2, self.residuals)
        return np.append(self.leading / 2 + half_gap, self.leading / 2 - half_gap)

    def _rest(self, rho: float, derivative: int) -> Floats:
        return (self.masses * higher_terms(self.nodes, rho, derivative)).sum(axis=1)

    def log_determinant(self, rho: float, derivative: int) -> float:
        exact = low_terms(0.0, self.sum_of_squares, rho, derivative)
        leading = higher_terms(self._coupled, rho, derivative).sum()
        return float(exact + leading + self._rest(rho, derivative).mean())

    def rho_error(self) -> float:
        """The probes' standard error in tr G over the least curvature of a likelihood in ρ."""
        return max(
            float(self._rest(rho, 1).std(ddof=1) / -self.log_determinant(rho, 2))
            for rho in (LOWEST_SKETCHED, 0.5, 0.7, 0.9)
        ) / np.sqrt(len(self.nodes))
