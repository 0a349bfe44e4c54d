"""Dense linear algebra, for a small W of any kind."""

import numpy as np

from ..base.arrays import Floats
from ..weights.matrix import Weights
from .base import Solver
from .spectrum import log_terms


class ExactSolver(Solver):
    def __init__(self, weights: Weights) -> None:
        super().__init__(weights)
        self._matrix = weights.toarray()
        self._eigenvalues = (
            np.linalg.eigvalsh(weights.symmetrised())
            if weights.is_symmetric
            else np.linalg.eigvals(self._matrix)
        )

    def smallest_eigenvalue(self) -> float:
        return float(np.real(self._eigenvalues).min())

    def log_determinant(self, rho: float, derivative: int = 0) -> float:
        return float(log_terms(self._eigenvalues, rho, derivative).sum())

    def solve(self, rho: float, values: Floats, transposed: bool = False) -> Floats:
        system = np.eye(len(self._matrix)) - rho * self._matrix
        return np.asarray(np.linalg.solve(system.T if transposed else system, values), float)

    def asymmetry(self, rho: float) -> float:
        multiplier = self.solve(rho, self._matrix)
        return float(((multiplier - multiplier.T) ** 2).sum()) / 2
