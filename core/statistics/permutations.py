"""Permutation tests: how often chance gives a sum as high or low as the observed one.

`shuffle_all` and `draw_neighbours` add to a test's tallies, and yield the share done before each
batch.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, Integers
from ..weights.kernel import SymmetricKernel
from ..weights.matrix import Weights
from .permutation_test import PermutationTest
from .plan import PermutationPlan
from .quick_dense import QuickDense, permuted_values

BATCH_CELLS, QUICK_CELLS = 750_000, 4_000_000
QUICK_AREAS = 10_000
"""Up to this size a dense W is unpacked in single precision: 400 MB at most."""


def shuffle_all(
    test: PermutationTest, plan: PermutationPlan, rng: np.random.Generator, local: bool = True
) -> Iterator[float]:
    """Tally the global sum, and the local ones, over permutations of all the values.

    That takes one product with W a batch. Swapping an area's own value back into place makes a
    permutation conditional for that area, and changes its lag by a single term.
    """
    size, raw = len(test.z), test.weights.raw
    is_quick = isinstance(raw, SymmetricKernel) and size <= QUICK_AREAS
    quick = QuickDense(test, raw) if is_quick else None
    # A product with a dense W is only efficient on many columns at once.
    fewest = min(1000, QUICK_CELLS // size) if is_quick else 125 if test.weights.is_dense else 8
    for done, count, rows in plan.batches(max(fewest, BATCH_CELLS // size), test.local):
        yield done / plan.local
        places = np.tile(np.arange(size), (count, 1))
        rng.permuted(places, axis=1, out=places)
        if quick and quick.add(places, rows, done < plan.overall):
            continue
        quick = None
        sums = np.zeros((len(rows) if local else 0, count))
        for number, (values, factor) in enumerate(test.terms if local else test.terms[:1]):
            shuffled = np.ascontiguousarray(permuted_values(values, places).T)
            lag = _lag_of_rows(test.weights, shuffled, rows)
            if number == 0 and done < plan.overall:
                test.overall.add(test.global_sums(shuffled.T, lag.T)[None])
            # A part of the areas at a time, since a large dense W leaves little memory.
            for part in np.array_split(np.arange(len(sums)), 1 + sums.size // BATCH_CELLS):
                if len(areas := rows[part]):
                    own_rows = np.repeat(areas[:, None], count, axis=1)
                    swapped = test.weights.entries(own_rows, np.ascontiguousarray(places.T[areas]))
                    swapped *= shuffled[areas] - values[areas, None]
                    sums[part] += factor[areas, None] * (lag[part] + swapped)
        if local:
            test.local.add(sums, rows)


def _lag_of_rows(weights: Weights, values: Floats, rows: Integers) -> Floats:
    if len(rows) == len(weights):
        return weights.lag(values)
    if isinstance(weights.raw, SymmetricKernel):
        return weights.lag(values)[rows]
    return weights.raw[rows] @ values * weights.row_scale[rows, None]


def draw_neighbours(
    test: PermutationTest, plan: PermutationPlan, rng: np.random.Generator, counts: Integers
) -> Iterator[float]:
    """Tally each area's sum where its k neighbours weigh the same, without shuffling the map.

    A lag is then the mean of k other values. All areas share one random sequence a permutation:
    each takes the first k, and the next one in place of itself if it is among them.
    """
    tally, size, width = test.local, len(test.z), int(counts.max()) + 1
    batch = 2000 if test.differences else BATCH_CELLS // width
    for done, count, rows in plan.batches(batch, tally):
        yield done / plan.local
        draws = _distinct_draws(rng, size, count, width)
        running = [np.cumsum(values[draws], axis=1) for values, _ in test.terms]
        wanted = np.zeros(size, dtype=np.intp)
        wanted[rows] = counts[rows]
        for k in np.unique(wanted[wanted > 0]):
            _count_means(
                test, [sums[:, k - 1] / k for sums in running], np.flatnonzero(wanted == k)
            )

        draw, position = np.nonzero(wanted[draws] > np.arange(width))
        drawn_areas = draws[draw, position]
        k, (counted, correct) = counts[drawn_areas], np.zeros((2, len(drawn_areas)))
        for (values, factor), sums in zip(test.terms, running, strict=True):
            counted += factor[drawn_areas] * (sums[draw, k - 1] / k)
            correct += factor[drawn_areas] * ((sums[draw, k] - values[drawn_areas]) / k)
        low, high = tally.low[drawn_areas], tally.high[drawn_areas]
        tally.above += _totals(drawn_areas, correct >= low, counted >= low, size)
        tally.below += _totals(drawn_areas, correct <= high, counted <= high, size)


def _count_means(test: PermutationTest, means: list[Floats], areas: Integers) -> None:
    """Tally the areas, given the mean of each term's drawn values in each permutation."""
    tally = test.local
    if test.differences:
        for part in np.array_split(areas, 1 + len(areas) * len(means[0]) // BATCH_CELLS):
            tally.add(test.terms[0][1][part, None] * means[0] + means[1], part)
        return
    # Lags don't depend on the area, so one sorted list serves all, at a cost independent of n.
    lags = np.sort(means[0])
    tally.above[areas] += len(lags) - np.searchsorted(lags, tally.low[areas], side="left")
    tally.below[areas] += np.searchsorted(lags, tally.high[areas], side="right")
    tally.permutations[areas] += len(lags)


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
