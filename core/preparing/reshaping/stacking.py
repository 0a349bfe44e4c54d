"""A row for each area and year, with months or weeks across, turned into a long table."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...reading.tables.table import Table
from ...reading.times.label_parts import month_number
from ...settings.data import SeriesSettings
from ..matching.matched import Matched
from .layout import holds_numbers, time_headers
from .time_columns import year_columns

_VALUE = "value"
_MAX_COLUMNS = 80


def stacked(matched: Matched, choices: SeriesSettings, kept: set[str]) -> Matched:
    """Any other table comes back as it is. `kept` are the columns that filters need."""
    table = matched.table
    is_open = choices.layout in (None, "long") and choices.value_column in (None, _VALUE)
    if not (is_open and matched.join.id_columns) or len(table.columns) > _MAX_COLUMNS:
        return matched
    unit, parts = _parts_of_year(table)
    others = [column for column in table.columns if column not in parts]
    years = year_columns(table, others) if parts else []
    if len(years) != 1 or table.find(unit) or table.find(_VALUE):
        return matched
    if unit == "week" and len(table.levels(years[0]).texts) == 1:
        return matched
    kept = kept | {*years, *matched.join.id_columns}
    labels = [column for column in others if column in kept or not holds_numbers(table, column)]

    def repeated(columns: list[str]) -> pa.ChunkedArray:
        return pa.chunked_array([chunk for name in columns for chunk in table.cells[name].chunks])

    cells = {column: repeated([column] * len(parts)) for column in labels}
    numbers = pa.array(np.repeat(list(parts.values()), len(table)))
    cells[unit] = pa.chunked_array([numbers.cast(pa.large_string())])
    cells[_VALUE] = repeated(list(parts))
    # A year has a 53rd week only if some area has a count in it.
    is_last, year = pc.equal(numbers, 53), cells[years[0]]
    long_years = year.filter(pc.and_(is_last, pc.match_substring_regex(cells[_VALUE], "[1-9]")))
    is_real = pc.or_(pc.invert(is_last), pc.is_in(year, pc.unique(long_years)))
    cells = {name: column.filter(is_real) for name, column in cells.items()}
    long = replace(table, cells=cells, _levels={})
    return Matched(long, matched.join, matched.area_index, matched.matches)


def _parts_of_year(table: Table) -> tuple[str, dict[str, int]]:
    """The headers that are the twelve months, or a year's weeks, each with its number."""
    months = {column: number for column in table.columns if (number := month_number(column))}
    if sorted(months.values()) == list(range(1, 13)):
        return "month", months
    for group in time_headers(table.columns).values():
        weeks = {column: time_label.number for column, time_label in group.items()}
        real = sorted(week for week in weeks.values() if week != 99)
        if len(real) in (52, 53) and real == list(range(1, len(real) + 1)):
            return "week", {column: int(week) for column, week in weeks.items()}
    return "", {}
