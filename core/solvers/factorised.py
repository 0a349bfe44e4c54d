"""A large sparse W: exact factorisations at a few values of ρ, interpolated between."""

import math
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from scipy import sparse
from scipy.sparse.linalg import ArpackNoConvergence, bicgstab, eigs, splu

from ..base.arrays import Floats
from ..base.progress import tick
from ..weights.matrix import Weights
from .base import Solver, signs

DEGREE = 9
MAX_SPLITS = 6


def _factorise(system: sparse.csr_array, rho: float, ordering: str) -> Any:
    tick()
    return splu(
        system.tocsc(),
        permc_spec=ordering,
        # Within (−1, 1) the matrix is diagonally dominant and needs no pivoting.
        diag_pivot_thresh=0.0 if abs(rho) < 1 else 0.1,
        # The factors of a map have few dense blocks, and looking for them costs more than it saves.
        panel_size=1,
        relax=1,
        options={"SymmetricMode": True},
    )


class FactorisedSolver(Solver):
    """The log-determinant is a polynomial on panels that halve in width towards each bound.

    A panel is made when ρ first enters it, and split while its last coefficient is not negligible.
    """

    def __init__(self, weights: Weights) -> None:
        super().__init__(weights)
        matrix = sparse.csr_array(sparse.diags_array(weights.row_scale) @ weights.raw)
        self._identity = sparse.eye_array(len(weights), format="csr")
        # The order that keeps the factors sparse is the same for every ρ, so it is found once.
        self._places = _factorise(self._identity - 0.5 * matrix, 0.5, "MMD_AT_PLUS_A").perm_c.copy()
        self._order = np.argsort(self._places)
        self._matrix = matrix[self._order][:, self._order].sorted_indices()
        self._exact: dict[float, float] = {0.0: 0.0}
        self._panels: dict[tuple[float, float], Chebyshev] = {}
        self._latest: tuple[float, Any] | None = None

    def __getstate__(self) -> dict[str, Any]:
        # A factorisation cannot be sent to a worker process.
        return {**self.__dict__, "_latest": None}

    def _factors(self, rho: float) -> Any:
        latest = self._latest  # Another thread may replace it at any moment.
        if latest is None or latest[0] != rho:
            system = self._identity - rho * self._matrix
            latest = self._latest = (rho, _factorise(system, rho, "NATURAL"))
        return latest[1]

    def _exact_log_determinant(self, rho: float) -> float:
        if rho not in self._exact:
            self._exact[rho] = float(np.log(np.abs(self._factors(rho).U.diagonal())).sum())
        return self._exact[rho]

    def _panel(self, low: float, high: float) -> Chebyshev:
        if (low, high) not in self._panels:
            nodes = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, DEGREE + 1))) / 2
            values = [self._exact_log_determinant(float(node)) for node in nodes]
            self._panels[low, high] = Chebyshev.fit(nodes, values, DEGREE, domain=(low, high))
        return self._panels[low, high]

    def log_determinant(self, rho: float, derivative: int = 0) -> float:
        # −1 is always admissible, which spares most fits the search for the true lower bound.
        bound = 1.0 if rho >= 0 else -1.0 if rho >= -0.5 else self.lower_bound
        halvings = math.floor(-math.log2(1 - rho / bound) - 1e-12) if rho else 0
        halvings = max(halvings, 0)
        low, high = sorted([bound * (1 - 0.5**halvings), bound * (1 - 0.5 ** (halvings + 1))])
        for _ in range(MAX_SPLITS):
            panel = self._panel(low, high)
            if abs(panel.coef[-1]) <= 2e-5 * abs(panel.coef[2]):
                break
            middle = (low + high) / 2
            low, high = (low, middle) if rho <= middle else (middle, high)
        return float(panel.deriv(derivative)(rho))

    def smallest_eigenvalue(self) -> float:
        start = signs(len(self.weights), 1)[:, 0]
        try:
            lowest = eigs(self._matrix, 4, which="SR", v0=start, ncv=40, tol=1e-6, maxiter=300)[0]
        except ArpackNoConvergence:
            return -1.0
        return float(lowest.real.min())

    def solve(self, rho: float, values: Floats, transposed: bool = False) -> Floats:
        tick()
        return self._solve_reordered(rho, values[self._order], transposed)[self._places]

    def _solve_reordered(self, rho: float, values: Floats, transposed: bool) -> Floats:
        if values.ndim == 1 and abs(rho) < 0.95 and (size := np.abs(values).max()):
            system = self._identity - rho * self._matrix
            solution, failed = bicgstab(
                system.T if transposed else system, values / size, rtol=1e-12, maxiter=200
            )
            if not failed:
                return solution * size
        return self._factors(rho).solve(values, "T" if transposed else "N")
