"""What to ask where a table has several rows for one area and time."""

import numpy as np

from ...base.errors import ChoiceNeeded
from ...base.text import join_words
from ...reading.values.words import words_of
from ..matching.id_columns import IdColumn, is_named_like_id
from .column_names import is_named_like_rate
from .filters import strata
from .layout import varies_within
from .rows import Cells, Origin

SEVERAL_ROWS = "has several rows for"
_REGIONS = {"state", "province", "region", "country", "canton"}


def which_rows(cells: Cells, origin: Origin) -> ChoiceNeeded:
    """The question's setting is the remedy that suits the values best; its options are filters."""
    table, counts = origin.table, np.bincount(cells.keys)
    cause = f"{table.name} {SEVERAL_ROWS} {origin.key_in_words(int(np.argmax(counts > 1)))}."
    columns = strata(table, origin.rows, cells.keys, origin.others)
    values = {column: sorted(table.levels(column).at(origin.rows).texts) for column in columns[:4]}
    options = tuple(f"{column}={text}" for column, texts in values.items() for text in texts)
    if column := other_places(cells, origin):
        return ChoiceNeeded(
            f"{cause} They differ by {column}, so they may be different places with one name. "
            "Keep the rows of one state or region, or match the areas by a code that the map "
            "has. Combine the rows only if they are parts of one area.",
            "where",
            options,
        )
    if origin.matched.merges:
        cause += " A lookup table, a confirmed match or an alias makes one area of several."
        remedy = "To combine them,"
    elif columns:
        told = "; ".join(f"{c} ({join_words(filter(None, values[c]), 4)})" for c in columns[:2])
        remedy = f"They differ by {told}. Keep the rows with one value, or"
        if 2 * (counts > 1).sum() < (counts > 0).sum():
            # As with a city's boroughs, a filter would drop the areas that are not split.
            remedy = f"They differ by {told}, in only some places. To combine them,"
    else:
        remedy = "No column tells them apart. Remove the repeats from the file, or"
    if is_like_case_list(cells, origin):
        ending, setting = "count the rows, if each is one case.", "count_rows"
    elif not origin.is_additive and is_named_like_rate(origin.variable):
        ending, setting = "average the rows: rates cannot be added up.", "mean_rows"
    else:
        ending, setting = "add the rows up.", "where"
        if may_be_rates(cells, origin):
            ending = "combine the rows: add them up if they are amounts, average them if rates."
    return ChoiceNeeded(f"{cause} {remedy} {ending}", setting, options)


def may_be_rates(cells: Cells, origin: Origin) -> bool:
    """Mostly fractions, which counts never are."""
    values = cells.values if cells.bounds is None else cells.bounds[..., 0]
    return not origin.is_additive and bool((values % 1 > 0).mean() > 0.5)


def is_like_case_list(cells: Cells, origin: Origin) -> bool:
    """Each row may be one person, and its value an age or the like."""
    rows_each = np.bincount(cells.keys)
    rows_each = rows_each[rows_each > 0]
    if origin.is_additive or cells.values.shape[1] > 1 or rows_each.max() < 3 * rows_each.min():
        return False
    # Boroughs give a few areas many rows. Cases give every number of rows.
    if len(np.unique(rows_each)) < 4 or is_named_like_rate(origin.variable):
        return False
    known = cells.values[~np.isnan(cells.values)]
    # Counts by stratum are mostly small, or else have a long tail.
    return bool(5 < np.median(known) >= known.max() / 5)


def other_places(cells: Cells, origin: Origin) -> str | None:
    """Where rows were matched by name: a code or a state that differs between one name's rows."""
    table, id_columns = origin.table, origin.matched.join.id_columns
    if not id_columns or IdColumn(id_columns, table.levels(id_columns[0])).is_code:
        return None
    names = origin.codes(*id_columns)
    pairs = cells.keys * (names.max() + 1) + names
    pairs = np.unique(pairs, return_inverse=True)[1]
    for column in origin.others[:60]:
        is_region = bool(words_of(column) & _REGIONS)
        if not (is_region or is_named_like_id(column)) or not varies_within(
            pairs, origin.codes(column)
        ):
            continue
        # A place's code belongs to one name, unlike a cause's; and it is no row's own number.
        codes = origin.codes(column)
        is_of_place = not varies_within(codes, names) and codes.max() < 2 * (names.max() + 1)
        if is_region or is_of_place:
            return column
    return None
