"""The interface of every solver. Throughout, G = W (I − ρW)⁻¹."""

from abc import ABC, abstractmethod

import numpy as np

from ..base.arrays import Floats
from ..base.cache import cached_property
from ..weights.matrix import Weights


def signs(rows: int, columns: int, seed: int = 0) -> Floats:
    """Seeded probes of ±1, whose quadratic forms average to a trace."""
    return np.random.default_rng(seed).integers(0, 2, (rows, columns)) * 2.0 - 1.0


class Solver(ABC):
    has_rough_answers = False
    """Whether `apply_multiplier` is any faster with `rough=True`."""

    def __init__(self, weights: Weights) -> None:
        self.weights = weights

    @abstractmethod
    def smallest_eigenvalue(self) -> float:
        """The smallest real part among W's eigenvalues."""

    @abstractmethod
    def log_determinant(self, rho: float, derivative: int = 0) -> float:
        """log |I − ρW|, or its first or second derivative in ρ."""

    @abstractmethod
    def solve(self, rho: float, values: Floats, transposed: bool = False) -> Floats:
        """(I − ρW)⁻¹, or its transpose, times a vector or the columns of a matrix."""

    def solve_each(self, rhos: Floats, columns: Floats) -> Floats:
        """`solve` with its own ρ for each column."""
        pairs = zip(rhos, columns.T, strict=True)
        return np.column_stack([self.solve(float(rho), column) for rho, column in pairs])

    @cached_property
    def lower_bound(self) -> float:
        """ρ lies between this and 1. It is never above −1, and may be slow to find."""
        smallest = self.smallest_eigenvalue()
        return 1 / max(smallest, -1.0) if smallest < -1e-6 else -1.0

    def rho_error(self) -> float:
        """How far approximation may move ρ, where it may be enough to matter; else 0."""
        return 0.0

    def trace(self, rho: float) -> float:
        """tr G."""
        return -self.log_determinant(rho, 1)

    def trace_of_square(self, rho: float) -> float:
        """tr GG."""
        return -self.log_determinant(rho, 2)

    def asymmetry(self, rho: float) -> float:
        """tr GᵀG − tr GG, which is ½‖G − Gᵀ‖² and small, so a few probes estimate it well."""
        size = len(self.weights)
        width = 16 if size < 10_000 else 4

        def skew(values: Floats) -> Floats:
            forward = self.apply_multiplier(rho, values)
            return forward - self.apply_multiplier(rho, values, transposed=True)

        # Near a bound a few directions hold most of the sum; those are taken whole (Hutch++).
        leading = np.linalg.qr(skew(signs(size, width, seed=2)))[0]
        probes = signs(size, 2 * width) / np.sqrt(2 * width)
        probes -= leading @ (leading.T @ probes)
        return float((skew(np.hstack([leading, probes])) ** 2).sum()) / 2

    def apply_multiplier(
        self, rho: float, values: Floats, transposed: bool = False, rough: bool = False
    ) -> Floats:
        """G, or its transpose, times the values. With `rough`, only two digits may be right."""
        return self.solve(rho, self.weights.lag(values, transposed), transposed)
