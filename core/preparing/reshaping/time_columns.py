"""The column, or columns, that give each row of a table its time."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from ...base.arrays import Integers, Mask
from ...base.errors import ChoiceNeeded
from ...base.text import join_words
from ...reading import limits
from ...reading.tables.table import Levels, Table
from ...reading.times.label_parts import TimeLabel, month_number, read_time_label, split_label
from ...reading.values.words import plain, words_of
from ..matching.id_columns import labels_of

_YEAR = {
    *("year", "yr", "jahr", "annee", "an", "ano", "anio", "anno", "jaar", "rok", "ar", "vuosi"),
    *("год", "年", "년"),
}
_MONTH = {
    *("month", "mon", "monat", "mois", "mes", "mese", "maand", "manad", "maned", "kuukausi"),
    *("miesiac", "mesic", "месяц", "月", "월"),
}
_WEEK = {
    *("week", "wk", "woche", "kw", "semaine", "semana", "settimana", "se", "vecka", "veck"),
    *("uke", "uge", "viikko", "tydzien", "tyden", "неделя", "週", "周", "주"),
}
_DAY = {"day", "tag", "jour", "dia", "giorno", "dag"}
_QUARTER = {"quarter", "qtr", "quartal", "trimestre"}
_OTHER = {"time", "t", "date", "datum", "fecha", "period", "periode", "timestamp", "hour"}
_CLOCK = _YEAR | _MONTH | _WEEK | _DAY | _QUARTER | _OTHER
_AGE = {"age", "agegroup", "alter", "altersgruppe", "edad", "idade", "eta", "leeftijd"}
_STRATA = {"sex", "cause", "race", "ethnicity", "group", "category", "type", "class", "stratum"}
_BESIDE = {
    *("code", "number", "no", "num", "of", "mmwr", "iso", "epi", "calendar", "index", "report"),
    *("current", "onset", "reporting", "epidemiological", "epidemiologica", "epidemiologique"),
}


def _is_named(column: str, names: set[str]) -> bool:
    """True for "MMWR week" and epiweek, but not for "cases this week"."""
    words = {re.sub("o?(nummer|number|num|nr)$", "", w) for w in words_of(column) - _BESIDE} - {""}
    endings = tuple(name for name in names if len(name) > 3)
    return len(words) == 1 and (words <= names or min(words).endswith(endings))


def row_time_labels(
    table: Table, columns: tuple[str, ...], rows: Mask
) -> tuple[Levels, list[TimeLabel | None]]:
    """The distinct time labels of some rows, and what each says."""
    if len(columns) > 1:
        columns = tuple(sorted(columns, key=lambda c: (not _is_year(table, c), _is_named(c, _DAY))))
    levels = labels_of(table, columns).at(rows)
    limits.check_time_points(table.name, len({text[:10] for text in levels.texts}))
    if len(columns) == 1:
        return levels, _time_labels(levels.texts)
    units = ((_WEEK, "-W"), (_QUARTER, "-Q"), (_MONTH, "-M"))
    mark = next((mark for names, mark in units if _is_named(columns[1], names)), "-")
    time_labels = []
    for text in levels.texts:
        year, *parts = (_whole(part) for part in text.split(", "))
        time_labels.append(
            read_time_label(year + (mark if len(parts) == 1 else "-") + "-".join(parts))
        )
    return levels, time_labels


def _time_labels(labels: list[str]) -> list[TimeLabel | None]:
    """Words round a time, as in "Week 5", are allowed where most labels have the same."""
    splits = [split_label(label) for label in labels]
    counts = Counter(plain(split[0]) for split in splits if split)
    usual = max(counts, key=counts.__getitem__, default="")
    return [split[1] if split and plain(split[0]) == usual else None for split in splits]


def _whole(text: str) -> str:
    """The number in March, 3.0 or Week 3."""
    return str(month_number(text) or re.sub(r"^[^\W\d]+[ .]*|\.0$", "", text))


def _is_year(table: Table, column: str) -> bool:
    cells = table.sample(column, 60)
    return _is_named(column, _YEAR) or all(re.fullmatch(r"(19|20)\d\d(\.0)?", c) for c in cells)


def year_columns(table: Table, columns: list[str]) -> list[str]:
    return [c for c in columns if _is_named(c, _YEAR) and _kind(table, c) == "number"]


def _runs_through_weeks(table: Table, column: str) -> bool:
    """Weeks under any name: the numbers 1 to 52 or 53, none of them rare as a high count is."""
    if words_of(column) & (_STRATA | _AGE) or not _is_small(table, column):
        return False
    levels = table.levels(column)
    rows = pd.Series(np.bincount(levels.codes), [_whole(t).lstrip("0") for t in levels.texts])
    rows = rows.groupby(level=0).sum()
    weeks = rows.reindex([str(week) for week in range(1, 53)])
    return bool(len(rows) <= 53 and weeks.notna().all() and weeks.max() <= 3 * weeks.min())


def find_time_columns(
    table: Table, rows: Mask, areas: Integers, columns: list[str], by_age: bool
) -> tuple[str, ...]:
    """Dates before named numbers, and these before any number that every area runs through.

    Curves may run over age, but an outcome's age groups are strata, not to be averaged.
    """
    kinds = {column: _kind(table, column) for column in columns[:300]}

    def named(names: set[str]) -> list[str]:
        return [c for c in kinds if kinds[c] in ("number", "month name") and _is_named(c, names)]

    def distinct(candidate: tuple[str, ...]) -> int:
        return len(labels_of(table, candidate).at(rows).texts)

    def cells_told_apart(candidate: tuple[str, ...]) -> int:
        levels = labels_of(table, candidate)
        return len(pd.unique(areas.astype(np.int64) * len(levels.texts) + levels.codes[rows]))

    candidates: list[tuple[str, ...]] = [(c,) for c in kinds if kinds[c] == "calendar"]
    numbers = [column for column in kinds if kinds[column] == "number"]
    for year in (named(_YEAR) or [c for c in numbers if _is_year(table, c)])[:1]:
        candidates += [(year, month, day) for month in named(_MONTH) for day in named(_DAY)]
        parts = named(_WEEK | _MONTH | _QUARTER)
        if not parts and not candidates:
            parts = [column for column in numbers if _runs_through_weeks(table, column)]
        candidates += [
            (year, part) for part in parts if distinct((part,)) <= 53 and _is_small(table, part)
        ]
    candidates += [(column,) for column in named(_CLOCK) if kinds[column] == "number"]
    candidates = [candidate for candidate in candidates if distinct(candidate) > 1]
    area_count = int((np.bincount(areas) > 0).sum())
    if not candidates:
        strata = _STRATA if by_age else _STRATA | _AGE
        for column in (c for c in numbers if not words_of(c) & strata):
            size = distinct((column,))
            full: int = max(size * area_count, len(areas))
            if size >= 4 and cells_told_apart((column,)) >= 0.9 * full:
                candidates.append((column,))
        # With a single run of rows, any column of numbers passes; the first is the time.
        candidates = candidates[:1] if area_count == 1 else candidates
    if len(candidates) < 2:
        return candidates[0] if candidates else ()
    told_apart = {candidate: cells_told_apart(candidate) for candidate in candidates}
    best, *rivals = (c for c in candidates if told_apart[c] == max(told_apart.values()))
    for rival in rivals:
        # The start and end of a week, or a date and its number, are one time under two names.
        together = distinct(tuple(dict.fromkeys(best + rival)))
        if together > distinct(best) and kinds[rival[0]] == kinds[best[0]]:
            raise ChoiceNeeded(
                f"{table.name} has more than one time: {join_words(best + rival)}. Choose one.",
                "time_columns",
                (best[0], rival[0]),
            )
    return best


def is_plainly_time(table: Table, column: str) -> bool:
    return _is_named(column, _CLOCK) or holds_dates(table, column)


def holds_dates(table: Table, column: str) -> bool:
    return _kind(table, column) == "calendar"


def _is_small(table: Table, column: str) -> bool:
    return all(len(_whole(cell)) <= 2 for cell in table.sample(column, 20))


def _kind(table: Table, column: str) -> str | None:
    cells = table.sample(column, 60)
    if cells and all(map(month_number, cells)):
        return "month name"
    time_labels = [time_label for time_label in _time_labels(cells) if time_label]
    if len(time_labels) < max(1, 0.7 * len(cells)):
        return None
    if 2 * sum(time_label.kind == "number" for time_label in time_labels) < len(time_labels):
        return "calendar"
    is_packed_date = all(
        len(time_label.text) == 8 and 19_000_101 <= time_label.number <= 21_001_231
        for time_label in time_labels
    )
    return "calendar" if is_packed_date and len(table.levels(column).texts) < 20_000 else "number"
