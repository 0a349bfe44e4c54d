"""The areas that the filters shared by all files keep."""

import numpy as np

from ...base.arrays import Integers, Mask
from ...base.errors import ChoiceNeeded
from ...base.text import join_words
from ...reading.tables.table import Table
from ...settings.data import Filter, TableSettings
from ..files import Files
from ..reshaping.filters import filtered_rows, rows_with


def chosen_areas(files: Files) -> Mask:
    """A filter on a column that describes areas, in whichever file, holds for the whole study."""
    chosen = np.ones(len(files.area_index().areas), bool)
    for wanted in files.data.where:
        chosen &= _areas_with(files, wanted)
    return chosen


def _areas_with(files: Files, wanted: Filter) -> Mask:
    area_index, setting = files.area_index(), f"{files.root}.where"
    loaded: dict[str, TableSettings] = {**files.main_tables(), **files.extra_tables()}
    tables = [files.matched(choices, path) for path, choices in loaded.items()]
    describing: list[tuple[Table, Integers]] = []
    if area_index.table.find(wanted.column):
        describing.append((area_index.table, area_index.row_areas))
    picks_rows = False
    for matched in tables:
        if matched.picks_rows(wanted.column):
            picks_rows = True
        elif matched.table.find(wanted.column):
            describing.append((matched.table, matched.areas))
    # One file may have TX where another has Texas: the first that knows the values decides.
    for table, areas in describing:
        column = table.find(wanted.column) or ""
        if all(rows_with(table, column, (value,)).any() for value in wanted.values):
            kept = areas[rows_with(table, column, wanted.values) & (areas >= 0)]
            return np.bincount(kept, minlength=len(area_index.areas)) > 0
    if picks_rows:
        return np.ones(len(area_index.areas), bool)
    if describing:
        filtered_rows(describing[0][0], (wanted,), setting)
    everything = [area_index.table, *(matched.table for matched in tables)]
    columns = dict.fromkeys(column for table in everything for column in table.columns[:8])
    raise ChoiceNeeded(
        f"No file has a column {wanted.column}. Filter by one of {join_words(columns, 16)}.",
        setting,
    )
