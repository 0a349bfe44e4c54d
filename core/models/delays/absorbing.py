"""Weighted least squares with the controls absorbed, for all areas at once.

The normal equations are block diagonal by area, with a border of common effects and columns. An
area's runs are eliminated first, as their block is diagonal, and then its calendar months. What is
left adds up over areas, so leaving out a region is a subtraction. So is leaving out a stretch of
time, if it is done before the elimination.

Shapes: n areas, T times, p columns, a runs, b calendar months and c common effects. The last of
the p + 1 columns of any sum is the working residual's.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...base.arrays import Floats, Integers
from ...base.cache import cached_property
from ...base.progress import tick
from .controls import Controls, starts

RIDGE = 1e-9
_CELLS_AT_ONCE = 400_000


class _GroupSums(NamedTuple):
    run_weights: Floats  # (n, a)
    runs: Floats  # (n, a, b + c + p + 1)
    months: Floats  # (n, b, b + c + p + 1)
    border: Floats  # (c + p + 1, c + p + 1)


class _Eliminated(NamedTuple):
    border: Floats
    runs: Floats
    """What each later unknown takes from the runs' effects; `months` likewise."""
    months: Floats


def _row_products(left: sparse.csr_array, right: sparse.csr_array) -> sparse.csr_array:
    """Each column of `left` times each of `right`. Each has as many entries in every row."""
    rows, width = left.shape[0], right.shape[1]
    shape_left, shape_right = (rows, left.nnz // rows, 1), (rows, 1, right.nnz // rows)
    columns = left.indices.reshape(shape_left) * width + right.indices.reshape(shape_right)
    values = left.data.reshape(shape_left) * right.data.reshape(shape_right)
    pointers = np.arange(rows + 1) * values[0].size
    return sparse.csr_array(
        (values.ravel(), columns.ravel(), pointers), (rows, left.shape[1] * width)
    )


class _Stretch:
    """Sums over some consecutive times."""

    def __init__(self, controls: Controls, times: slice) -> None:
        self.times, self.n_runs = times, controls.runs[-1] + 1
        runs, common = controls.runs[times], controls.common[times]
        self.starts, self.runs = starts(runs), slice(runs[0], runs[-1] + 1)
        self.months = controls.months[times]
        months = sparse.csr_array(self.months)
        in_run = sparse.csr_array((np.ones(len(runs)), runs - runs[0], np.arange(len(runs) + 1)))
        later = sparse.hstack([months, common], format="csr")
        self.run_pairs = _row_products(in_run, later).T
        self.month_pairs = _row_products(months, later).T
        self.common, self.common_pairs = common.T, _row_products(common, common).T

    def sums(self, columns: Floats, weights: Floats, scores: Floats) -> _GroupSums:
        columns, weights = columns[:, :, self.times], weights[:, self.times]
        (n, p, length), b, c = columns.shape, self.months.shape[1], self.common.shape[0]
        weighted = np.empty((n, p + 1, length))
        np.multiply(columns, weights[:, None], out=weighted[:, :p])
        weighted[:, p] = scores[:, self.times]
        by_time = np.ascontiguousarray(weights.T)

        run_weights, runs = np.zeros((n, self.n_runs)), np.zeros((n, self.n_runs, b + c + p + 1))
        run_weights[:, self.runs] = np.add.reduceat(weights, self.starts, axis=1)
        pairs = (self.run_pairs @ by_time).T.reshape(n, len(self.starts), b + c)
        runs[:, self.runs, : b + c] = pairs
        runs[:, self.runs, b + c :] = np.add.reduceat(weighted, self.starts, axis=2).mT

        months = np.empty((n, b, b + c + p + 1))
        months[:, :, : b + c] = (self.month_pairs @ by_time).T.reshape(n, b, b + c)
        months[:, :, b + c :] = (weighted.reshape(-1, length) @ self.months).reshape(n, p + 1, b).mT

        border = np.zeros((c + p + 1, c + p + 1))
        border[c:, c:-1] = (weighted @ columns.mT).sum(axis=0)
        border[c:-1, -1] = border[-1, c:-1]
        if c:
            border[:c, :c] = (self.common_pairs @ by_time.sum(axis=1)).reshape(c, c)
            border[:c, c:] = self.common @ weighted.sum(axis=0).T
            border[c:, :c] = border[:c, c:].T
        return _GroupSums(run_weights, runs, months, border)


def _eliminate(sums: _GroupSums) -> _Eliminated:
    b, size = sums.months.shape[1], len(sums.border)
    runs = sums.runs / np.where(sums.run_weights > 0, sums.run_weights, np.inf)[:, :, None]
    border = sums.border - (
        sums.runs[:, :, b:].reshape(-1, size).T @ runs[:, :, b:].reshape(-1, size)
    )
    if not b:
        return _Eliminated(border, runs, sums.months)
    left = sums.months - sums.runs[:, :, :b].mT @ runs
    diagonal = np.arange(b)
    weights = sums.months[:, diagonal, diagonal]
    left[:, diagonal, diagonal] += _ridge(weights + 1e-4 * weights.max(axis=1, keepdims=True))
    months: Any = np.linalg.solve(left[:, :, :b], left[:, :, b:])
    border -= left[:, :, b:].reshape(-1, size).T @ months.reshape(-1, size)
    return _Eliminated(border, runs, months)


def _ridge(diagonal: Floats) -> Floats:
    """It settles the effects that the data leave open. An empty group gets an effect of 0."""
    return RIDGE * diagonal + (diagonal == 0)


@dataclass(frozen=True, eq=False)
class Absorbed:
    """The normal equations of the columns alone."""

    information: Floats
    score: Floats
    common: Floats
    """The common effects of each column, and of the residual."""


class Absorber:
    """`columns` are (n, p, T); `weights` and `scores`, their product with the residual, (n, T)."""

    def __init__(self, controls: Controls) -> None:
        self.controls = controls
        self._whole = _Stretch(controls, slice(None))

    @cached_property
    def _blocks(self) -> list[_Stretch]:
        return [_Stretch(self.controls, block) for block in self.controls.blocks]

    def _chunks(self, columns: Floats) -> Iterator[slice]:
        n, p, length = columns.shape
        size = max(1, _CELLS_AT_ONCE // ((p + 1) * length))
        for start in range(0, n, size):
            tick(min(size, n - start) / n)
            yield slice(start, start + size)

    def _common_ridge(self, weights: Floats) -> Floats:
        return np.diag(_ridge(self.controls.common.power(2).T @ weights.sum(axis=0)))

    def _absorbed(self, border: Floats, ridge: Floats) -> Absorbed:
        c = len(ridge)
        common: Any = np.linalg.solve(border[:c, :c] + ridge, border[:c, c:])
        left = border[c:, c:] - border[c:, :c] @ common
        return Absorbed(left[:-1, :-1], left[:-1, -1], common)

    def _solve(
        self, columns: Floats, weights: Floats, scores: Floats
    ) -> tuple[Absorbed, list[tuple[slice, Floats, Floats]]]:
        parts, border = [], np.zeros(())
        for areas in self._chunks(columns):
            part = _eliminate(self._whole.sums(columns[areas], weights[areas], scores[areas]))
            parts.append((areas, part.runs, part.months))
            border = border + part.border
        return self._absorbed(border, self._common_ridge(weights)), parts

    def information(self, columns: Floats, weights: Floats) -> Floats:
        return self._solve(columns, weights, np.zeros_like(weights))[0].information

    def step(self, columns: Floats, weights: Floats, scores: Floats) -> tuple[Floats, Floats]:
        """The residual regressed on columns and controls: coefficients and fitted values."""
        absorbed, parts = self._solve(columns, weights, scores)
        coefficients: Any = np.linalg.solve(absorbed.information, absorbed.score)
        remainder = np.append(-coefficients, 1.0)
        common = absorbed.common @ remainder
        remainder = np.concatenate([-common, remainder])
        fitted = coefficients @ columns + self.controls.common @ common
        b = self.controls.months.shape[1]
        for areas, by_run, by_month in parts:
            months = by_month @ remainder
            runs = by_run[:, :, b:] @ remainder - (by_run[:, :, :b] @ months[:, :, None])[:, :, 0]
            fitted[areas] += runs[:, self.controls.runs] + months @ self.controls.months.T
        return coefficients, fitted

    def residual(self, values: Floats, weights: Floats) -> Floats:
        """The values less what the controls account for."""
        no_columns = np.empty((len(values), 0, values.shape[1]))
        return values - self.step(no_columns, weights, weights * values)[1]

    def without_each_block(
        self, columns: Floats, weights: Floats, scores: Floats
    ) -> list[Absorbed]:
        borders = [np.zeros(())] * len(self._blocks)
        for areas in self._chunks(columns):
            parts = [b.sums(columns[areas], weights[areas], scores[areas]) for b in self._blocks]
            whole = [sum(terms) for terms in zip(*parts, strict=True)]
            for number, part in enumerate(parts):
                rest = _GroupSums(*map(np.subtract, whole, part))
                borders[number] = borders[number] + _eliminate(rest).border
        ridge = self._common_ridge(weights)
        return [self._absorbed(border, ridge) for border in borders]

    def without_each_region(
        self, columns: Floats, weights: Floats, scores: Floats, regions: list[Integers]
    ) -> tuple[Absorbed, list[Absorbed]]:
        """With all regions, and without each."""
        borders = []
        for areas in regions:
            tick(1 / len(regions))
            sums = self._whole.sums(columns[areas], weights[areas], scores[areas])
            borders.append(_eliminate(sums).border)
        whole, ridge = sum(borders[1:], borders[0]), self._common_ridge(weights)
        return self._absorbed(whole, ridge), [self._absorbed(whole - b, ridge) for b in borders]
