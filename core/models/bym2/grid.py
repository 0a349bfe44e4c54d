"""Averaging over σ and φ, on a grid that grows outwards until the density is negligible."""

from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import product

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.special import softmax

from ...base.arrays import Floats
from .laplace import Moments
from .model import Model
from .peak import Peak

SPACING = 1.5
"""In standard deviations. On a normal density, the sum is then within 0.1% of the integral."""
NEGLIGIBLE = 5.0
"""A fall in the log density beyond which lies under 1% of the probability."""
MAX_POINTS = 400
SUBDIVISIONS = 9


@dataclass(frozen=True, eq=False)
class Grid:
    weights: Floats
    """Of the points that matter. They sum to 1."""
    moments: list[Moments]
    fine_points: Floats
    """A finer grid of (log σ, logit φ), for the limits of σ and φ."""
    fine_weights: Floats
    problem: str


def explore(model: Model, peak: Peak) -> Grid:
    axes = SPACING * peak.axes
    units = np.vstack([np.eye(model.dimensions, dtype=int), -np.eye(model.dimensions, dtype=int)])
    heights: dict[tuple[int, ...], float] = {}
    moments: dict[tuple[int, ...], Moments] = {}
    waiting = [(0.0, (0,) * model.dimensions)]
    best, problem = -np.inf, ""
    while waiting:
        cell = heappop(waiting)[1]
        if cell in heights:
            continue
        if len(heights) == MAX_POINTS:
            problem = "the counts leave the size of the area effects too uncertain to average over"
            break
        height = heights[cell] = model.log_density(peak.point + axes @ cell)
        best = max(best, height)
        if height > best - NEGLIGIBLE:
            if not model.converged:
                problem = "the estimates of the risks did not settle"
            moments[cell] = model.moments()
            for neighbour in (cell + units).tolist():
                heappush(waiting, (-height, tuple(neighbour)))
    kept = [cell for cell in moments if heights[cell] > best - NEGLIGIBLE]
    cells, weights = _refine(
        np.array(list(heights), dtype=float), np.array([*heights.values()]) - best
    )
    return Grid(
        softmax([heights[cell] for cell in kept]),
        [moments[cell] for cell in kept],
        peak.point + cells @ axes.T,
        weights,
        problem,
    )


def _refine(cells: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Points within the cells, and their weights. The interpolation is exact for a normal."""
    shifts = np.arange(SUBDIVISIONS**2 if cells.shape[1] == 1 else SUBDIVISIONS) + 0.5
    offsets = np.array(list(product(shifts / len(shifts) - 0.5, repeat=cells.shape[1])))
    fine = (cells[:, None, :] + offsets).reshape(-1, cells.shape[1])
    # A very steep fall at the edge would make the interpolant swing inside.
    floored = np.maximum(heights, -8 * NEGLIGIBLE)
    degree = 2 if len(cells) > 5 or cells.shape[1] == 1 else 1
    return fine, softmax(RBFInterpolator(cells, floored, kernel="cubic", degree=degree)(fine))
