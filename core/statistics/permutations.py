"""Permutation tests: how often chance gives a spatial lag as high or low as the observed one.

`shuffle_all` and `draw_neighbours` add to tallies, and yield the share done before each batch.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, Integers
from ..weights.kernel import SymmetricKernel
from ..weights.matrix import Weights
from .quick_dense import QuickDense, permuted_values
from .tally import Tally

BATCH_CELLS, QUICK_CELLS = 750_000, 4_000_000
QUICK_AREAS = 10_000
"""Up to this size a dense W is unpacked in single precision: 400 MB at most."""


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


def shuffle_all(
    z: Floats,
    weights: Weights,
    permutations: int,
    rng: np.random.Generator,
    overall: Tally,
    lags: Tally | None = None,
) -> Iterator[float]:
    """Tally z'Wz, and each area's lag, over permutations of all the values: one product a batch.

    Swapping an area's own value back into place makes a permutation conditional for that area,
    and changes its lag by a single term.
    """
    size, raw = len(z), weights.raw
    is_quick = isinstance(raw, SymmetricKernel) and size <= QUICK_AREAS
    quick = QuickDense(z, weights, raw) if is_quick else None
    rows = np.arange(size)
    # A product with a dense W is only efficient on many columns at once.
    fewest = min(1000, QUICK_CELLS // size) if is_quick else 125 if weights.is_dense else 8
    batch = max(fewest, BATCH_CELLS // size)
    for done in range(0, permutations, batch):
        yield done / permutations
        count = min(batch, permutations - done)
        places = np.tile(rows, (count, 1))
        rng.permuted(places, axis=1, out=places)
        if quick and lags and quick.add(places, overall, lags):
            continue
        quick = None
        shuffled = np.ascontiguousarray(permuted_values(z, places).T)
        lag = weights.lag(shuffled)
        overall.add(np.einsum("ij,ij->j", shuffled, lag)[None, :])
        if lags:
            # A part of the areas at a time, since a large dense W leaves little memory.
            for part in np.array_split(rows, 1 + lag.size // BATCH_CELLS):
                own_rows = np.repeat(part[:, None], count, axis=1)
                swapped = weights.entries(own_rows, np.ascontiguousarray(places.T[part]))
                lag[part] += swapped * (shuffled[part] - z[part, None])
            lags.add(lag)


def draw_neighbours(
    z: Floats, counts: Integers, permutations: int, rng: np.random.Generator, lags: Tally
) -> Iterator[float]:
    """Tally each area's lag where its k neighbours weigh the same, at a cost independent of n.

    Its lag is then the mean of k other values. All areas share one random sequence a permutation:
    each takes the first k, and the next one in place of itself if it is among them.
    """
    width = int(counts.max()) + 1
    groups = [(k, np.flatnonzero(counts == k)) for k in np.unique(counts[counts > 0])]
    batch = BATCH_CELLS // width
    for done in range(0, permutations, batch):
        yield done / permutations
        count = min(batch, permutations - done)
        draws = _distinct_draws(rng, len(z), count, width)
        sums = np.cumsum(z[draws], axis=1)
        for k, areas in groups:
            means = np.sort(sums[:, k - 1] / k)
            lags.above[areas] += count - np.searchsorted(means, lags.low[areas], side="left")
            lags.below[areas] += np.searchsorted(means, lags.high[areas], side="right")
        draw, position = np.nonzero(counts[draws] > np.arange(width))
        own = draws[draw, position]
        k = counts[own]
        counted, correct = sums[draw, k - 1] / k, (sums[draw, k] - z[own]) / k
        low, high = lags.low[own], lags.high[own]
        lags.above += _totals(own, correct >= low, counted >= low, len(z))
        lags.below += _totals(own, correct <= high, counted <= high, len(z))
        lags.permutations += count


def _totals(rows: Integers, gained: ArrayLike, lost: ArrayLike, size: int) -> Integers:
    change = np.subtract(gained, lost, dtype=float)
    return np.bincount(rows, change, minlength=size).astype(np.intp)


def _distinct_draws(rng: np.random.Generator, size: int, count: int, width: int) -> Integers:
    """`count` random samples of `width` positions below `size`, each without replacement."""
    draws = np.empty((count, width), dtype=np.intp)
    wanted = np.arange(count)
    while len(wanted):
        fresh = rng.integers(size, size=(len(wanted), width), dtype=np.int32)
        draws[wanted] = fresh
        fresh.sort(axis=1)
        wanted = wanted[(fresh[:, 1:] == fresh[:, :-1]).any(axis=1)]
    return draws
