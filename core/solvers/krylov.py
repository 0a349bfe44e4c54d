"""Iterations on a symmetric operator, many columns at a time, as one pass over W serves all."""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Floats
from ..base.errors import CurveMapError

Operator = Callable[[Floats], Floats]


def _dots(left: Floats, right: Floats) -> Floats:
    return np.einsum("ij,ij->j", left, right)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)


def _orthonormal(block: Floats) -> Floats:
    """An orthonormal basis of the columns, without directions that are lost in rounding."""
    sizes, directions = np.linalg.eigh(block.T @ block)
    kept = sizes > max(1e-12 * sizes.max(initial=0), 1e-20)
    return block @ (directions[:, kept] / np.sqrt(sizes[kept]))


def leading_eigenpairs(
    operator: Operator, start: Floats, steps: int
) -> tuple[Floats, Floats, Floats]:
    """Converged Ritz values of a block Krylov space, their vectors and their residuals' lengths.

    The operator's eigenvalues must lie within [−1, 1].
    """
    basis = np.empty((len(start), start.shape[1] * steps), order="F")
    projected = np.zeros((basis.shape[1], basis.shape[1]))
    block, used = start, 0
    for _ in range(steps):
        block = _orthonormal(block)
        block = _orthonormal(block - basis[:, :used] @ (basis[:, :used].T @ block))
        last = slice(used, used + block.shape[1])
        basis[:, last], used = block, last.stop
        block = operator(block)
        projected[:used, last] = basis[:, :used].T @ block
        block -= basis[:, :used] @ projected[:used, last]
    space = basis[:, :used]
    values, rotation = np.linalg.eigh(projected[:used, :used], "U")
    # Only the last block's image reaches outside the space.
    misfit = _dots(rotation[last], block.T @ block @ rotation[last])
    # A Ritz pair's error in tr G is its squared residual times the curvature of λ / (1 − ρλ).
    converged = misfit * np.abs(values) < 2e-5 * (1.001 - np.abs(values)) ** 3
    return values[converged], space @ rotation[:, converged], np.sqrt(np.abs(misfit[converged]))


def lanczos_quadrature(operator: Operator, probes: Floats, steps: int) -> tuple[Floats, Floats]:
    """For each probe z, nodes and masses such that Σ mass · f(node) ≈ zᵀ f(operator) z."""
    squared_lengths = _dots(probes, probes)
    tridiagonal = np.zeros((probes.shape[1], steps + 1, steps + 1))
    current, carried = probes / np.sqrt(squared_lengths), np.zeros_like(probes)
    for step in range(steps):
        image = operator(current) - carried
        tridiagonal[:, step, step] = along = _dots(current, image)
        image -= current * along
        tridiagonal[:, step + 1, step] = across = np.sqrt(_dots(image, image))
        carried, current = current * across, image * _ratio(np.ones_like(across), across)
    nodes, vectors = np.linalg.eigh(tridiagonal[:, :steps, :steps])
    return nodes, vectors[:, 0, :] ** 2 * squared_lengths[:, None]


def conjugate_gradients(
    system: Operator, rough_inverse: Operator, targets: Floats, tolerance: float
) -> tuple[Floats, Floats]:
    """Solve for each column of `targets`, with `rough_inverse` as the preconditioner.

    Returns the solution and its residual.
    """
    solution, residual = np.zeros_like(targets), targets.copy()
    goal = tolerance**2 * _dots(targets, targets)
    direction = rough_inverse(residual)
    progress = _dots(residual, direction)
    for _ in range(3000):
        image = system(direction)
        length = _ratio(progress, _dots(direction, image))
        solution += direction * length
        residual = residual - image * length
        if (_dots(residual, residual) <= goal).all():
            return solution, residual
        improved = rough_inverse(residual)
        previous, progress = progress, _dots(residual, improved)
        direction = improved + direction * _ratio(progress, previous)
    raise CurveMapError(
        "ρ is so close to its bound that the spatial system cannot be solved. Try other weights."
    )
