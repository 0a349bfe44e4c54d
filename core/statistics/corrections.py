"""Corrections for testing every area, and the number of permutations that they need."""

import math

import numpy as np

from ..base.arrays import Floats
from ..settings.explore import Correction

CORRECTION_NAMES: dict[Correction, str] = {
    "fdr": "False discovery rate",
    "bonferroni": "Bonferroni",
    "none": "None",
}


def adjusted(p: Floats, correction: Correction) -> Floats:
    """P-values to compare with the level. NaN stands for no test, and is not counted."""
    tested = np.flatnonzero(np.isfinite(p))
    result = p.copy()
    if correction == "bonferroni":
        result *= len(tested)
    elif correction == "fdr":
        from scipy.stats import false_discovery_control

        result[tested] = false_discovery_control(p[tested])
    return np.minimum(result, 1.0)


def needed_permutations(tests: int, correction: Correction, level: float) -> int:
    """A round number of permutations whose smallest p-value lets one area pass on its own."""
    exact = math.ceil(2 * (1 if correction == "none" else tests) / level)
    step = 10 ** max(0, len(str(exact)) - 2)
    return math.ceil(exact / step) * step - 1


def areas_needed(tests: int, permutations: int, level: float) -> int:
    """How many areas must reach the smallest p-value for the false discovery rate to pass any."""
    return math.ceil(round(2 * tests / (level * (permutations + 1)), 9))
