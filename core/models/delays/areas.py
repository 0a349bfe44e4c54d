"""Where the effect is stronger: each area's departure from the common total, smoothed."""

from typing import NamedTuple

import numpy as np
import qdldl
from scipy import sparse, special
from scipy.sparse.csgraph import laplacian

from ...base.arrays import Floats
from ...base.progress import tick

_PENALTIES = 10 ** np.arange(-1.5, 3.1, 0.5)


class Sums(NamedTuple):
    """Each has a row for each block of time, and a column for each area."""

    scores: Floats
    information: Floats


class Departures(NamedTuple):
    estimate: Floats
    without_each_block: Floats
    flattening: Floats
    """How far smoothing would move the estimate if it were the truth. No jackknife sees that."""


def departures(blocks: Sums, apart: Sums, neighbours: sparse.csr_array) -> Departures | None:
    """None where areas are not seen to differ.

    The penalty is the one that best predicts each block from the times `apart` from it.
    """
    scores, information = blocks
    g, whole = scores.sum(axis=0), information.sum(axis=0)
    roughness = sparse.triu(laplacian(neighbours) + 0.001 * sparse.eye_array(len(g)), format="csc")
    roughness.sort_indices()
    system, diagonal = roughness.copy(), roughness.indptr[1:] - 1
    solver = qdldl.Solver(system, upper=True)

    def smooth(g: Floats, h: Floats, penalty: float) -> Floats:
        system.data = penalty * roughness.data
        system.data[diagonal] += h
        solver.update(system, upper=True)
        departure = solver.solve(g)
        return departure - departure @ whole / whole.sum()

    def smooth_each(sums: Sums, penalty: float) -> Floats:
        tick(0.1)
        return np.array([smooth(*one, penalty) for one in zip(*sums, strict=True)])

    trials = []
    for penalty in whole.mean() * _PENALTIES:
        predicted = smooth_each(apart, penalty)
        trials.append(((2 * scores * predicted - information * predicted**2).sum(axis=1), penalty))
    gains, penalty = max(trials, key=lambda trial: trial[0].mean())
    needed = special.stdtrit(len(gains) - 1, 0.975) * gains.std(ddof=1) / np.sqrt(len(gains))
    if gains.mean() <= needed:
        return None
    estimate = smooth(g, whole, penalty)
    without = smooth_each(Sums(g - scores, whole - information), penalty)
    flattening = np.abs(estimate - smooth(whole * estimate, whole, penalty))
    return Departures(estimate, without, flattening)
