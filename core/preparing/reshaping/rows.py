"""A table's rows of values on their way into a series."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...base.arrays import Floats, Integers, Mask
from ...reading.tables.table import Table
from ..matching.id_columns import labels_of
from ..matching.matched import Matched

Kind = Literal["values", "population", "expected"]


@dataclass(frozen=True, eq=False)
class Cells:
    """Rows of values. A row's key says where it belongs: its area, its time, or both."""

    keys: Integers
    values: Floats
    withheld: Mask
    bounds: Floats | None = None
    partial: Floats | None = None
    """Sums in which a part that was not recorded counts as zero."""

    def at(self, rows: Integers | Mask) -> "Cells":
        bounds, partial = (
            None if part is None else part[rows] for part in (self.bounds, self.partial)
        )
        return Cells(self.keys[rows], self.values[rows], self.withheld[rows], bounds, partial)

    def summed(self) -> "Cells":
        """One row for each key. A sum with a missing part is missing."""
        ordered = self.at(np.argsort(self.keys, kind="stable"))
        starts = np.flatnonzero(np.diff(ordered.keys, prepend=-1))
        parts = np.nan_to_num(ordered.values) if ordered.partial is None else ordered.partial
        has_gaps = np.isnan(self.values).any()
        bounds = ordered.bounds
        if bounds is not None:
            bounds = np.add.reduceat(np.where(np.isnan(bounds), parts[..., None], bounds), starts)
        return Cells(
            ordered.keys[starts],
            np.add.reduceat(ordered.values, starts),
            np.logical_or.reduceat(ordered.withheld, starts),
            bounds,
            np.add.reduceat(parts, starts) if has_gaps else None,
        )


@dataclass(frozen=True, eq=False)
class Origin:
    """Where some cells come from."""

    matched: Matched
    rows: Mask
    used: set[str]
    """The columns that gave the keys and values."""
    variable: str
    kind: Kind
    key_in_words: Callable[[int], str]

    @property
    def table(self) -> Table:
        return self.matched.table

    @property
    def is_additive(self) -> bool:
        """Populations and expected counts can be added up, though they may have fractions."""
        return self.kind != "values"

    @property
    def others(self) -> list[str]:
        return [column for column in self.table.columns if column not in self.used]

    def codes(self, *columns: str) -> Integers:
        return labels_of(self.table, columns).codes[self.rows].astype(np.intp)
