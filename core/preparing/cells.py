"""The numbers in a table's cells, with an account of those that are missing."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from ..arrays import Mask
from ..errors import ChoiceNeeded
from ..reading.numbers import Numbers, looks_like_number, parse_numbers, whole_numbers
from ..reading.tables import Table
from ..settings.data import DecimalMark
from ..text import counted, listed


def read_cells(
    table: Table, columns: tuple[str, ...], rows: Mask, decimal: DecimalMark | None
) -> Numbers:
    """The numbers in some rows of some columns, one column after another."""
    return _without_sentinel(_parsed(table, columns, rows, decimal))


def _without_sentinel(numbers: Numbers) -> Numbers:
    """A number like -999, where no other is anywhere near, is a code for "no value"."""
    values = numbers.values
    lowest = np.nanmin(values)
    if lowest > -99 or not re.fullmatch(r"-(9+|8{3,}|7{3,})", f"{lowest:.15g}"):
        return numbers
    coded = values == lowest
    if (values[~coded] < lowest / 2).any():
        return numbers
    return replace(
        numbers,
        values=np.where(coded, np.nan, values),
        withheld=numbers.withheld | coded,
        texts=numbers.texts + Counter({f"{lowest:.15g}": int(coded.sum())}),
    )


def _parsed(
    table: Table, columns: tuple[str, ...], rows: Mask, decimal: DecimalMark | None
) -> Numbers:
    chunks = [chunk for column in columns for chunk in table.cells[column].chunks]
    cells = pa.chunked_array(chunks, pa.large_string())
    # Copying the chosen rows out would cost more than reading a few too many.
    chosen = slice(None) if rows.all() else np.tile(rows, len(columns))
    if len(columns) > 1 and (quick := whole_numbers(cells)) is not None:
        return Numbers(quick[chosen].astype(float), np.zeros(rows.sum() * len(columns), bool))
    if not rows.all():
        cells = cells.filter(pa.array(chosen))
    try:
        numbers = parse_numbers(cells, decimal, usual=table.usual_decimal, name=table.name)
    except ChoiceNeeded:
        if (elsewhere := _decimal_elsewhere(table, columns)) is None:
            raise
        numbers = parse_numbers(cells, elsewhere, name=table.name)
        if any(map(looks_like_number, numbers.texts)):
            raise
        remark = f"{table.name}: the decimal mark is a {elsewhere}, as in its other columns."
        numbers = replace(numbers, notices=(remark,))
    if np.isnan(numbers.values).all():
        held = listed(text for text, _ in numbers.texts.most_common(3)) or "nothing"
        raise ChoiceNeeded(
            f"In {table.name}, {listed(columns, 2)} holds {held} where numbers should be. "
            "Choose another column, or another decimal mark.",
            "value_column",
        )
    return numbers


def _decimal_elsewhere(table: Table, columns: tuple[str, ...]) -> DecimalMark | None:
    others = [column for column in table.columns[:40] if column not in columns]
    cells = pd.Series([cell for column in others for cell in table.sample(column)], dtype=str)
    marks: dict[DecimalMark, str] = {"point": r"\.", "comma": ","}
    seen = [
        name
        for name, mark in marks.items()
        if cells.str.fullmatch(rf"-?\d{{1,3}}{mark}(\d\d?|\d{{4,}})").any()
    ]
    return seen[0] if len(seen) == 1 else None


def missing_notices(name: str, numbers: Numbers) -> list[str]:
    texts = Counter(numbers.texts)
    missing = int(np.isnan(numbers.values).sum())
    if empty := missing - texts.total():
        texts["empty"] += empty
    found = listed((f"{text[:40]} ({count:,})" for text, count in texts.most_common()), 6)
    return [f"{name} has {counted(missing, 'missing value')}: {found}."] if missing else []
