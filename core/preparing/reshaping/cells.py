"""The numbers in a table's cells, with an account of those that are missing."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...base.arrays import Floats, Integers, Mask
from ...base.errors import ChoiceNeeded
from ...base.notices import Notice, warning
from ...base.text import count_noun, join_words
from ...reading.tables.table import Table
from ...reading.values.bounds import read_range
from ...reading.values.numbers import Numbers, looks_like_number, parse_numbers
from ...reading.values.words import words_of
from ...settings.data import DecimalMark
from ..guesses import MATERIAL_SHARE
from .column_names import is_named_like_rate, people_per_unit, population_columns
from .missing_codes import without_codes

_COUNTED = {
    *("people", "persons", "births", "cases", "deaths", "events", "admissions", "count"),
    *("falle", "todesfalle", "cas", "deces", "casos", "obitos", "defunciones", "casi", "decessi"),
}


def read_cells(
    table: Table,
    columns: tuple[str, ...],
    rows: Mask,
    decimal: DecimalMark | None,
    suppressed_below: int | None = None,
    may_be_corrected: bool = False,
    are_counted: bool = False,
) -> Numbers:
    """The numbers in some rows of some columns, one column after another.

    An outcome over time `may_be_corrected` by a negative count. The caller may know that the values
    `are_counted`, as people and events are; or else the column's name may say so.
    """
    chunks = [chunk for column in columns for chunk in table.cells[column].chunks]
    cells = pa.chunked_array(chunks, pa.large_string())
    cells = cells if rows.all() else cells.filter(pa.array(np.tile(rows, len(columns))))
    numbers = _parsed(table, columns, cells, decimal, are_counted)
    numbers = without_codes(numbers, may_be_corrected)
    numbers = _with_ranges(numbers, cells, suppressed_below, table.name)
    if dashes := [text for text in numbers.texts if re.fullmatch("[-–—]+", text)]:
        numbers = replace(numbers, dashes=_places_among(cells, dashes) >= 0)
    if np.isnan(numbers.values).all():
        held = join_words(text for text, _ in numbers.texts.most_common(3)) or "nothing"
        raise ChoiceNeeded(
            f"In {table.name}, {join_words(columns, 2)} holds {held} where numbers should be. "
            "Choose another column, or another decimal mark.",
            "value_column",
        )
    shown = numbers.values if numbers.bounds is None else numbers.bounds[:, 0]
    return replace(numbers, notices=(*numbers.notices, *_doubts(table.name, shown)))


def _doubts(name: str, values: Floats) -> list[str]:
    """Signs that some counts are not what they seem, too weak to act on."""
    lowest, highest = np.nanmin(values), np.nanmax(values)
    doubts: list[str] = []
    if lowest in (-1, -9) and highest > 20:
        negative = values[values < 0]
        if len(negative) >= 3 and (negative == lowest).all():
            is_rare = len(negative) <= MATERIAL_SHARE * len(values)
            doubts.append(
                (Notice if is_rare else warning)(
                    f"{name} has {lowest:g} in {len(negative):,} cells, and no other negative "
                    "number. It is read as a value; if it means no value, empty those cells."
                )
            )
    if 500 < highest < 1000:
        broken = values[values % 1 > 0]
        is_minority = 0 < len(broken) < (values % 1 == 0).sum() - (values == 0).sum()
        is_low = is_minority and broken.min() > 1 and np.median(broken) < 10
        if is_low and np.allclose(broken, broken.round(3), rtol=0):
            doubts.append(
                warning(
                    f"{name} has whole numbers up to {highest:g}, and some like {broken[0]:g}. "
                    f"If that was {1000 * broken[0]:.0f} until a program took its thousands mark "
                    "for a decimal point, load the original file."
                )
            )
    return doubts


def _with_ranges(
    numbers: Numbers, cells: pa.ChunkedArray, suppressed_below: int | None, name: str
) -> Numbers:
    """A cell like <5 gets a value within its range, and keeps its bounds for models of counts."""
    ranges = {
        text: limits for text in numbers.texts if (limits := read_range(text, suppressed_below))
    }
    if not ranges:
        return numbers
    places = _places_among(cells, list(ranges))
    ranged, known = places >= 0, np.array(list(ranges.values()), float)
    values = numbers.values.copy()
    if (values == 0).any():
        # A publisher who shows zeros does not hide them under <5.
        is_limit = np.array([not text[0].isdigit() for text in ranges])
        known[is_limit & (known[:, 1] == 0) & (known[:, 2] > 0), 1] = 1
    bounds = np.column_stack([values, values])
    values[ranged], bounds[ranged] = known[places[ranged], 0], known[places[ranged], 1:]
    shown = join_words(
        f"{text[:40]} as {limits.value:g} ({numbers.texts[text]:,})"
        for text, limits in ranges.items()
    )
    notice = (
        f"{name} gives only a range in {count_noun(int(ranged.sum()), 'cell')}. Where one "
        f"number is needed, it takes {shown}."
    )
    return replace(
        numbers,
        values=values,
        withheld=numbers.withheld & ~ranged,
        texts=Counter({text: n for text, n in numbers.texts.items() if text not in ranges}),
        notices=(*numbers.notices, notice),
        bounds=bounds,
    )


def _places_among(cells: pa.ChunkedArray, texts: list[str]) -> Integers:
    """Which of the texts each cell holds, or -1."""
    places = pc.index_in(pc.utf8_trim_whitespace(cells), pa.array(texts, pa.large_string()))
    return places.fill_null(-1).to_numpy()


def _parsed(
    table: Table,
    columns: tuple[str, ...],
    cells: pa.ChunkedArray,
    decimal: DecimalMark | None,
    are_counted: bool,
) -> Numbers:
    try:
        numbers = parse_numbers(cells, decimal, usual=table.usual_decimal, name=table.name)
    except ChoiceNeeded:
        if (elsewhere := _decimal_elsewhere(table, columns)) is None:
            if not _are_whole(table, columns[0], are_counted):
                raise
            return parse_numbers(cells, name=table.name, are_whole=True)
        numbers = parse_numbers(cells, elsewhere, name=table.name)
        if any(map(looks_like_number, numbers.texts)):
            raise
        remark = f"{table.name}: the decimal mark is a {elsewhere}, as in its other columns."
        numbers = replace(numbers, notices=(remark,))
    return numbers


def _are_whole(table: Table, column: str, are_counted: bool) -> bool:
    """People and events are, unless they are given in thousands or as a rate."""
    is_named = bool(words_of(column) & _COUNTED) or column in population_columns(table)
    is_scaled = people_per_unit(column) > 1 or is_named_like_rate(column)
    return (are_counted or is_named) and not is_scaled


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
    listed = join_words((f"{text[:40]} ({count:,})" for text, count in texts.most_common()), 6)
    return [f"{name} has {count_noun(missing, 'missing value')}: {listed}."] if missing else []
