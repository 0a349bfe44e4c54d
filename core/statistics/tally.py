"""From counts of permutations to two-sided p-values."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats


@dataclass
class Tally:
    """Counts of permutations at or above, and at or below, each observed number."""

    observed: Floats
    tolerance: float
    """Numbers this close are ties, and count on both sides."""

    def __post_init__(self) -> None:
        self.low, self.high = self.observed - self.tolerance, self.observed + self.tolerance
        self.above = np.zeros(len(self.observed), dtype=np.int64)
        self.below = np.zeros(len(self.observed), dtype=np.int64)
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
