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
from .tally import Tally

ERROR_BOUND = 32 * float(np.finfo(np.float32).eps)
"""A generous bound on a product's error, relative to the lengths of its two vectors."""
MAX_CLOSE_CALLS = 1 / 500


class QuickDense:
    """A dense W in single precision, which tallies batches of permutations of `z`."""

    def __init__(self, z: Floats, weights: Weights, kernel: SymmetricKernel) -> None:
        self._z, self._weights, self._kernel = z, weights, kernel
        scale = weights.row_scale[:, None]
        self._single = np.empty((len(z), len(z)), dtype=np.float32)
        for start, stop, panel in kernel.panels():
            self._single[start:stop, start:] = panel * scale[start:stop]
            self._single[start:, start:stop] = panel.T * scale[start:]
        lengths = np.sqrt(np.einsum("ij,ij->i", self._single, self._single))
        self._error_bounds = lengths * np.float32(ERROR_BOUND * np.linalg.norm(z))

    def add(self, places: Integers, overall: Tally, lags: Tally) -> bool:
        """Count a batch, in which row b moves value i to `places[b, i]`.

        Where ties make close calls common, nothing is counted and the answer is False.
        """
        size, margin = len(self._z), self._error_bounds + np.float32(2 * lags.tolerance)
        compare = partial(self._compare, lags.observed.astype(np.float32), margin)
        with thread_pool() as pool:
            parts = pool.map(compare, np.array_split(places, THREADS))
            above, below, sums = map(np.concatenate, zip(*parts, strict=True))
        close = np.flatnonzero(above == below)
        if len(close) > MAX_CLOSE_CALLS * above.size:
            return False

        lags.above += np.count_nonzero(above, axis=0)
        lags.below += np.count_nonzero(below, axis=0)
        lags.permutations += len(places)
        for permutation, area in zip(*np.divmod(close, size), strict=True):
            lag = self._exact_lag(area, places[permutation])
            lags.above[area] += lag >= lags.low[area]
            lags.below[area] += lag <= lags.high[area]

        near = np.abs(sums - overall.observed) <= np.linalg.norm(margin) * np.sqrt(size)
        if near.any():
            shuffled = permuted_values(self._z, places[near]).T
            sums[near] = (shuffled * self._weights.lag(shuffled)).sum(axis=0)
        overall.add(sums[None, :])
        return True

    def _compare(
        self, observed: np.ndarray, margin: np.ndarray, places: Integers
    ) -> tuple[Mask, Mask, Floats]:
        """Which lags are surely above the observed ones, which surely below, and each z'Wz."""
        z, size = self._z.astype(np.float32), len(self._z)
        permuted = permuted_values(z, places)
        excess = permuted @ self._single.T
        sums = np.einsum("ij,ij->i", permuted, excess, dtype=np.float64)
        permuted -= z
        # Taken area by area, so that each row of W is fetched from memory once.
        cells = np.add(places.T, size * np.arange(size)[:, None], order="C")
        permuted *= self._single.take(cells).T
        excess += permuted
        excess -= observed
        return excess > margin, excess < -margin, sums

    def _exact_lag(self, area: int, place: Integers) -> float:
        values = permuted_values(self._z, place[None, :])[0]
        values[place[area]] = values[area]
        total = 0.0
        for start, stop, panel in self._kernel.panels():
            if area < stop:
                total += float(panel[area - start] @ values[start:])
                break
            total += float(panel[:, area - start] @ values[start:stop])
        return total * self._weights.row_scale[area]


def permuted_values(values: np.ndarray, places: Integers) -> np.ndarray:
    """A row for each row b of `places`, in which value i is moved to `places[b, i]`."""
    permuted = np.empty(places.shape, dtype=values.dtype)
    for row, place in zip(permuted, places, strict=True):
        row[place] = values
    return permuted
