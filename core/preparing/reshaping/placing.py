"""Where a table's rows go in a grid of areas by times."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.arrays import Integers, Mask
from ...base.errors import CurveMapError
from ...base.text import join_words
from ...reading import limits
from ...reading.tables.table import Table
from ...reading.times.times import Times
from ..matching.matched import Matched
from .layout import Plan


@dataclass(frozen=True, eq=False)
class Placing:
    """Where a table's rows go. A row's key is its area, its time, or in a long table both."""

    layout: str
    areas: Integers
    codes: Integers
    """For each row, or each column where areas are columns, its place among `areas`."""
    names: pd.Index
    times: Times | None
    length: int

    @classmethod
    def of(
        cls, matched: Matched, plan: Plan, rows: Mask, times: Times | None, has_all: bool
    ) -> "Placing":
        """With `has_all`, the areas with no row get a place too."""
        table = matched.table
        if plan.layout == "areas-in-columns":
            located = matched.areas[pd.Index(table.columns).get_indexer(plan.value_columns)]
            _check_one_column_each(table, plan, located)
        else:
            located = matched.areas[rows]
        present = (np.bincount(located, minlength=len(matched.area_index.areas)) > 0) | has_all
        areas, length = np.flatnonzero(present), 1 if times is None else len(times)
        limits.check_cells(table.name, len(areas), length)
        codes = (np.cumsum(present) - 1)[located]
        return cls(plan.layout, areas, codes, matched.area_index.areas.names[areas], times, length)

    def keys(self, moments: Integers) -> Integers:
        if self.layout == "areas-in-columns":
            return moments
        return self.codes * self.length + moments if self.layout == "long" else self.codes

    def areas_with(self, cells: Mask) -> Mask:
        """The areas that have one of these cells, which come one column after another."""
        if self.layout == "areas-in-columns":
            has_any = cells.reshape(len(self.codes), -1).any(axis=1)
        else:
            has_any = cells.reshape(-1, len(self.codes)).any(axis=0)
        return np.bincount(self.codes[has_any], minlength=len(self.areas)) > 0

    def key_in_words(self, key: int) -> str:
        if self.layout == "areas-in-columns":
            return "each area" if self.times is None else self.times.label(key)
        if self.layout != "long" or self.times is None:
            return self.names[key]
        return f"{self.names[key // self.length]} at {self.times.label(key % self.length)}"

    def placed(self, keys: Integers, block: np.ndarray, fill: float | bool) -> np.ndarray:
        grid = np.full((len(self.areas), self.length, *block.shape[2:]), fill, block.dtype)
        if fill is False and not block.any():
            return grid
        if self.layout == "areas-in-columns":
            grid[np.ix_(self.codes, keys)] = block.swapaxes(0, 1)
        elif self.layout == "long":
            grid.reshape(-1, *block.shape[2:])[keys] = block[:, 0]
        else:
            grid[keys] = block
        return grid


def _check_one_column_each(table: Table, plan: Plan, located: Integers) -> None:
    twice = np.bincount(located)[located] > 1
    bases = {column.removesuffix(" (2)") for column in table.columns if column.endswith(" (2)")}
    if repeated := [*np.array(plan.value_columns)[twice], *bases & set(plan.value_columns)]:
        raise CurveMapError(
            f"{table.name} has more than one column for an area: {join_words(repeated)}. "
            "Keep one column for each."
        )
