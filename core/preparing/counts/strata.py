"""A table's rows by stratum, such as age and sex."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...base.arrays import Integers, Mask
from ...base.errors import ChoiceNeeded
from ...base.text import join_words
from ...reading.tables.table import Table
from ...reading.values.ids import id_key
from ...reading.values.words import is_total, plain
from ...settings.data import SeriesSettings
from ..reshaping.repeats import added_rates, double_counts, one_row_each
from ..reshaping.rows import Cells, Origin

Stratum = tuple[str, ...]

_MAX_STRATA = 2_000
_EVERYONE = {"both", "both sexes", "persons", "people", "t"}
_SEXES = {"female": "f", "females": "f", "women": "f", "male": "m", "males": "m", "men": "m"}


def stratum_key(stratum: Stratum) -> Stratum:
    """The same for one stratum as two tables spell it: Female and F, or 0-4 and 00-04 years."""
    labels = (re.sub(r"\b0+(?=\d)| ?(years?|yrs?)\b", "", plain(label)) for label in stratum)
    return tuple(id_key(_SEXES.get(label, label)) for label in labels)


def without_totals(table: Table, rows: Mask, columns: tuple[str, ...]) -> tuple[Mask, list[str]]:
    """Rows for all ages or both sexes would count everyone twice."""
    notices = []
    for column in columns:
        levels = table.levels(column)
        present = levels.at(rows).texts
        totals = [text for text in present if is_total(text) or plain(text) in _EVERYONE]
        if totals and len(present) - len(totals) > 1:
            rows = rows & ~np.isin(levels.texts, totals)[levels.codes]
            notices.append(
                f"{table.name}: left out the rows with {column} = {join_words(totals)}, which "
                "are totals of the strata."
            )
    return rows, notices


def by_stratum(
    cells: Cells, origin: Origin, choices: SeriesSettings, columns: tuple[str, ...]
) -> tuple[Cells, dict[Stratum, Cells], list[str]]:
    """The cells added up over the strata, each stratum's own, and the notices."""
    codes, labels = _strata_of_rows(origin, columns)
    count = len(labels)
    within = replace(
        origin,
        used=origin.used | {*columns},
        key_in_words=lambda key: (
            f"{origin.key_in_words(key // count)} ({', '.join(labels[key % count])})"
        ),
    )
    single, notices = one_row_each(replace(cells, keys=cells.keys * count + codes), within, choices)
    keys, own = np.divmod(single.keys, count)
    single = replace(single, keys=keys)
    parts = {label: single.at(own == code) for code, label in enumerate(labels)}
    notices.append(f"{origin.table.name}: the rows were added up over {join_words(columns)}.")
    notices += [*added_rates(cells, origin), *double_counts(cells, origin, list(columns))]
    return single.summed(), parts, notices


def _strata_of_rows(origin: Origin, columns: tuple[str, ...]) -> tuple[Integers, list[Stratum]]:
    table = origin.table
    codes, found = pd.MultiIndex.from_arrays([origin.codes(c) for c in columns]).factorize()
    if len(found) > _MAX_STRATA:
        raise ChoiceNeeded(
            f"In {table.name}, {join_words(columns)} make {len(found):,} strata, and the limit is "
            f"{_MAX_STRATA:,}. Choose columns of groups, such as age group and sex.",
            "data.strata",
        )
    texts = [table.levels(column).texts for column in columns]
    return codes, [tuple(own[c] for own, c in zip(texts, row, strict=True)) for row in found]
