"""From counts of permutations to two-sided p-values."""

import numpy as np

from ..base.arrays import Floats


class Tally:
    """Counts of permutations at or above, and at or below, each observed number.

    A number within `tolerance` of the observed one is a tie, and counts on both sides.
    """

    def __init__(self, observed: Floats, tolerance: float) -> None:
        self.observed, self.tolerance = observed, tolerance
        self.low, self.high = observed - tolerance, observed + tolerance
        self.above = np.zeros(len(observed), dtype=np.int64)
        self.below = np.zeros(len(observed), dtype=np.int64)
        self.permutations = 0

    def add(self, simulated: Floats) -> None:
        """Count a row of simulated numbers for each observed one."""
        self.above += np.count_nonzero(simulated >= self.low[:, None], axis=1)
        self.below += np.count_nonzero(simulated <= self.high[:, None], axis=1)
        self.permutations += simulated.shape[1]

    @property
    def p(self) -> Floats:
        rarer = np.minimum(self.above, self.below)
        return np.minimum(1.0, 2 * (rarer + 1) / (self.permutations + 1))
