"""A table of any layout, reshaped to a row for each area and a column for each time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Floats, Integers, Mask
from ..errors import ChoiceNeeded, CurveMapError
from ..reading import limits
from ..reading.tables import Table
from ..reading.times import Times
from ..settings.data import Filter, SeriesSettings
from ..text import listed
from .cells import missing_notices, read_cells
from .filters import described, filtered_rows
from .joining import Join
from .layout import Plan, Role, plan_columns_of_areas, plan_rows_of_areas
from .matching import Atlas, unmatched_rows
from .repeats import Cells, one_row_each
from .timelines import header_times, row_times


@dataclass(frozen=True, eq=False)
class Series:
    """Values as the file gives them, for the areas that it has."""

    source: str
    areas: Integers
    """Increasing positions in the atlas."""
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


def read_series(
    table: Table,
    join: Join,
    atlas: Atlas,
    choices: SeriesSettings,
    role: Role,
    subset: tuple[Filter, ...] = (),
) -> Series:
    """`subset` has the filters that the table shares with the other files."""
    filters = choices.where + subset
    rows = filtered_rows(table, filters)
    notices = [f"{table.name}: kept the rows with {described(filters)}."] if filters else []
    labels = join.labels(table)
    located = atlas.locate(join.area_columns, labels.texts)[labels.codes]
    taken = {*join.id_columns, *(table.find(f.column) or "" for f in filters if len(f.values) == 1)}
    if join.id_columns:
        unmatched = unmatched_rows(table, rows & (located < 0), labels, join, atlas)
        rows = rows & (located >= 0)
        if not rows.any():
            raise ChoiceNeeded(
                f"No chosen row of {table.name} matches one area. "
                "Change the filter or the id column.",
                "where" if filters else "id_columns",
            )
        plan = plan_rows_of_areas(table, rows, located[rows], taken, choices, role)
    else:
        matched = [c for c, area in zip(table.columns, located, strict=True) if area >= 0]
        plan = plan_columns_of_areas(table, matched, choices)
        used = taken | {*plan.time_columns, *plan.value_columns}
        spare = np.array([column not in used for column in table.columns])
        unmatched = unmatched_rows(table, spare, labels, join, atlas)
        located = located[pd.Index(table.columns).get_indexer(plan.value_columns)]

    times, moments = None, np.zeros(len(table), np.intp)
    if plan.time_columns:
        times, rows, moments = row_times(table, rows, located, plan, choices, notices)
    elif plan.layout == "wide":
        times, plan = header_times(table, plan, choices, notices)
    numbers = read_cells(table, plan.value_columns, rows, choices.decimal)
    notices += [*(times.notices if times is not None else ()), *numbers.notices]
    notices += missing_notices(table.name, numbers)

    def block(cells: np.ndarray) -> np.ndarray:
        return cells.reshape(len(plan.value_columns), -1).T

    areas, area_codes = _renumbered(located[rows] if join.id_columns else located)
    length = 1 if times is None else len(times)
    limits.check_cells(table.name, len(areas), length)
    if not join.id_columns:
        _check_one_column_each(table, plan, area_codes)
    keys = moments[rows] + (
        area_codes * (length if plan.layout == "long" else 1) if join.id_columns else 0
    )

    def example(key: int) -> str:
        if not join.id_columns:
            return times.label(key) if times is not None else "each area"
        area, moment = divmod(key, length) if plan.layout == "long" else (key, None)
        when = f" at {times.label(moment)}" if times is not None and moment is not None else ""
        return f"{atlas.areas.names[areas[area]]}{when}"

    used = taken | {*plan.time_columns, *plan.value_columns}
    cells = Cells(keys, block(numbers.values), block(numbers.withheld))
    cells, remarks = one_row_each(cells, table, rows, used, choices.sum_rows, example)
    shape = (len(areas), length)

    def placed(found: np.ndarray, fill: object) -> np.ndarray:
        grid = np.full(shape, fill, found.dtype)
        if found.dtype == bool and not (fill or found.any()):
            return grid
        if not join.id_columns:
            grid[np.ix_(area_codes, cells.keys)] = found.T
        elif plan.layout == "long":
            grid.flat[cells.keys] = found[:, 0]
        else:
            grid[cells.keys] = found
        return grid

    settled: dict[str, object] = {
        "layout": plan.layout,
        "value_column": plan.variable,
        "time_columns": plan.time_columns,
        "time_format": None if times is None else times.format,
        "decimal": numbers.decimal,
    }
    return Series(
        table.name,
        areas,
        times,
        placed(cells.values, np.nan),
        placed(cells.withheld, False),
        placed(np.zeros(cells.withheld.shape, bool), True),
        unmatched,
        plan,
        settled,
        (*notices, *remarks),
    )


def _renumbered(positions: Integers) -> tuple[Integers, Integers]:
    present = np.bincount(positions) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[positions]


def _check_one_column_each(table: Table, plan: Plan, area_codes: Integers) -> None:
    twice = np.bincount(area_codes)[area_codes] > 1
    bases = [column.removesuffix(" (2)") for column in table.columns if column.endswith(" (2)")]
    repeated = [*np.array(plan.value_columns)[twice], *set(bases) & set(plan.value_columns)]
    if repeated:
        raise CurveMapError(
            f"{table.name} has more than one column for an area: {listed(repeated)}. "
            "Keep one column for each."
        )
