"""A large W with symmetric raw weights, which is similar to the symmetric S = D^½ W D^-½."""

from functools import cached_property

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from ...arrays import Floats
from ..matrix import Weights
from .base import Solver, signs
from .krylov import conjugate_gradients, lanczos_quadrature, leading_eigenpairs
from .spectrum import LOWEST_SKETCHED, SketchedSpectrum, log_terms

RHO_ACCURACY = 3e-5
MOST_FOR_ALL_EIGENVALUES = 6000


class SymmetricSolver(Solver):
    """Sketches S's spectrum, and takes all eigenvalues where the sketch is too rough."""

    def __init__(self, weights: Weights) -> None:
        super().__init__(weights)
        size = len(weights)
        self._root = np.sqrt(np.where(weights.islands, 1.0, weights.row_sums))[:, None]
        self._can_be_exact = size <= MOST_FOR_ALL_EIGENVALUES
        width, depth, probes, steps = (32, 8, 32, 3) if self._can_be_exact else (96, 7, 64, 10)

        start = signs(size, width, seed=1)
        start[:, :1] = self._root / self._root.mean()  # the eigenvector of 1
        self._values, self._vectors, residuals = leading_eigenpairs(self._product, start, depth)

        scale = weights.row_scale
        squares = weights.squared_raw_times(np.column_stack([scale, np.ones(size)]))
        self._squares_of_w = float(scale**2 @ squares[:, 1])
        rest = lanczos_quadrature(
            lambda block: self._deflated(self._product(block)),
            self._deflated(signs(size, probes)),
            steps,
        )
        self._sketch = SketchedSpectrum(
            self._values, residuals, float(scale @ squares[:, 0]), *rest
        )
        self._sketch_suffices = self._sketch.rho_error() <= RHO_ACCURACY
        self.has_rough_answers = self._sketch_suffices

    def _product(self, block: Floats) -> Floats:
        return (self.weights.raw @ (block / self._root)) / self._root

    def _deflated(self, block: Floats) -> Floats:
        return block - self._vectors @ (self._vectors.T @ block)

    def _is_sketched(self, rho: float) -> bool:
        return self._sketch_suffices and rho >= LOWEST_SKETCHED

    @cached_property
    def _eigenvalues(self) -> Floats:
        return np.asarray(np.linalg.eigvalsh(self.weights.symmetrised()), float)

    def smallest_eigenvalue(self) -> float:
        if self._can_be_exact:
            return float(self._eigenvalues[0])
        size = len(self.weights)
        operator = LinearOperator(
            (size, size), lambda v: self._product(v.reshape(-1, 1)), dtype=float
        )
        start = signs(size, 1)[:, 0]
        return float(eigsh(operator, 3, which="SA", v0=start, ncv=60, tol=1e-8)[0].min())

    def rho_error(self) -> float:
        if self._sketch_suffices or self._can_be_exact:
            return 0.0
        return 3 * self._sketch.rho_error()  # Three standard errors, to make it a bound.

    def log_determinant(self, rho: float, derivative: int = 0) -> float:
        if self._is_sketched(rho) or not self._can_be_exact:
            return self._sketch.log_determinant(rho, derivative)
        return float(log_terms(self._eigenvalues, rho, derivative).sum())

    def solve(self, rho: float, values: Floats, transposed: bool = False) -> Floats:
        # Where the leading eigenpairs hold nearly all of S, errors are far below residuals.
        return self._solve(rho, values, transposed, 1e-7 if self._is_sketched(rho) else 1e-10)

    def spill(
        self, rho: float, values: Floats, transposed: bool = False, rough: bool = False
    ) -> Floats:
        if abs(rho) < 1e-3 or not self._is_sketched(rho):
            return super().spill(rho, values, transposed)
        # ρG = (I − ρW)⁻¹ − I, which saves a product.
        return (self._solve(rho, values, transposed, 0.03 if rough else 1e-6) - values) / rho

    def _solve(self, rho: float, values: Floats, transposed: bool, tolerance: float) -> Floats:
        similarity = 1 / self._root if transposed else self._root
        gain = (rho * self._values / (1 - rho * self._values))[:, None]
        solution, residual = conjugate_gradients(
            lambda block: block - rho * self._product(block),
            lambda block: block + self._vectors @ (gain * (self._vectors.T @ block)),
            values.reshape(len(values), -1) * similarity,
            tolerance,
        )
        # Adding the residual is one more step of the series I + ρS + …, at no cost.
        return ((solution + residual) / similarity).reshape(values.shape)

    @cached_property
    def _asymmetry_terms(self) -> tuple[Floats, Floats]:
        right, left = self._vectors / self._root, self._vectors * self._root
        linear = np.einsum("ij,ij->j", right, self.weights.lag(left)) - self._values
        return linear, (right.T @ right) * (left.T @ left) - np.eye(len(self._values))

    def asymmetry(self, rho: float) -> float:
        if not self._is_sketched(rho):
            return super().asymmetry(rho)
        # Beyond the leading eigenvalues G is nearly W, so G − W has low rank and a closed form.
        extra = self._values / (1 - rho * self._values) - self._values
        linear, quadratic = self._asymmetry_terms
        of_w = self._squares_of_w - self._sketch.sum_of_squares
        return float(of_w + 2 * extra @ linear + extra @ quadratic @ extra)
