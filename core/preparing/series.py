"""A table of any layout, reshaped to a row for each area and a column for each time."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Integers, Mask
from ..base.cache import Cache
from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.text import join_words
from ..reading import limits
from ..reading.tables import Table
from ..reading.times import Times
from ..settings.data import Filter, SeriesSettings
from .cells import missing_notices, read_cells
from .filters import described, filtered_rows
from .layout import Plan, Role, plan_columns_of_areas, plan_rows_of_areas
from .matching import Matched, unmatched_rows
from .repeats import Cells, one_row_each
from .stacking import stacked
from .time_columns import is_plainly_time
from .timelines import header_times, row_times
from .windows import span_label


@dataclass(frozen=True, eq=False)
class Series:
    """Values as the file gives them, for the areas that it has."""

    source: str
    areas: Integers
    """Increasing positions in the `AreaIndex`."""
    times: Times | None
    """Increasing. None where there is one value for each area."""
    values: Floats
    withheld: Mask
    absent: Mask
    """Cells for which the file has no row at all."""
    unmatched: pd.DataFrame
    plan: Plan
    settled: dict[str, object]
    notices: tuple[str, ...]
    memo: Cache = field(default_factory=Cache, init=False, repr=False)
    """For what is found in the values, which outlasts a change of the outcome's summary."""


def read_series(
    matched: Matched, choices: SeriesSettings, role: Role, shared: tuple[Filter, ...] = ()
) -> Series:
    """`shared` has the filters that the table has in common with the other files."""
    filters = choices.where + shared
    matched = stacked(matched, choices, {matched.table.find(f.column) or "" for f in filters})
    table = matched.table
    rows = filtered_rows(table, filters)
    notices = [f"{table.name}: kept the rows with {described(filters)}."] if filters else []
    fixed = {table.find(wanted.column) or "" for wanted in filters if len(wanted.values) == 1}
    taken = fixed | {*matched.join.id_columns}
    plan, rows, unmatched = _plan(matched, rows, taken, choices, role)

    notices += matched.notices()
    times, moments = None, np.zeros(len(table), np.intp)
    if plan.time_columns:
        times, rows, moments = row_times(table, rows, matched.areas, plan, choices, notices)
    elif plan.layout == "wide":
        times, plan = header_times(table, plan, choices, notices)
    numbers = read_cells(table, plan.value_columns, rows, choices.decimal)
    notices += [*plan.notices, *(() if times is None else times.notices), *numbers.notices]
    notices += missing_notices(table.name, numbers)

    grid = _Grid.of(matched, plan, rows, times)
    width = len(plan.value_columns)
    values, withheld = numbers.values.reshape(width, -1), numbers.withheld.reshape(width, -1)
    used = taken | {*plan.time_columns, *plan.value_columns}
    cells = Cells(grid.keys(moments[rows]), values.T, withheld.T)
    cells, remarks = one_row_each(cells, table, rows, used, choices.sum_rows, grid.key_in_words)
    settled: dict[str, object] = {
        "layout": plan.layout,
        "value_column": plan.variable,
        "time_columns": plan.time_columns,
        "time_format": None if times is None else times.format,
        "decimal": numbers.decimal,
    }
    series = Series(
        table.name,
        grid.areas,
        times,
        grid.placed(cells.keys, cells.values, np.nan),
        grid.placed(cells.keys, cells.withheld, False),
        grid.placed(cells.keys, np.zeros(cells.values.shape, bool), True),
        unmatched,
        plan,
        settled,
        (*notices, *remarks),
    )
    return _without_empty_end(series)


