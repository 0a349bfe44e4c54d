"""A large W with symmetric raw weights, which is similar to the symmetric S = D^½ W D^-½."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from ..base.arrays import Floats
from ..base.cache import cached_property
from ..base.progress import tick
from ..weights.matrix import Weights
from .base import Solver, signs
from .krylov import conjugate_gradients, lanczos_quadrature, leading_eigenpairs
from .spectrum import LOWEST_SKETCHED, SketchedSpectrum, log_terms

RHO_ACCURACY = 3e-5
SMALL_REST = 0.1
# The width and depth of the Krylov space, and the number of probes.
SKETCH, LARGE_SKETCH = (32, 8, 32), (96, 10, 256)
MAX_FOR_ALL_EIGENVALUES = 6000
BATCH = 64
"""The most columns in one product, which bounds the memory."""


class SymmetricSolver(Solver):
    """Sketches S's spectrum, and takes all eigenvalues where the sketch is too rough."""

    def __init__(self, weights: Weights) -> None:
        super().__init__(weights)
        size = len(weights)
        self._root = np.sqrt(np.where(weights.islands, 1.0, weights.row_sums))[:, None]
        self._can_be_exact = size <= MAX_FOR_ALL_EIGENVALUES
        width, depth, probes = SKETCH if self._can_be_exact else LARGE_SKETCH

        start = signs(size, width, seed=1)
        start[:, :1] = self._root / self._root.mean()  # the eigenvector of 1
        self._values, self._vectors, residuals = leading_eigenpairs(self._product, start, depth)

        self._largest = np.argsort(-np.abs(self._values))[: 2 * width]

        scale = weights.row_scale
        squares = weights.squared_raw_times(np.column_stack([scale, np.ones(size)]))
        self._squares_of_w = float(scale**2 @ squares[:, 1])
        rest = self._quadrature(probes, 3)
        # Then W is nearly of low rank: solves take a few steps, and G has a closed form.
        self.has_rough_answers = bool(np.abs(rest[0]).max() < SMALL_REST)
        if not (self.has_rough_answers or self._can_be_exact):
            rest = self._quadrature(64, 12)
        self._sketch = SketchedSpectrum(
            self._values, residuals, float(scale @ squares[:, 0]), *rest
        )
        self._sketch_suffices = self._sketch.rho_error() <= RHO_ACCURACY
        self._sketch_suffices &= self.has_rough_answers

    def _quadrature(self, probes: int, steps: int) -> tuple[Floats, Floats]:
        """For the eigenvalues beyond the leading ones."""
        parts = [
            lanczos_quadrature(
                lambda block: self._deflated(self._product(block)),
                self._deflated(signs(len(self.weights), min(probes, BATCH), seed=2 * batch)),
                steps,
            )
            for batch in range(max(1, probes // BATCH))
        ]
        return np.vstack([part[0] for part in parts]), np.vstack([part[1] for part in parts])

    def _product(self, block: Floats) -> Floats:
        if not self.weights.is_dense:
            tick()  # A dense kernel reports on its own product.
        return (self.weights.raw @ (block / self._root)) / self._root

    def _deflated(self, block: Floats) -> Floats:
        return block - self._vectors @ (self._vectors.T @ block)

    def _is_low_rank(self, rho: float) -> bool:
        return self.has_rough_answers and rho >= LOWEST_SKETCHED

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
        error = 0.0 if self._can_be_exact else self._sketch.rho_error()
        return 3 * error if error > RHO_ACCURACY else 0.0  # Three standard errors make a bound.

    def log_determinant(self, rho: float, derivative: int = 0) -> float:
        if (self._sketch_suffices and rho >= LOWEST_SKETCHED) or not self._can_be_exact:
            return self._sketch.log_determinant(rho, derivative)
        return float(log_terms(self._eigenvalues, rho, derivative).sum())

    def solve(self, rho: float, values: Floats, transposed: bool = False) -> Floats:
        # Where the leading eigenpairs hold nearly all of S, errors are far below residuals.
        return self._solve(rho, values, transposed, 1e-7 if self._is_low_rank(rho) else 1e-10)

    def solve_each(self, rhos: Floats, columns: Floats) -> Floats:
        if not all(map(self._is_low_rank, rhos)):
            return super().solve_each(rhos, columns)
        return self._solve(rhos, columns, False, 1e-7)

    def apply_multiplier(
        self, rho: float, values: Floats, transposed: bool = False, rough: bool = False
    ) -> Floats:
        if abs(rho) < 1e-3 or not self._is_low_rank(rho):
            return super().apply_multiplier(rho, values, transposed)
        # ρG = (I − ρW)⁻¹ − I, which saves a product.
        return (self._solve(rho, values, transposed, 0.03 if rough else 1e-6) - values) / rho

    def _solve(
        self, rho: float | Floats, values: Floats, transposed: bool, tolerance: float
    ) -> Floats:
        similarity = 1 / self._root if transposed else self._root
        gain = 1 / (1 - self._values[:, None] * rho) - 1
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
        right = self._vectors[:, self._largest] / self._root
        left = right * self._root**2
        batches = (slice(start, start + BATCH) for start in range(0, len(self._largest), BATCH))
        dots = [np.einsum("ij,ij->j", right[:, b], self.weights.lag(left[:, b])) for b in batches]
        linear = np.concatenate(dots) - self._values[self._largest]
        return linear, (right.T @ right) * (left.T @ left) - np.eye(len(linear))

    def asymmetry(self, rho: float) -> float:
        if not self._is_low_rank(rho):
            return super().asymmetry(rho)
        # Beyond the leading eigenvalues G is nearly W, so G − W has low rank and a closed form.
        values = self._values[self._largest]
        extra = values / (1 - rho * values) - values
        linear, quadratic = self._asymmetry_terms
        of_w = self._squares_of_w - self._sketch.sum_of_squares
        return float(of_w + 2 * extra @ linear + extra @ quadratic @ extra)
