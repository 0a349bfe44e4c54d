"""Averaging over σ and φ, on a grid that grows outwards until the density is negligible."""

from dataclasses import dataclass, replace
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
STEEP, TOO_STEEP = 2.0, 3.0
"""Second differences of the log density, as multiples of a normal's, that call for a finer grid.
Below the second, finer interpolation will do if the risks are alike at all likely points."""
ALIKE = 1.2
"""The most by which an area's standard error differs between points that are alike."""
SLIGHT = 0.15
"""A change in the correction, from one point to the next, that can be carried on to a third."""
MAX_POINTS = 400
FINE_POINTS = 81
Cell = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Point:
    """What is kept of the posterior at one σ and φ."""

    height: float
    correction: float
    """The part of the height that Laplace's method misses."""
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
    bends = np.zeros(model.dimensions)
    while closed := _grow(model, peak.point, axes, points):
        best = max(point.height for point in points.values())
        likely = [cell for cell, point in points.items() if point.height > best - NEGLIGIBLE / 2]
        bends = np.max([_bends(points, cell) for cell in likely], axis=0)
        spreads = np.array([points[cell].marginals.spreads for cell in likely])
        are_alike = (spreads.max(axis=0) < ALIKE * spreads.min(axis=0)).all()
        coarse = bends > (TOO_STEEP if are_alike else STEEP)
        if not (coarse.any() and all(point.converged for point in points.values())):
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
    cells, weights = _interpolate(np.array(list(points), dtype=float), heights, bends > STEEP)
    return Grid(kept, softmax(heights[matters]), peak.point + cells @ axes.T, weights, problem)


def _visit(model: CountModel, position: Floats, behind: list[Point], floor: float) -> Point:
    """`behind` are the points in line with it, nearest first. Below `floor` nothing matters."""
    height = model.log_density(position)
    # The moments are half of the work, and at the edge they would serve only the correction.
    if len(behind) == 2 and abs(change := behind[0].correction - behind[1].correction) < SLIGHT:
        correction = behind[0].correction + change
        if (corrected := height + correction) < floor:
            return replace(
                behind[0], height=corrected, correction=correction, converged=model.converged
            )
    moments, marginals = model.corrected_moments()
    return Point(
        height + marginals.log_correction,
        marginals.log_correction,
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
        points[(0,) * len(centre)] = _visit(model, centre, [], -np.inf)
    waiting = sorted((-point.height, cell) for cell, point in points.items())
    best = -waiting[0][0]
    while waiting and -waiting[0][0] > best - NEGLIGIBLE:
        cell = heappop(waiting)[1]
        for other in [other for axis in range(len(cell)) for other in _neighbours(cell, axis)]:
            if other in points:
                continue
            if len(points) >= MAX_POINTS:
                return False
            opposite = tuple(2 * here - there for here, there in zip(cell, other, strict=True))
            behind = [points[one] for one in (cell, opposite) if one in points]
            points[other] = _visit(model, centre + axes @ other, behind, best - NEGLIGIBLE)
            best = max(best, points[other].height)
            heappush(waiting, (-points[other].height, other))
    return True


def _bends(points: dict[Cell, Point], cell: Cell) -> Floats:
    """How suddenly the density falls away from a cell along each axis. A normal's is 1."""
    beside = [[points[one].height for one in _neighbours(cell, axis)] for axis in range(len(cell))]
    return (2 * points[cell].height - np.sum(beside, axis=1)) / SPACING**2


def _interpolate(cells: Floats, heights: Floats, steep: Mask) -> tuple[Floats, Floats]:
    """Positions within the cells, and their weights. The interpolation is exact for a normal."""
    dimensions = cells.shape[1]
    steps = round(FINE_POINTS ** (1 / dimensions)) * np.where(steep, 4, 1)
    offsets = np.array(list(product(*((np.arange(count) - count // 2) / count for count in steps))))
    fine = (cells[:, None, :] + offsets).reshape(-1, dimensions)
    # A very steep fall at the edge would make the interpolant swing inside.
    floored = np.maximum(heights, -5 * NEGLIGIBLE)
    interpolant = RBFInterpolator(
        cells, floored, kernel="quintic" if steep.any() else "cubic", degree=2
    )
    return fine, softmax(interpolant(fine))