def _plan(
    matched: Matched, rows: Mask, taken: set[str], choices: SeriesSettings, role: Role
) -> tuple[Plan, Mask, pd.DataFrame]:
    """The table's plan, the chosen rows that belong to areas, and the ids that have none."""
    table, has_area = matched.table, matched.areas >= 0
    if not matched.join.id_columns:
        headers = pd.Index(table.columns)
        plan = plan_columns_of_areas(table, list(headers[has_area]), choices)
        spare = ~headers.isin(taken | {*plan.time_columns, *plan.value_columns})
        return plan, rows, unmatched_rows(matched, spare)
    kept = rows & has_area
    if not kept.any():
        raise ChoiceNeeded(
            f"No chosen row of {table.name} matches one area. Change the filter or the id column.",
            "id_columns" if rows.all() else "where",
        )
    _check_ids_repeat(matched, rows)
    plan = plan_rows_of_areas(table, kept, matched.areas[kept], taken, choices, role)
    return plan, kept, unmatched_rows(matched, rows & ~has_area)


def _check_ids_repeat(matched: Matched, rows: Mask) -> None:
    """A pivot table names each area on its first row only, which would pass for all its data."""
    table, labels = matched.table, matched.labels
    if "" not in labels.texts:
        return
    blank = labels.codes[rows] == labels.texts.index("")
    if blank[0] or blank.mean() < 0.5 or blank[1:][~blank[:-1]].mean() < 0.9:
        return
    if any(is_plainly_time(table, column) for column in table.columns[:20]):
        raise CurveMapError(
            f"{table.name} gives {join_words(matched.join.id_columns)} only on the first of each "
            "area's rows, and rows with no id cannot be placed. Repeat the id on every row."
        )


@dataclass(frozen=True, eq=False)
class _Grid:
    """Where a table's rows go. A row's key is its area, its time, or in a long table both."""

    layout: str
    areas: Integers
    codes: Integers
    """For each row, or each column where areas are columns, its place among `areas`."""
    names: pd.Index
    times: Times | None
    length: int

    @classmethod
    def of(cls, matched: Matched, plan: Plan, rows: Mask, times: Times | None) -> "_Grid":
        table = matched.table
        if plan.layout == "areas-in-columns":
            located = matched.areas[pd.Index(table.columns).get_indexer(plan.value_columns)]
            _check_one_column_each(table, plan, located)
        else:
            located = matched.areas[rows]
        present = np.bincount(located) > 0
        areas, length = np.flatnonzero(present), 1 if times is None else len(times)
        limits.check_cells(table.name, len(areas), length)
        codes = (np.cumsum(present) - 1)[located]
        return cls(plan.layout, areas, codes, matched.area_index.areas.names[areas], times, length)

    def keys(self, moments: Integers) -> Integers:
        if self.layout == "areas-in-columns":
            return moments
        return self.codes * self.length + moments if self.layout == "long" else self.codes

    def key_in_words(self, key: int) -> str:
        if self.layout == "areas-in-columns":
            return "each area" if self.times is None else self.times.label(key)
        if self.layout != "long" or self.times is None:
            return self.names[key]
        return f"{self.names[key // self.length]} at {self.times.label(key % self.length)}"

    def placed(self, keys: Integers, block: np.ndarray, fill: float | bool) -> np.ndarray:
        grid = np.full((len(self.areas), self.length), fill, block.dtype)
        if fill is False and not block.any():
            return grid
        if self.layout == "areas-in-columns":
            grid[np.ix_(self.codes, keys)] = block.T
        elif self.layout == "long":
            grid.ravel()[keys] = block[:, 0]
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


def _without_empty_end(series: Series) -> Series:
    """Publishers leave room for times still to come. These are no gaps to be filled."""
    if series.times is None or not np.isnan(series.values[:, -1]).all():
        return series
    has_values = ~np.isnan(series.values).all(axis=0)
    if not has_values.any():
        return series
    stop = int(np.flatnonzero(has_values)[-1]) + 1
    empty = span_label(series.times.at(slice(stop, None)))
    return replace(
        series,
        times=series.times.at(slice(stop)),
        values=series.values[:, :stop],
        withheld=series.withheld[:, :stop],
        absent=series.absent[:, :stop],
        notices=(*series.notices, f"{series.source}: left out {empty}, where no area has a value."),
    )
