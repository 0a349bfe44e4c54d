"""Several rows for one area and time: added up if the user said so, and else asked about."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Integers, Mask
from ..base.text import count_noun
from ..reading.tables import Table
from ..reading.words import is_total
from .cautions import Caution
from .filters import strata, which_rows
from .layout import numbers_rows, varies_within


@dataclass(frozen=True, eq=False)
class Cells:
    """Rows of values. A row's key says where it belongs: its area, its time, or both."""

    keys: Integers
    values: Floats
    withheld: Mask


def one_row_each(
    cells: Cells,
    table: Table,
    rows: Mask,
    used: set[str],
    add_up: bool,
    example: Callable[[int], str],
) -> tuple[Cells, list[str]]:
    """`used` are the columns that gave the keys and values; `example` puts a key in words."""
    counts = np.bincount(cells.keys)
    if counts.max() == 1:
        return cells, []
    others = [column for column in table.columns if column not in used]
    order = np.argsort(cells.keys, kind="stable")
    keys = np.flatnonzero(counts)
    starts = np.cumsum(counts[keys]) - counts[keys]
    if add_up:
        # A sum with a missing part is missing.
        sums = np.add.reduceat(cells.values[order], starts)
        added = Cells(keys, sums, np.logical_or.reduceat(cells.withheld[order], starts))
        notice = f"{table.name}: {len(order):,} rows were added up to {len(keys):,}."
        columns = strata(table, rows, cells.keys, others)
        doubts = _case_list(cells, counts[keys], table.name)
        return added, [notice, *doubts, *_double_counts(cells, table, rows, columns)]
    first = order[starts]
    copies = np.repeat(cells.values[first], counts[keys], axis=0)
    if np.array_equal(copies, cells.values[order], equal_nan=True):
        # Identical rows of one count each may be a list of cases, which would need adding up.
        is_no_list = copies.shape[1] > 4 or bool((copies % 1 > 0).any())
        telling = [c for c in others[:60] if not (is_no_list and numbers_rows(table, c))]
        differing = (varies_within(cells.keys, table.levels(c).codes[rows]) for c in telling)
        if not any(differing) and (is_no_list or (counts.max() == 2 and np.nanmax(copies) > 1)):
            extra = count_noun(len(order) - len(keys), "row")
            notice = f"{table.name}: left out {extra} that repeated another exactly."
            return Cells(keys, cells.values[first], cells.withheld[first]), [notice]
    repeated = example(int(np.argmax(counts > 1)))
    raise which_rows(table, rows, strata(table, rows, cells.keys, others), repeated)


def _case_list(cells: Cells, rows_each: Integers, name: str) -> list[str]:
    """A warning where each row may be one person, and its value an age or the like."""
    if cells.values.shape[1] > 1 or rows_each.max() < 3 * rows_each.min():
        return []
    known = cells.values[~np.isnan(cells.values)]
    # Counts by stratum are mostly small, or else have a long tail.
    if not 5 < np.median(known) >= known.max() / 5:
        return []
    return [
        Caution(
            f"{name} has from {rows_each.min():,} to {rows_each.max():,} rows in each sum, as a "
            "list of cases would. Their values were added up; the rows were not counted. To count "
            "them, add a column of 1s and choose it as the variable."
        )
    ]


def _double_counts(cells: Cells, table: Table, rows: Mask, columns: list[str]) -> list[str]:
    """A warning where one stratum is the total of the others, as "both sexes" is."""
    for column in columns:
        levels = table.levels(column).at(rows)
        totals = pd.Series(np.nansum(cells.values, axis=1)).groupby(levels.codes).sum()
        shares = totals / (totals.sum() or 1)
        for text, share in zip(levels.texts, shares, strict=True):
            if is_total(text) or (len(shares) > 2 and abs(share - 0.5) < 0.01):
                return [
                    Caution(
                        f"{table.name}: {column} = {text} looks like the total of the other "
                        "rows, so the sum may count everything twice. Keep that value alone."
                    )
                ]
    return []
