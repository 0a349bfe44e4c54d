"""Corrections for testing every area, and the number of permutations that they need."""

import math

import numpy as np

from ..base.arrays import Floats
from ..settings.explore import MAX_PERMUTATIONS, Correction, MoranSettings
from ..weights.kernel import SymmetricKernel
from ..weights.matrix import Weights
from .permutations import equal_neighbours

CORRECTION_NAMES: dict[Correction, str] = {
    "fdr": "False discovery rate",
    "bonferroni": "Bonferroni",
    "none": "None",
}
USUAL_PERMUTATIONS = 9_999
# Work is in units of roughly a nanosecond, but never measured, so that results are repeatable.
USUAL_WORK, MAX_WORK = 4e9, 6e10
ROUND_COUNTS = [lead * 10**power - 1 for power in range(3, 8) for lead in (1, 2, 5)]


def adjusted(p: Floats, correction: Correction) -> Floats:
    """P-values to compare with the level. NaN stands for no test, and is not counted."""
    tested = np.flatnonzero(np.isfinite(p))
    result = p.copy()
    if correction == "bonferroni":
        result *= len(tested)
    elif correction == "fdr":
        # Benjamini and Hochberg's step-up rule.
        order = tested[np.argsort(-p[tested])]
        result[order] = np.minimum.accumulate(p[order] * len(order) / np.arange(len(order), 0, -1))
    return np.minimum(result, 1.0)


def needed_permutations(tests: int, correction: Correction, level: float) -> int:
    """A round number of permutations whose smallest p-value lets one area pass on its own."""
    exact = math.ceil(2 * (1 if correction == "none" else tests) / level)
    step = 10 ** max(0, len(str(exact)) - 2)
    return math.ceil(exact / step) * step - 1


def areas_needed(tests: int, permutations: int, level: float) -> int:
    """How many areas must reach the smallest p-value for the false discovery rate to pass any."""
    return math.ceil(round(2 * tests / (level * (permutations + 1)), 9))


def chosen_permutations(weights: Weights, settings: MoranSettings) -> int:
    """The user's number, or as many as let a lone area pass, within a bound on the work."""
    if settings.permutations is not None:
        return settings.permutations
    # "None" gets the false discovery rate's number, so that the p-values stay the same.
    needed = needed_permutations(int((~weights.islands).sum()), "fdr", settings.level)
    work = _work_per_permutation(weights)
    if settings.correction != "bonferroni" or needed * work > MAX_WORK:
        needed = min(needed, _round_count_within(USUAL_WORK / work))
    fewest = min(USUAL_PERMUTATIONS, _round_count_within(MAX_WORK / work))
    return min(max(needed, fewest), MAX_PERMUTATIONS)


def global_permutations(weights: Weights, local: int) -> int:
    """How many permutations global I gets when it cannot share the local tests'. It needs few."""
    return min(local, USUAL_PERMUTATIONS if len(weights) <= 5000 else ROUND_COUNTS[0])


def _round_count_within(most: float) -> int:
    return max([ROUND_COUNTS[0], *(count for count in ROUND_COUNTS if count <= most)])


def _work_per_permutation(weights: Weights) -> float:
    size = len(weights)
    if isinstance(weights.raw, SymmetricKernel):
        return 30 * size + 0.02 * size**2
    counts = equal_neighbours(weights)
    return 40 * size + weights.raw.nnz if counts is None else 60 * (int(counts.max()) + 1)
