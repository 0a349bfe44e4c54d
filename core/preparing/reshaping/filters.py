"""Keeping some rows of a table, and asking what to do where an area has several."""

import numpy as np
import pandas as pd

from ...base.arrays import Integers, Mask
from ...base.errors import ChoiceNeeded
from ...base.text import join_words
from ...reading.tables.table import Table
from ...reading.times.label_parts import read_time_label
from ...reading.values.ids import id_key
from ...reading.values.numbers import looks_like_number
from ...settings.data import Filter
from ..matching.id_columns import is_named_like_id

_MAX_STRATA = 300


def rows_with(table: Table, column: str, values: tuple[str, ...]) -> Mask:
    """The very text where the column has it, else the same in all but case, accents and zeros."""
    levels = table.levels(column)
    exact = {value.strip() for value in values} & set(levels.texts)
    loose = {id_key(value) for value in values if value.strip() not in exact} - {""}
    kept = [text in exact or (bool(loose) and id_key(text) in loose) for text in levels.texts]
    return np.array(kept, bool)[levels.codes]


def filtered_rows(table: Table, filters: tuple[Filter, ...], setting: str = "where") -> Mask:
    rows = np.ones(len(table), bool)
    for wanted in filters:
        (column,) = table.require((wanted.column,), setting)
        for value in wanted.values:
            if not rows_with(table, column, (value,)).any():
                present = sorted(filter(None, table.levels(column).texts))
                raise ChoiceNeeded(
                    f"No row of {table.name} has {column} = {value}. That column has "
                    f"{join_words(present, 8)}. Choose among these.",
                    setting,
                    tuple(f"{column}={text}" for text in present[:_MAX_STRATA]),
                )
        rows &= rows_with(table, column, wanted.values)
    if not rows.any():
        raise ChoiceNeeded(
            f"No row of {table.name} has {described(filters)} together. Remove a filter.", setting
        )
    return rows


def described(filters: tuple[Filter, ...]) -> str:
    return " and ".join(
        f"{f.column} = {join_words(f.values, 8).replace(' and ', ' or ')}" for f in filters
    )


def strata(table: Table, rows: Mask, cells: Integers, columns: list[str]) -> list[str]:
    """The columns that tell apart the rows of one cell: sex, age or cause, but no measure."""
    cell_count = len(pd.unique(cells))
    ranked = []
    for column in columns[:60]:
        levels = table.levels(column).at(rows)
        size = len(levels.texts)
        if 1 < size <= _MAX_STRATA:
            apart = len(pd.unique(cells * size + levels.codes))
            is_text = any(text and not text.replace(".", "").isdigit() for text in levels.texts)
            if apart > cell_count and (is_text or apart >= 0.5 * size * cell_count):
                ranked.append((-apart, size, column))
    return [column for *_, column in sorted(ranked, key=lambda rank: rank[:2])]


def group_values(table: Table) -> list[tuple[str, str]]:
    """The values that a user might filter by: those of columns with few, and no measure's."""
    pairs = []
    for column in table.columns[:60]:
        if read_time_label(column) or len(set(table.sample(column, 400))) > _MAX_STRATA:
            continue
        texts = sorted(filter(None, table.levels(column).texts))
        is_measure = all(map(looks_like_number, texts[:20])) and not is_named_like_id(column)
        is_time = (
            len(texts) > 12 and all(map(read_time_label, texts[:20])) and not texts[0].isdigit()
        )
        if 1 < len(texts) <= (25 if is_measure else _MAX_STRATA) and not is_time:
            pairs += [(column, text) for text in texts]
    return pairs
