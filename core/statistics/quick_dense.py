"""Permutations with a dense W at twice the speed, and with the same counts.

Single precision is enough to tell whether a simulated number is above or below the observed one,
except in close calls. Those are computed again in double precision.
"""

from functools import partial

import numpy as np

from ..base.arrays import Floats, Integers, Mask
from ..base.threads import THREADS, thread_pool
from ..weights.kernel import SymmetricKernel
from ..weights.matrix import Weights
from .permutation_test import PermutationTest

ERROR_BOUND = 32 * float(np.finfo(np.float32).eps)
"""A generous bound on a product's error, relative to the lengths of its two vectors."""
MAX_CLOSE_CALLS = 1 / 500
MAX_KEPT = 4000
"""Up to this size the single-precision W, 64 MB at most, is kept for the next variable."""


class QuickDense:
    """A dense W in single precision, which adds batches of permutations to a test."""

    def __init__(self, test: PermutationTest, kernel: SymmetricKernel) -> None:
        self._test, self._kernel = test, kernel
        is_small = kernel.size <= MAX_KEPT
        self._single, lengths = (
            test.weights.cached(_unpacked) if is_small else _unpacked(test.weights)
        )
        sizes = sum(np.abs(factor) * np.linalg.norm(values) for values, factor in test.terms)
        margins = lengths * ERROR_BOUND * sizes + 2 * test.local.tolerance
        self._margins = margins.astype(np.float32)

    def add(self, places: Integers, rows: Integers, overall: bool) -> bool:
        """Count a batch, in which row b moves value i to `places[b, i]`, for the areas at `rows`.

        With `overall`, which needs every area, the global sums are counted too. Where ties make
        close calls common, nothing is counted and the answer is False.
        """
        test, tally = self._test, self._test.local
        single = self._single if len(rows) == len(self._single) else self._single[rows]
        with thread_pool() as pool:
            compare = partial(self._compare, single, rows, overall)
            parts = pool.map(compare, np.array_split(places, THREADS))
            above, below, sums = map(np.concatenate, zip(*parts, strict=True))
        close = np.flatnonzero(above == below)
        if len(close) > MAX_CLOSE_CALLS * len(places) * len(self._single):
            return False

        tally.above[rows] += np.count_nonzero(above, axis=0)
        tally.below[rows] += np.count_nonzero(below, axis=0)
        tally.permutations[rows] += len(places)
        for permutation, area in zip(close // len(rows), rows[close % len(rows)], strict=True):
            exact = self._exact_sum(area, places[permutation])
            tally.above[area] += exact >= tally.low[area]
            tally.below[area] += exact <= tally.high[area]

        if overall:
            margin = np.linalg.norm(self._margins) * np.sqrt(len(rows))
            if (near := np.abs(sums - test.overall.observed) <= margin).any():
                shuffled = permuted_values(test.z, places[near])
                sums[near] = test.global_sums(shuffled, test.weights.lag(shuffled.T).T)
            test.overall.add(sums[None, :])
        return True

    def _compare(
        self, single: np.ndarray, rows: Integers, overall: bool, places: Integers
    ) -> tuple[Mask, Mask, Floats]:
        """Which local sums are surely above the observed ones, which below, and the global sums."""
        test, sums = self._test, np.empty(0)
        # Taken area by area, so that each row of W is fetched from memory once.
        starts = single.shape[1] * np.arange(len(rows))[:, None]
        swapped = single.take(np.add(places.take(rows, axis=1).T, starts, order="C")).T
        excess = np.tile(-test.local.observed[rows].astype(np.float32), (len(places), 1))
        for number, (values, factor) in enumerate(test.terms):
            permuted = permuted_values(values.astype(np.float32), places)
            lag = permuted @ single.T
            if overall and number == 0:
                sums = test.global_sums(permuted, lag)
            change = permuted.take(rows, axis=1)
            change -= values[rows].astype(np.float32)
            change *= swapped
            lag += change
            lag *= factor[rows].astype(np.float32)
            excess += lag
        return excess > self._margins[rows], excess < -self._margins[rows], sums

    def _exact_sum(self, area: int, place: Integers) -> float:
        values = np.empty(len(place))
        values[place] = sum(factor[area] * term for term, factor in self._test.terms)
        values[place[area]] = values[area]
        total = 0.0
        for start, stop, panel in self._kernel.panels():
            if area < stop:
                total += float(panel[area - start] @ values[start:])
                break
            total += float(panel[:, area - start] @ values[start:stop])
        return total * self._test.weights.row_scale[area]


def _unpacked(weights: Weights) -> tuple[np.ndarray, np.ndarray]:
    """A dense W as a square array in single precision, and the lengths of its rows."""
    assert isinstance(weights.raw, SymmetricKernel)
    scale, single = weights.row_scale[:, None], np.empty((len(weights),) * 2, dtype=np.float32)
    for start, stop, panel in weights.raw.panels():
        single[start:stop, start:] = panel * scale[start:stop]
        single[start:, start:stop] = panel.T * scale[start:]
    return single, np.sqrt(np.einsum("ij,ij->i", single, single))


def permuted_values(values: np.ndarray, places: Integers) -> np.ndarray:
    """A row for each row b of `places`, in which value i is moved to `places[b, i]`."""
    permuted = np.empty(places.shape, dtype=values.dtype)
    for row, place in zip(permuted, places, strict=True):
        row[place] = values
    return permuted
