"""Where the effect is stronger: each area's departure from the common total, smoothed."""

from typing import NamedTuple

import numpy as np
import qdldl
from scipy import sparse
from scipy.sparse.csgraph import laplacian

from ...base.arrays import Floats
from ...base.progress import tick

_PENALTIES = 10 ** np.arange(-1.5, 3.1, 0.5)
# One standard error gave a false map in about one run in five.
_STANDARD_ERRORS = 2.0
# So did two with four years, whose scores share their controls. Fewer blocks must show more.
_ENOUGH_BLOCKS = 9


class Departures(NamedTuple):
    estimate: Floats
    without_each_block: Floats
    flattening: Floats
    """How far smoothing would move the estimate if it were the truth. No jackknife sees that."""


def departures(
    scores: Floats, information: Floats, neighbours: sparse.csr_array
) -> Departures | None:
    """None where areas are not seen to differ.

    `scores` and `information` have a row for each stretch and a column for each area. The penalty
    is the one that best predicts each stretch from the others.
    """
    g, h = scores.sum(axis=0), information.sum(axis=0)
    roughness = sparse.triu(laplacian(neighbours) + 0.001 * sparse.eye_array(len(h)), format="csc")
    roughness.sort_indices()
    system, diagonal = roughness.copy(), roughness.indptr[1:] - 1
    solver = qdldl.Solver(system, upper=True)

    def smooth(g: Floats, h: Floats, penalty: float) -> Floats:
        system.data = penalty * roughness.data
        system.data[diagonal] += h
        solver.update(system, upper=True)
        departure = solver.solve(g)
        return departure - departure @ h / h.sum()

    trials = []
    for penalty in h.mean() * _PENALTIES:
        tick(0.1)
        rest = zip(g - scores, h - information, strict=True)
        without = np.array([smooth(*sums, penalty) for sums in rest])
        gains = (2 * scores * without - information * without**2).sum(axis=1)
        trials.append((gains, penalty, without))
    gains, penalty, without = max(trials, key=lambda trial: trial[0].mean())
    needed = _STANDARD_ERRORS * max(1, _ENOUGH_BLOCKS / len(gains))
    if gains.mean() <= needed * gains.std(ddof=1) / np.sqrt(len(gains)):
        return None
    estimate = smooth(g, h, penalty)
    return Departures(estimate, without, np.abs(estimate - smooth(h * estimate, h, penalty)))
