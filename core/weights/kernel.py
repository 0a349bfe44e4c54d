"""A dense symmetric matrix that stores only its upper half."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.progress import Progress, silent, tick
from ..base.threads import thread_pool

PANEL_ROWS = 256
MAX_IN_SQUARE = 5000
"""Up to this size the panels lie in a square array, for BLAS's quicker symmetric product."""
FEW_COLUMNS, COLUMNS_PER_PASS = 4, 8
SHARED_ROWS = 8 * PANEL_ROWS
"""The rows of a large product that a thread takes at a time."""

Block = Callable[[slice, slice], Floats]
"""Gives a fresh array of the entries in some rows and columns."""


class SymmetricKernel:
    """Panels of rows, each from the diagonal rightwards. The diagonal itself is zero."""

    def __init__(self, size: int, block: Block, progress: Progress = silent) -> None:
        self.size = size
        self._square = np.zeros((size, size)) if size <= MAX_IN_SQUARE else None
        self._panels: list[Floats] = []
        for start in range(0, size, PANEL_ROWS):
            progress(1 - (1 - start / size) ** 2, "Computing the weight of every pair of areas")
            panel = block(slice(start, min(start + PANEL_ROWS, size)), slice(start, size))
            np.fill_diagonal(panel, 0.0)
            if self._square is None:
                self._panels.append(panel)
            else:
                self._square[start : start + len(panel), start:] = panel

    def panels(self) -> Iterator[tuple[int, int, Floats]]:
        for number, start in enumerate(range(0, self.size, PANEL_ROWS)):
            if self._square is None:
                panel = self._panels[number]
            else:
                panel = self._square[start : start + PANEL_ROWS, start:]
            yield start, start + len(panel), panel

    def product(self, values: Floats, squared: bool = False) -> Floats:
        """The matrix, or the matrix of its squared entries, times the values."""
        columns = values.size // self.size
        passes = max(1, columns / COLUMNS_PER_PASS)
        if self._square is not None:
            tick(passes)
            if columns <= FEW_COLUMNS and not squared:
                return _symmetric_product(self._square, values)
            return self._rows_product(values, squared, slice(0, self.size))
        starts = range(0, self.size, SHARED_ROWS)
        shares = [slice(start, min(start + SHARED_ROWS, self.size)) for start in starts]
        product = np.empty(values.shape)
        with thread_pool() as pool:
            parts = pool.map(partial(self._rows_product, values, squared), shares)
            for rows, part in zip(shares, parts, strict=True):
                product[rows] = part
                tick(passes / len(shares))
        return product

    __matmul__ = product

    def _rows_product(self, values: Floats, squared: bool, rows: slice) -> Floats:
        """Some whole panels' rows of the product. Left of the diagonal, earlier panels are read."""
        product = np.zeros(values[rows].shape)
        for start, stop, stored in self.panels():
            if start >= rows.stop:
                break
            if start >= rows.start:
                # For a result this short, only `dot` lets other threads run; but it copies a view.
                times = np.dot if stored.flags.c_contiguous else np.matmul
                factors = stored**2 if squared else stored
                product[start - rows.start : stop - rows.start] += times(factors, values[start:])
            first = max(stop, rows.start)
            above = stored[:, first - start : rows.stop - start]
            product[first - rows.start :] += (above**2 if squared else above).T @ values[start:stop]
        return product

    def entries(self, rows: Integers, columns: Integers) -> Floats:
        """The matrix entries at pairs of positions, given as two arrays of one shape."""
        low, high = np.minimum(rows, columns).ravel(), np.maximum(rows, columns).ravel()
        panel_numbers = (low // PANEL_ROWS).astype(np.uint16)
        by_panel = np.split(
            np.argsort(panel_numbers, kind="stable"), np.bincount(panel_numbers).cumsum()[:-1]
        )
        entries = np.empty(len(low))
        for (start, _, panel), inside in zip(self.panels(), by_panel, strict=False):
            entries[inside] = panel[low[inside] - start, high[inside] - start]
        return entries.reshape(rows.shape)

    def subset(self, kept: Integers) -> "SymmetricKernel":
        """The rows and columns at these increasing positions."""

        def block(rows: slice, columns: slice) -> Floats:
            wanted, across = kept[rows], kept[columns]
            taken = np.zeros((len(wanted), len(across)))
            for start, stop, panel in self.panels():
                inside = np.flatnonzero((wanted >= start) & (wanted < stop))
                if len(inside):
                    first = np.searchsorted(across, start)
                    taken[inside, first:] = panel[wanted[inside] - start][:, across[first:] - start]
            square = np.triu(taken[:, : len(wanted)])
            taken[:, : len(wanted)] = square + square.T
            return taken

        return SymmetricKernel(len(kept), block)

    def toarray(self) -> Floats:
        full = np.empty((self.size, self.size))
        for start, stop, panel in self.panels():
            full[start:stop, start:] = panel
            full[start:, start:stop] = panel.T
        return full


def _symmetric_product(upper: Floats, values: Floats) -> Floats:
    """The product by BLAS's symmetric routine, which reads each entry once and not twice."""
    from scipy.linalg.blas import dsymv

    columns = values.reshape(len(values), -1)
    product = np.empty(columns.shape)
    for number, column in enumerate(columns.T):
        product[:, number] = dsymv(1.0, upper.T, column, lower=True)
    return product.reshape(values.shape)
