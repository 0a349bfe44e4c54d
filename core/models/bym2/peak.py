"""The highest point of a smooth density in one or two dimensions, with few evaluations."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats

MAX_SPREAD = 0.9
MAX_MOVE = 1.0
PROBE = 0.7


@dataclass(frozen=True, eq=False)
class Peak:
    point: Floats
    axes: Floats
    """Columns of one standard deviation each, along which the density is uncorrelated."""


def find_peak(log_density: Callable[[Floats], float], start: Peak, steps: int = 15) -> Peak:
    """Newton's method with differences over most of a standard deviation.

    It ends having evaluated the point it returns, which is within about half a standard
    deviation of the highest. That is enough to centre a grid on.
    """
    point, axes = start.point, start.axes
    height = log_density(point)
    for _ in range(steps):
        probes = PROBE * axes.T
        ahead = np.array([log_density(point + probe) for probe in probes]) - height
        behind = np.array([log_density(point - probe) for probe in probes]) - height
        curvature = np.diag(-ahead - behind)
        if len(point) == 2:
            both = log_density(point + probes.sum(axis=0)) - height
            curvature[0, 1] = curvature[1, 0] = ahead.sum() - both
        inverse = np.linalg.inv(probes)
        values, vectors = np.linalg.eigh(inverse @ curvature @ inverse.T)
        slopes = vectors.T @ inverse @ (ahead - behind) / 2
        axes = vectors / np.sqrt(np.maximum(np.abs(values), MAX_SPREAD**-2))
        moves = np.clip(slopes / np.maximum(np.abs(values), 0.05), -MAX_MOVE, MAX_MOVE)
        for share in (1, 0.4, 0.1, 0):
            trial = point + share * vectors @ moves
            if (reached := log_density(trial)) > height:
                break
        gain, point, height = reached - height, trial, reached
        if gain < 0.3:
            break
    return Peak(point, axes)
