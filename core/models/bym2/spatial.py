"""The covariance of the spatial effect, given normal data on every area."""

import numpy as np
import qdldl

from ...base.arrays import Floats
from .inverse import inverse_diagonal, plan_blocks
from .structure import Structure

# Keeps a part whose counts are all unknown from being singular.
RIDGE = 1e-9


class SpatialCovariance:
    """(Q + diag(information))⁻¹ under the sum-to-zero constraints, Q being u's precision.

    `update` overwrites the factors, so each fit needs one of its own.
    """

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._matrix = structure.precision.copy()
        # In an upper triangle with sorted rows, each column ends on the diagonal.
        self._diagonal = self._matrix.indptr[1:] - 1
        self._prior = self._matrix.data[self._diagonal] + RIDGE
        self._matrix.data[self._diagonal] += 1
        self._solver = qdldl.Solver(self._matrix, upper=True)
        lower, _, self._order = self._solver.factors()
        planned = np.array_equal(self._order, structure.order)
        self._blocks = structure.blocks if planned else plan_blocks(lower)
        self._by_part = np.argsort(structure.parts, kind="stable")
        self._starts = np.unique(structure.parts[self._by_part], return_index=True)[1]

    def update(self, information: Floats) -> None:
        self._matrix.data[self._diagonal] = self._prior + information
        self._solver.update(self._matrix, upper=True)
        # Parts share no links, so one solution serves all their constraints.
        self._with_sum = self._solver.solve((~self._structure.islands).astype(float))
        # An island has no constraint, and 1 leaves it out of the determinant.
        sums = np.bincount(self._structure.parts, self._with_sum + self._structure.islands)
        self._sum_variances = sums
        self._slopes = self._with_sum / sums[self._structure.parts]

    def times(self, values: Floats) -> Floats:
        """The covariance times a vector, or times each row of a matrix."""
        solved = np.empty(values.shape)
        for row, result in zip(np.atleast_2d(values), np.atleast_2d(solved), strict=True):
            free = self._solver.solve(row)
            sums = np.add.reduceat(free[self._by_part], self._starts)
            np.subtract(free, self._slopes * sums[self._structure.parts], out=result)
        return solved

    def log_determinant(self) -> float:
        """That of the covariance within the constraints, up to a constant."""
        pivots = self._solver.factors()[1]
        return -float(np.log(pivots).sum() + np.log(self._sum_variances).sum())

    def variances(self) -> Floats:
        lower, pivots, _ = self._solver.factors()
        free = np.empty(len(pivots))
        free[self._order] = inverse_diagonal(lower, pivots, self._blocks)
        return np.maximum(free - self._slopes * self._with_sum, 0)


class NoSpatialCovariance:
    """The same for a model without u."""

    def update(self, information: Floats) -> None:
        self._size = len(information)

    def times(self, values: Floats) -> Floats:
        return np.zeros(values.shape)

    def log_determinant(self) -> float:
        return 0.0

    def variances(self) -> Floats:
        return np.zeros(self._size)
