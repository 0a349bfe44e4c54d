"""A lookup table, which ties a table's codes to the areas' and may merge old areas into new."""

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
    if not choices.id_columns:

        def fit(own: IdColumn) -> tuple[float, bool]:
            shared = [len(own.keys & a.keys) for a in area_ids if a.distinct_share >= 0.3]
            return max(shared, default=0) ** 2 / len(own.keys), own.is_code

        best = max(reversed(columns), key=fit)
        if fit(best)[0]:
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
    sources = [c for c in id_candidates(lookup.table) if c.columns != lookup.join.id_columns]
    options = [] if direct is None else [direct.id_columns]
    with suppress(ChoiceNeeded):
        own = choices.model_copy(update={"area_columns": ()})
        options.append(find_join(table, lookup.table, sources, own, by_header).id_columns)
    best, most = None, -1 if direct is None else _rows_placed(direct, table, areas)
    for id_columns in dict.fromkeys(options):
        for source in sources:
            join = _translated(lookup, source, table, id_columns)
            if join.renamed and (placed := _rows_placed(join, table, areas)) > max(most, 0):
                best, most = join, placed
    if best is not None:
        _check_no_splits(best, lookup.table.name)
    return best


def _translated(
    lookup: Lookup, source: IdColumn, table: Table, id_columns: tuple[str, ...]
) -> Join:
    """An id that the lookup gives to several areas is listed with each."""
    join = Join(id_columns, lookup.join.area_columns)
    texts, targets = join.labels(table).texts, lookup.join.labels(lookup.table)
    rows = pd.DataFrame(
        {"code": source.levels.codes, "new": np.array(targets.texts)[targets.codes]}
    )
    found = pd.DataFrame({"old": texts, "code": match_ids(source.levels.texts, texts)})
    pairs = found.merge(rows[rows["new"] != ""].drop_duplicates())
    pairs = pairs[(pairs["old"] != pairs["new"]) | pairs["old"].duplicated(keep=False)]
    return Join(id_columns, join.area_columns, tuple(zip(pairs["old"], pairs["new"], strict=True)))


def _rows_placed(join: Join, table: Table, areas: Table) -> int:
    labels, renamed = join.labels(table), dict(join.renamed)
    texts = [renamed.get(text, text) for text in labels.texts]
    texts = respelled(texts, read_aliases(areas, join.area_columns))
    found = match_ids(labels_of(areas, join.area_columns).texts, texts)
    return int((found >= 0)[labels.codes].sum())


def _check_no_splits(join: Join, name: str) -> None:
    old = pd.Series([old for old, _ in join.renamed])
    if len(split := old[old.duplicated()].unique()):
        raise CurveMapError(
            f"{name} gives more than one area for {join_words(split)}. A lookup can merge areas, "
            "but cannot share one area's values among several. Keep one row for each, or load "
            "boundaries on which those areas are merged."
        )
