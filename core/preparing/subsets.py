"""The areas that the filters shared by all files keep."""

import numpy as np

from ..arrays import Integers, Mask
from ..errors import ChoiceNeeded
from ..reading.tables import Table
from ..settings.data import Filter
from ..text import listed
from .files import Files
from .filters import filtered_rows, rows_with


def chosen_areas(files: Files) -> Mask:
    """A filter on a column that describes areas, in whichever file, holds for the whole study."""
    chosen = np.ones(len(files.atlas().areas), bool)
    for wanted in files.data.where:
        chosen &= _areas_with(files, wanted)
    return chosen


def _areas_with(files: Files, wanted: Filter) -> Mask:
    atlas, setting = files.atlas(), f"{files.root}.where"
    tables = [files.matched(choices, path) for path, choices in files.main_tables().items()]
    describing: list[tuple[Table, Integers]] = []
    if atlas.table.find(wanted.column):
        describing.append((atlas.table, atlas.row_areas))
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
            found = areas[rows_with(table, column, wanted.values) & (areas >= 0)]
            return np.bincount(found, minlength=len(atlas.areas)) > 0
    if picks_rows:
        return np.ones(len(atlas.areas), bool)
    if describing:
        filtered_rows(describing[0][0], (wanted,), setting)
    everything = [atlas.table, *(matched.table for matched in tables)]
    columns = dict.fromkeys(column for table in everything for column in table.columns[:8])
    raise ChoiceNeeded(
        f"No file has a column {wanted.column}. Filter by one of {listed(columns, 16)}.", setting
    )
