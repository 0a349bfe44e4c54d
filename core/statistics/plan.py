"""How many permutations a test gets, and when it may stop."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Integers
from ..settings.explore import MAX_PERMUTATIONS, MoranSettings
from ..weights.kernel import SymmetricKernel
from ..weights.matrix import Weights
from .corrections import needed_permutations
from .tally import Tally

USUAL_PERMUTATIONS = 9_999
# Work is in units of roughly a nanosecond, but never measured, so that results are repeatable.
USUAL_WORK, MAX_WORK = 4e9, 6e10
ROUND_COUNTS = [lead * 10**power - 1 for power in range(3, 8) for lead in (1, 2, 5)]


@dataclass(frozen=True)
class PermutationPlan:
    """How many permutations the global test gets, and the most that an area gets."""

    overall: int
    local: int
    sequential: bool = False
    """Whether, after the first `overall` permutations, only the undecided areas go on."""

    def batches(self, size: int, tally: Tally) -> Iterator[tuple[int, int, Integers]]:
        """The permutations done, the number to do next, and the areas to count them for."""
        done, rows = 0, np.arange(len(tally.observed))
        while done < self.local and len(rows):
            end = self.overall if self.sequential and done < self.overall else self.local
            count = min(size, end - done)
            yield done, count, rows
            done += count
            if self.sequential and done >= self.overall:
                rows = tally.undecided(rows)


def permutation_plan(
    weights: Weights, settings: MoranSettings, differences: bool = False
) -> PermutationPlan:
    """`differences` is for Geary's sums, which take more work."""
    local = _local_permutations(weights, settings, differences)
    if not settings.sequential:
        # The global test needs few, and gets more only where it can share those of the areas.
        few = USUAL_PERMUTATIONS if len(weights) <= 5000 else ROUND_COUNTS[0]
        return PermutationPlan(
            local if equal_neighbours(weights) is None else min(few, local), local
        )
    overall = max(ROUND_COUNTS[0], needed_permutations(1, "none", settings.level))
    return PermutationPlan(min(overall, local), local, sequential=True)


def _local_permutations(weights: Weights, settings: MoranSettings, differences: bool) -> int:
    """The user's number, or as many as let a lone area pass, within a bound on the work."""
    if settings.permutations is not None:
        return settings.permutations
    # "None" gets the false discovery rate's number, so that the p-values stay the same.
    needed = needed_permutations(int((~weights.islands).sum()), "fdr", settings.level)
    work = _work_per_permutation(weights) + (5 * len(weights) if differences else 0)
    if settings.correction != "bonferroni" or needed * work > MAX_WORK:
        needed = min(needed, _round_count_within(USUAL_WORK / work))
    fewest = min(USUAL_PERMUTATIONS, _round_count_within(MAX_WORK / work))
    return min(max(needed, fewest), MAX_PERMUTATIONS)


def _round_count_within(most: float) -> int:
    return max([ROUND_COUNTS[0], *(count for count in ROUND_COUNTS if count <= most)])


def _work_per_permutation(weights: Weights) -> float:
    size = len(weights)
    if isinstance(weights.raw, SymmetricKernel):
        return 30 * size + 0.02 * size**2
    counts = equal_neighbours(weights)
    return 40 * size + weights.raw.nnz if counts is None else 60 * (int(counts.max()) + 1)


def equal_neighbours(weights: Weights) -> Integers | None:
    """Each area's number of neighbours, if they are few and weigh the same; else None."""
    raw = weights.raw
    if isinstance(raw, SymmetricKernel):
        return None
    counts = np.diff(raw.indptr).astype(np.intp)
    firsts = np.repeat(raw.data[raw.indptr[:-1][counts > 0]], counts[counts > 0])
    # With more, most draws would name some area twice and have to be made again.
    few = (counts.max() + 1) ** 2 <= 2 * len(weights)
    return counts if few and (raw.data == firsts).all() else None
