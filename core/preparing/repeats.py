"""Several rows for one area and time: combined if the user said how, and else asked about."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Integers, Mask
from ..base.text import count_noun, join_words
from ..reading.tables import Table
from ..reading.words import is_total, words_of
from ..settings.data import SeriesSettings
from .cautions import Caution
from .column_names import divides_people
from .filters import strata, which_rows
from .id_columns import labels_of
from .layout import numbers_rows, varies_within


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
            None if own is None else own[rows] for own in (self.bounds, self.partial)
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

    table: Table
    rows: Mask
    used: set[str]
    """The columns that gave the keys and values."""
    variable: str
    is_population: bool
    key_in_words: Callable[[int], str]

    @property
    def others(self) -> list[str]:
        return [column for column in self.table.columns if column not in self.used]

    def codes(self, *columns: str) -> Integers:
        return labels_of(self.table, columns).codes[self.rows].astype(np.intp)


def one_row_each(cells: Cells, origin: Origin, choices: SeriesSettings) -> tuple[Cells, list[str]]:
    counts, name = np.bincount(cells.keys), origin.table.name
    if counts.max() == 1:
        return cells, []
    if choices.sum_rows:
        return _added_people(cells, origin) if origin.is_population else _added(cells, origin)
    first = _first_of_each(cells.keys)
    if _are_copies(cells, origin, first):
        extra = count_noun(len(cells.keys) - len(first), "row")
        return cells.at(first), [f"{name}: left out {extra} that repeated another exactly."]
    repeated = origin.key_in_words(int(np.argmax(counts > 1)))
    columns = strata(origin.table, origin.rows, cells.keys, origin.others)
    raise which_rows(origin.table, origin.rows, columns, repeated)


def _first_of_each(keys: Integers) -> Integers:
    return np.unique(keys, return_index=True)[1]


def _are_copies(cells: Cells, origin: Origin, first: Integers) -> bool:
    copies = cells.values[first][np.searchsorted(cells.keys[first], cells.keys)]
    if not np.array_equal(copies, cells.values, equal_nan=True):
        return False
    # Identical rows of one count each may be a list of cases, which would need adding up.
    is_no_list = copies.shape[1] > 4 or bool((copies % 1 > 0).any())
    telling = [c for c in origin.others[:60] if not (is_no_list and numbers_rows(origin.table, c))]
    if any(varies_within(cells.keys, origin.codes(column)) for column in telling):
        return False
    return is_no_list or bool(np.bincount(cells.keys).max() == 2 and np.nanmax(copies) > 1)


def _added(cells: Cells, origin: Origin) -> tuple[Cells, list[str]]:
    added, name = cells.summed(), origin.table.name
    columns = strata(origin.table, origin.rows, cells.keys, origin.others)
    return added, [
        f"{name}: {len(cells.keys):,} rows were added up to {len(added.keys):,}.",
        *_case_list(cells, np.bincount(cells.keys)[added.keys], name),
        *double_counts(cells, origin, columns),
    ]


def _added_people(cells: Cells, origin: Origin) -> tuple[Cells, list[str]]:
    """Rows by sex or age hold different people. Rows by cause repeat the same ones."""
    name, people = origin.table.name, pd.factorize(cells.values[:, 0], use_na_sentinel=False)[0]
    groups = [
        column
        for column in origin.others[:60]
        if divides_people(column) and varies_within(cells.keys, origin.codes(column))
    ]
    are_equal = not varies_within(cells.keys, people)
    if are_equal and "total" in words_of(origin.variable):
        groups = []
    rows = pd.DataFrame(dict(enumerate([cells.keys, *map(origin.codes, groups)])))
    is_repeat = rows.assign(people=people).duplicated().to_numpy()
    # Among rows that mostly differ, two equal populations are a coincidence.
    if (rows.duplicated().to_numpy() != is_repeat).any() and is_repeat.mean() < 0.3:
        is_repeat = np.zeros_like(is_repeat)
    distinct = cells.at(~is_repeat)
    added, notices = distinct.summed(), []
    if is_repeat.any():
        notices.append(f"{name}: a population that is repeated on several rows counts once.")
    if len(added.keys) < len(distinct.keys):
        notices.append(f"{name}: the populations of an area's rows were added up.")
        columns = groups or strata(origin.table, origin.rows, cells.keys, origin.others)
        notices += double_counts(cells, origin, columns)
    if are_equal and groups:
        notices.append(
            Caution(
                f"In {name}, every {join_words(groups)} has the same population, and these were "
                "added up. If each row repeats the whole area's population, average the "
                "population's rows instead."
            )
        )
    return added, notices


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


def double_counts(cells: Cells, origin: Origin, columns: list[str]) -> list[str]:
    """A warning where one stratum is the total of the others, as "both sexes" is."""
    table = origin.table
    for column in columns:
        levels = table.levels(column).at(origin.rows)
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
