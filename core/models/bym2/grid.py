"""Averaging over σ and φ, on a grid that grows outwards until the density is negligible."""

from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import product

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.special import softmax

from ...base.arrays import Floats, Mask
from .marginals import Marginals
from .model import CountModel
from .peak import Peak

SPACING = 1.5
"""In standard deviations. On a normal density, the sum is then within 0.1% of the integral."""
NEGLIGIBLE = 5.0
"""A fall in the log density beyond which lies under 1% of the probability."""
MAX_BEND = 2 * SPACING**2
"""The second difference of the log density, twice a normal's, that calls for a finer grid."""
MAX_POINTS = 400
FINE_POINTS = 81
Cell = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Point:
    """What is kept of the posterior at one σ and φ."""

    height: float
    converged: bool
    coefficients: Floats
    covariance: Floats
    marginals: Marginals
    left_out_means: Floats
    left_out_variances: Floats


@dataclass(frozen=True, eq=False)
class Grid:
    points: list[Point]
    """Those that matter."""
    weights: Floats
    fine_points: Floats
    """Positions on a finer grid, for the limits of σ and φ."""
    fine_weights: Floats
    problem: str


def explore(model: CountModel, peak: Peak) -> Grid:
    # A line has so few points that they may as well be closer.
    axes = SPACING * peak.axes * (0.5 if model.dimensions == 1 else 1)
    points: dict[Cell, Point] = {}
    while (closed := _grow(model, peak.point, axes, points)) and (coarse := _coarse(points)).any():
        if not all(point.converged for point in points.values()):
            break
        factors = 1 + coarse
        axes = axes / factors
        points = {
            tuple(np.multiply(factors, cell).tolist()): point for cell, point in points.items()
        }
    heights = np.array([point.height for point in points.values()])
    heights -= heights.max()
    matters = heights > -NEGLIGIBLE
    kept = [point for point, keep in zip(points.values(), matters, strict=True) if keep]
    problem = ""
    if not closed:
        problem = "the counts leave the size of the area effects too uncertain to average over"
    # A wrong height even at the edge could have cut the grid short.
    if not all(point.converged for point in points.values()):
        problem = "the estimates of the risks did not settle"
    cells, weights = _interpolate(np.array(list(points), dtype=float), heights)
    return Grid(kept, softmax(heights[matters]), peak.point + cells @ axes.T, weights, problem)


def _visit(model: CountModel, position: Floats) -> Point:
    height = model.log_density(position)
    moments, marginals = model.corrected_moments()
    return Point(
        height + marginals.log_correction,
        model.converged,
        moments.coefficients,
        moments.covariance,
        marginals,
        moments.left_out_means,
        moments.left_out_variances,
    )


def _neighbours(cell: Cell, axis: int) -> list[Cell]:
    return [(*cell[:axis], cell[axis] + step, *cell[axis + 1 :]) for step in (-1, 1)]


def _grow(model: CountModel, centre: Floats, axes: Floats, points: dict[Cell, Point]) -> bool:
    """Surround every point that matters, highest first. False if that takes too many points."""
    if not points:
        points[(0,) * len(centre)] = _visit(model, centre)
    waiting = sorted((-point.height, cell) for cell, point in points.items())
    best = -waiting[0][0]
    while waiting and -waiting[0][0] > best - NEGLIGIBLE:
        cell = heappop(waiting)[1]
        for other in [other for axis in range(len(cell)) for other in _neighbours(cell, axis)]:
            if other in points:
                continue
            if len(points) >= MAX_POINTS:
                return False
            points[other] = _visit(model, centre + axes @ other)
            best = max(best, points[other].height)
            heappush(waiting, (-points[other].height, other))
    return True


def _coarse(points: dict[Cell, Point]) -> Mask:
    """The axes along which the density falls away too suddenly for the present spacing."""
    best = max(point.height for point in points.values())
    bends = [
        [
            2 * point.height - sum(points[other].height for other in _neighbours(cell, axis))
            for axis in range(len(cell))
        ]
        for cell, point in points.items()
        if point.height > best - NEGLIGIBLE / 2
    ]
    return np.max(bends, axis=0) > MAX_BEND


def _interpolate(cells: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Positions within the cells, and their weights. The interpolation is exact for a normal."""
    dimensions = cells.shape[1]
    steps = round(FINE_POINTS ** (1 / dimensions))
    offsets = np.array(list(product((np.arange(steps) + 0.5) / steps - 0.5, repeat=dimensions)))
    fine = (cells[:, None, :] + offsets).reshape(-1, dimensions)
    # A very steep fall at the edge would make the interpolant swing inside.
    floored = np.maximum(heights, -5 * NEGLIGIBLE)
    return fine, softmax(RBFInterpolator(cells, floored, kernel="cubic", degree=2)(fine))
