"""A lookup table, which ties a table's codes to the areas' and may merge old areas into new."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.text import join_words
from ...reading.tables.table import Table
from ...reading.values.aliases import read_aliases, respelled
from ...reading.values.ids import match_ids
from ...settings.data import TableSettings
from .id_columns import IdColumn, id_candidates, labels_of
from .joining import Join, find_join


@dataclass(frozen=True, eq=False)
class Lookup:
    table: Table
    join: Join
    """Which of its columns holds the ids of which column of the areas file."""


def read_lookup(
    table: Table, areas: Table, area_ids: list[IdColumn], choices: TableSettings
) -> Lookup:
    """Old codes partly match the areas too, so the column is taken that matches most wholly."""
    columns = id_candidates(table)
    if len(columns) < 2:
        raise CurveMapError(
            f"{table.name} is no lookup table. It needs a column with the data's ids, and one "
            "with the areas' ids."
        )
    if choices.id_columns:
        return Lookup(table, find_join(table, areas, area_ids, choices, False))

    def fit(column: IdColumn) -> tuple[float, bool]:
        shared = [len(column.keys & a.keys) for a in area_ids if a.distinct_share >= 0.3]
        return max(shared, default=0) ** 2 / len(column.keys), column.is_code

    best = max(reversed(columns), key=fit)
    if fit(best)[0]:
        with suppress(ChoiceNeeded):
            join = find_join(table, areas, area_ids, choices, False)
            if join.id_columns[:1] == best.columns and len(join.area_columns) > 1:
                # The name needs its state beside it.
                return Lookup(table, join)
        choices = choices.model_copy(update={"id_columns": best.columns})
    return Lookup(table, find_join(table, areas, area_ids, choices, False))


def through_lookup(
    lookup: Lookup,
    table: Table,
    areas: Table,
    direct: Join | None,
    choices: TableSettings,
    by_header: bool | None,
) -> Join | None:
    """The join by way of the lookup, if more of the table's rows then find an area."""
    sources = [c for c in id_candidates(lookup.table) if c.columns[0] not in lookup.join.id_columns]
    options = [] if direct is None else [direct.id_columns]
    if choices.id_columns and not by_header:
        options.append(table.require(choices.id_columns, "id_columns"))
    with suppress(ChoiceNeeded):
        unstated = choices.model_copy(update={"area_columns": ()})
        options.append(find_join(table, lookup.table, sources, unstated, by_header).id_columns)
    readings = [(columns, source.columns) for columns in options for source in sources]
    for columns in options:
        if len(columns) > 1:
            readings.append((columns, tuple(_counterpart(table, c, sources) for c in columns)))

    def merit(join: Join) -> tuple[int, int]:
        return _rows_placed(join, table, areas) if join.renamed else 0, -len(_splits(join))

    joins = {(c, s): _translated(lookup, s, table, c) for c, s in dict.fromkeys(readings)}
    if not joins:
        return None
    (columns, source), best = max(joins.items(), key=lambda item: merit(item[1]))
    if merit(best)[0] <= (0 if direct is None else _rows_placed(direct, table, areas)):
        return None
    if _splits(best) and columns and not choices.id_columns:
        # A name that the lookup has several times may need its province.
        others = [c.columns[0] for c in id_candidates(table) if c.columns[0] not in columns]
        pairs = [((*columns, c), (*source, _counterpart(table, c, sources))) for c in others]
        finer = [_translated(lookup, s, table, c) for c, s in pairs if s[-1] not in source]
        whole = [
            join for join in finer if 2 * merit(join)[0] > merit(best)[0] and not _splits(join)
        ]
        best = max(whole, key=merit, default=best)
    if split := _splits(best):
        raise CurveMapError(
            f"{lookup.table.name} gives more than one area for {join_words(split)}. A lookup can "
            "merge areas, but cannot share one area's values among several. Keep one row for "
            "each, or load boundaries on which those areas are merged."
        )
    return best


def _counterpart(table: Table, column: str, sources: list[IdColumn]) -> str:
    """The lookup's column that has most of this column's values."""
    keys = IdColumn.of(table, (column,)).keys
    return max(sources, key=lambda source: len(source.keys & keys)).columns[0]


def _translated(
    lookup: Lookup, source: tuple[str, ...], table: Table, id_columns: tuple[str, ...]
) -> Join:
    """An id that the lookup's `source` columns give to several areas is listed with each."""
    join = Join(id_columns, lookup.join.area_columns)
    texts, targets = join.labels(table).texts, lookup.join.labels(lookup.table)
    old = Join(source, join.area_columns).labels(lookup.table)
    rows = pd.DataFrame({"code": old.codes, "new": np.array(targets.texts)[targets.codes]})
    listed = pd.DataFrame({"old": texts, "code": match_ids(old.texts, texts)})
    pairs = listed.merge(rows[rows["new"] != ""].drop_duplicates())
    pairs = pairs[(pairs["old"] != pairs["new"]) | pairs["old"].duplicated(keep=False)]
    return Join(id_columns, join.area_columns, tuple(zip(pairs["old"], pairs["new"], strict=True)))


def _rows_placed(join: Join, table: Table, areas: Table) -> int:
    labels, renamed = join.labels(table), dict(join.renamed)
    texts = [renamed.get(text, text) for text in labels.texts]
    texts = respelled(texts, read_aliases(areas, join.area_columns))
    places = match_ids(labels_of(areas, join.area_columns).texts, texts)
    return int((places >= 0)[labels.codes].sum())


def _splits(join: Join) -> list[str]:
    """The ids that it gives to several areas."""
    return [old for old, count in Counter(old for old, _ in join.renamed).items() if count > 1]
