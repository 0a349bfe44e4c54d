"""A column for each age group or sex, turned into a row for each."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ...base.text import join_words
from ...reading.tables.table import Table
from ...reading.values.numbers import is_missing_mark
from ...reading.values.words import plain, words_of
from ..reshaping.layout import has_variable, holds_numbers, time_headers
from .labels import SEXES, age_bands, means_everyone, means_unknown, read_band

_MAX_COLUMNS = 400
_BREAKS = re.compile(r"[ _:]+|(?<=[a-zA-Z])[.-]?(?=[\d<>])")
_SEX = {"sex", "sexe", "sexo", "sesso", "gender", "geschlecht", "geslacht"}

Headers = dict[str, dict[str, str]]
"""For each variable, the column of each stratum."""


def strata_in_rows(table: Table, strata: tuple[str, ...], adds_up: bool, wanted: str) -> Table:
    """The table itself, unless its headers hold strata that are chosen or are to be added up."""
    if wanted and table.find(wanted) and wanted not in _headers(table, "age"):
        return table
    lacking = [name for name in strata if not table.find(name)]
    for kind in ("age", "sex"):
        names = [name for name in lacking if bool(words_of(name) & _SEX) == (kind == "sex")]
        names += [kind] * (adds_up and not table.find(kind))
        if names and (headers := _headers(table, kind)):
            longer = _stacked(table, names[0], headers)
            rest = [column for column in table.columns if column in longer.cells]
            # Values with a column for each time would be repeated for every stratum.
            if not time_headers(rest) or (wanted and not has_variable(table, wanted)):
                table = longer
    return table


def strata_in_headers(table: Table) -> list[str]:
    return [kind for kind in ("age", "sex") if not table.find(kind) and _headers(table, kind)]


def _headers(table: Table, kind: str) -> Headers:
    def is_label(text: str) -> bool:
        return plain(text) in SEXES if kind == "sex" else bool(read_band(text))

    def is_beside(text: str) -> bool:
        return means_everyone(text) or means_unknown(text) or (text.isdecimal() and len(text) < 4)

    def holds_values(column: str) -> bool:
        # A rare stratum may be suppressed or blank in every row.
        return holds_numbers(table, column) or all(map(is_missing_mark, table.sample(column)))

    variables: Headers = defaultdict(dict)
    rest = table.columns if len(table.columns) <= _MAX_COLUMNS else []
    for fits in (is_label, is_beside):
        for column in list(rest):
            # Of deaths_unknown, the shorter label is meant.
            for words, label in _splits(column, fits)[:: 1 if fits is is_label else -1]:
                if (fits is is_label or words in variables) and holds_values(column):
                    variables[words][label] = column
                    rest.remove(column)
                    break
    return {
        words: columns
        for words, columns in variables.items()
        if (sum(map(is_label, columns)) > 1 if kind == "sex" else _are_ages(list(columns)))
    }


def _are_ages(labels: list[str]) -> bool:
    bands = age_bands(labels).values()
    return len(bands) > 1 and any(band.first == 0 or np.isinf(band.last) for band in bands)


def _splits(header: str, fits: Callable[[str], bool]) -> list[tuple[str, str]]:
    """The ways to read a header as some words with a label at either end, longest label first."""
    cuts = [(header[: cut.start()], header[cut.end() :]) for cut in _BREAKS.finditer(header)]
    ways = [("", header), *cuts, *((after, before) for before, after in reversed(cuts))]
    return [(words, label) for words, label in ways if fits(label)]


def _stacked(table: Table, name: str, headers: Headers) -> Table:
    labels = list(dict.fromkeys(label for columns in headers.values() for label in columns))
    used = {column for columns in headers.values() for column in columns.values()}
    blank = pa.chunked_array([pa.array([""] * len(table), pa.large_string())])

    def joined(columns: list[str]) -> pa.ChunkedArray:
        return pa.chunked_array([c for one in columns for c in table.cells.get(one, blank).chunks])

    cells = {name: joined([name] * len(labels)) for name in table.columns if name not in used}
    cells[name] = pa.chunked_array([pa.array(np.repeat(labels, len(table)), pa.large_string())])
    for words, columns in headers.items():
        cells[words or "value"] = joined([columns.get(label, "") for label in labels])
    notice = f"{table.name}: each of the columns {join_words(labels, 4)} is read as a stratum."
    return replace(table, cells=cells, notices=(*table.notices, notice), _levels={})
