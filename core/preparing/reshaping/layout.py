"""Where a table keeps its times and its values."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Integers, Mask
from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.text import join_words
from ...reading.tables.table import Table
from ...reading.times.label_parts import TimeLabel, month_number, split_label
from ...reading.values.numbers import is_missing_mark, looks_like_number
from ...reading.values.words import plain, words_of
from ...settings.data import Layout, SeriesSettings
from ..counts.labels import age_bands
from .time_columns import find_time_columns, is_plainly_time

Role = Literal["curves", "outcome"]

_CODE_WORDS = {"id", "uid", "fips", "code", "geoid", "objectid", "fid"}
_NOT_MEASURES = {
    *("lat", "latitude", "lon", "long", "lng", "longitude", "sex", "sexe", "sexo", "gender"),
    *("year", "month", "week", "day", "mmwr", "epi", "epiweek", "isoweek", "semana"),
}
_SCALES = {"week": "weekly", "month": "monthly", "pair": "monthly", "quarter": "quarterly"}
_SERIES_LENGTH = 8
"""Fewer numbered columns than this, such as x1 to x3, may well be separate variables."""


@dataclass(frozen=True)
class Plan:
    layout: Layout
    value_columns: tuple[str, ...]
    """One column, or one for each time or area."""
    variable: str | None = None
    """The column of values, or the words that the headers of a wide table share."""
    time_columns: tuple[str, ...] = ()
    header_time_labels: tuple[TimeLabel, ...] = ()
    variables: tuple[str, ...] = ()
    """What else could be chosen as the variable."""
    notices: tuple[str, ...] = ()


def role_of(path: str) -> Role:
    return "curves" if ".curves." in path else "outcome"


def time_headers(columns: list[str]) -> dict[str, dict[str, TimeLabel]]:
    """The headers that hold a time, grouped by the words they share."""
    groups: dict[str, dict[str, TimeLabel]] = defaultdict(dict)
    spellings: dict[str, str] = {}
    for column in columns:
        # A repeated header has been numbered to keep it apart; it is the same time again.
        is_unnamed = re.fullmatch(r"Column \d+", column)
        if not is_unnamed and (split := split_label(re.sub(r" \(\d{1,3}\)$", "", column))):
            words, time_label = split
            groups[spellings.setdefault(plain(words), words)][column] = time_label
    # R puts an X before a header that starts with a digit.
    from_r = groups.get("X", {})
    if len(from_r) >= _SERIES_LENGTH or all(map(_is_calendar, from_r.values())):
        groups[""] |= groups.pop("X", {})
    for words, group in list(groups.items()):
        groups |= _by_time_scale(words, group)
    least = {words: 3 if words else 1 for words in groups}
    return {
        words: group
        for words, group in groups.items()
        if len(group) >= least[words]
        or (len(group) == 2 and all(map(_is_calendar, group.values())))
    }


def _by_time_scale(words: str, group: dict[str, TimeLabel]) -> dict[str, dict[str, TimeLabel]]:
    """Months beside weeks are a variable of their own. The most frequent scale keeps the name."""
    scales: dict[str, dict[str, TimeLabel]] = defaultdict(dict)
    for column, time_label in group.items():
        is_year = time_label.kind == "number" and _is_calendar(time_label)
        scales["yearly" if is_year else _SCALES.get(time_label.kind, "")][column] = time_label
    main = max(scales, key=lambda scale: len(scales[scale]), default="")
    apart = {
        f"{words} {scale}".strip(): members
        for scale, members in scales.items()
        if scale and scale != main and len(members) >= _SERIES_LENGTH
    }
    moved = {column for members in apart.values() for column in members}
    return {words: {c: label for c, label in group.items() if c not in moved}, **apart}


def _is_calendar(time_label: TimeLabel) -> bool:
    return time_label.kind != "number" or 1800 <= time_label.number <= 2100


def holds_numbers(table: Table, column: str) -> bool:
    """False for the row labels that pandas saves, which are no variable."""
    if re.fullmatch(r"__index_level_\d+__", column):
        return False
    cells = table.sample(column)
    numbers = sum(map(looks_like_number, cells))
    if not numbers and all(map(is_missing_mark, cells)):
        cells = table.levels(column).texts[:1000]
        numbers = sum(map(looks_like_number, cells))
    return numbers > 0 and 2 * numbers >= sum(not is_missing_mark(cell) for cell in cells)


def numbers_rows(table: Table, column: str) -> bool:
    """True for the index that R or pandas writes, even after the rows were sorted or filtered."""
    if not words_of(column) <= {"column", "unnamed", "x", "index", "nr", "no"}:
        return False
    texts = table.levels(column).texts
    if len(texts) < len(table):
        return False
    is_leading = column == table.columns[0] and all(map(str.isdecimal, texts[:100]))
    return is_leading or texts[:4] in (["0", "1", "2", "3"], ["1", "2", "3", "4"])


def has_variable(table: Table, name: str) -> bool:
    """As a column, or as the words before the times in a wide table's headers."""
    return bool(table.find(name)) or plain(name) in map(plain, time_headers(table.columns))


def varies_within(groups: NDArray[np.integer], codes: NDArray[np.integer]) -> bool:
    """Whether some group has rows with different codes."""
    one_of_each = np.zeros(groups.max(initial=0) + 1, codes.dtype)
    one_of_each[groups] = codes
    return bool((one_of_each[groups] != codes).any())


def plan_rows_of_areas(
    table: Table, rows: Mask, areas: Integers, taken: set[str], choices: SeriesSettings, role: Role
) -> Plan:
    """The plan for a table whose rows belong to areas. `areas` has each chosen row's area."""
    free = [column for column in table.columns if column not in taken]
    groups = time_headers(free) if choices.layout in (None, "wide") else {}
    longest = max(map(len, groups.values()), default=0)
    # A shorter run of times is another variable, on a coarser time scale.
    coarser = {w: g for w, g in groups.items() if _SERIES_LENGTH <= len(g) < longest / 2}
    wanted_words = plain(choices.value_column or "")
    groups = {
        words: group
        for words, group in groups.items()
        if 2 * len(group) >= longest or (words and plain(words) == wanted_words)
    }
    in_headers = {column for group in (groups | coarser).values() for column in group}
    others = [column for column in free if column not in in_headers]
    wanted = choices.value_column
    named = table.find(wanted) if wanted and choices.layout != "wide" else None
    is_plainly_wide = longest >= _SERIES_LENGTH or (longest > 1 and "" in groups)

    time_columns = table.require(choices.time_columns, "time_columns")
    if choices.layout in ("wide", "single"):
        time_columns = ()
    elif not time_columns and not is_plainly_wide and np.bincount(areas).max() > 1:
        time_columns = find_time_columns(
            table, rows, areas, [c for c in others if c != named], role == "curves"
        )
    if choices.layout == "long" and not time_columns:
        raise ChoiceNeeded(
            f"No column of {table.name} reads as dates, weeks or time. Choose the time column.",
            "time_columns",
            tuple(others[:200]),
        )
    rest = [column for column in (free if time_columns else others) if column not in time_columns]
    numeric = [column for column in rest[:300] if holds_numbers(table, column)]
    likely = _likely_values(table, rows, areas, numeric, bool(time_columns))
    if not (numeric or groups or wanted) and np.bincount(areas).max() > 1:
        raise ChoiceNeeded(
            f"{table.name} has no column of numbers for the {role}, only "
            f"{join_words(table.columns, 8)}. If each row is one case, count the rows; otherwise "
            "load a file with the values.",
            "count_rows",
        )
    if time_columns:
        column = _value_column(table, likely, numeric, choices, role)
        notices = _guess_notice(table, column, numeric, choices)
        if not (choices.time_columns or is_plainly_time(table, time_columns[0])):
            notices += (f"{table.name}: {time_columns[0]} is taken to be the time.",)
        return Plan("long", (column,), column, time_columns, (), tuple(numeric), notices)

    if groups and not named and all(words.isdigit() or month_number(words) for words in groups):
        raise CurveMapError(
            f"The headers of {table.name}, such as {min(in_headers)}, look like dates without "
            "a full year. Write them like 2021-01-31."
        )
    variables = (*(words for words in groups | coarser if words), *numeric)
    if groups and not named:
        if wanted is None and role == "outcome" and not is_plainly_wide and likely:
            raise _which_variable(
                table, (*(w or next(iter(groups[w])) for w in groups), *likely), role
            )
        words = _variable_in_headers(table, list(groups), wanted, variables, role)
        group = groups[words]
        if len(group) > 1 or role == "curves":
            time_labels = tuple(group.values())
            return Plan("wide", tuple(group), words or None, (), time_labels, variables)
        likely = numeric = list(group)
    if role == "curves" or choices.layout == "wide":
        raise _no_times(table, others, named)
    column = _value_column(table, likely, numeric, choices, role)
    notices = _guess_notice(table, column, numeric, choices)
    return Plan("single", (column,), column, variables=variables, notices=notices)


def _guess_notice(
    table: Table, column: str, numeric: list[str], choices: SeriesSettings
) -> tuple[str, ...]:
    if choices.value_column or len(numeric) == 1:
        return ()
    others = join_words(other for other in numeric if other != column)
    return (f"{table.name}: the values are taken from {column}, and not from {others}.",)


def plan_columns_of_areas(table: Table, matched: list[str], choices: SeriesSettings) -> Plan:
    in_areas = set(matched)
    others = [column for column in table.columns if column not in in_areas]
    rows, one_area = np.ones(len(table), bool), np.zeros(len(table), np.intp)
    columns = table.require(choices.time_columns, "time_columns") or find_time_columns(
        table, rows, one_area, [*others[:20], *others[20:][-5:]], True
    )
    if not columns and len(table) > 1:
        raise ChoiceNeeded(
            f"{table.name} has a column for each area, but none that reads as dates, weeks or "
            "time. Choose the time column.",
            "time_columns",
            tuple(others[:200]),
        )
    values = tuple(column for column in matched if column not in columns)
    return Plan("areas-in-columns", values, None, columns)


def _likely_values(
    table: Table, rows: Mask, areas: Integers, numeric: list[str], is_long: bool
) -> list[str]:
    """Without codes, coordinates, row numbers and what never changes."""

    def is_likely(column: str) -> bool:
        words = words_of(column)
        if words & _CODE_WORDS or (words and words <= _NOT_MEASURES):
            return False
        codes = table.levels(column).codes[rows]
        varies = varies_within(areas if is_long else 0 * areas, codes)
        return varies and not numbers_rows(table, column)

    return numeric if len(numeric) == 1 else list(filter(is_likely, numeric)) or numeric


def _value_column(
    table: Table, likely: list[str], numeric: list[str], choices: SeriesSettings, role: Role
) -> str:
    if choices.value_column is not None:
        if named := table.find(choices.value_column):
            return named
        raise ChoiceNeeded(
            f"{table.name} has no column {choices.value_column}. Its columns of numbers are "
            f"{join_words(numeric, 12) or 'none'}.",
            "value_column",
            tuple(numeric),
        )
    if role == "outcome":
        likely = [column for column in likely if plain(column) == "outcome"] or likely
    if len(likely) == 1:
        return likely[0]
    if not likely:
        raise CurveMapError(
            f"{table.name} has no column of numbers for the {role}. Its columns are "
            f"{join_words(table.columns, 8)}. Load a file with the values, or correct the header "
            "row."
        )
    raise _which_variable(table, tuple(dict.fromkeys(likely + numeric)), role)


def _variable_in_headers(
    table: Table, groups: list[str], wanted: str | None, variables: tuple[str, ...], role: Role
) -> str:
    if wanted is None and (len(groups) == 1 or "" in groups):
        return "" if "" in groups else groups[0]
    if wanted is None:
        raise _which_variable(table, tuple(groups), role)
    for words in groups:
        if plain(words) == plain(wanted):
            return words
    raise ChoiceNeeded(
        f"{table.name} has no column or variable {wanted}. It has a column for each time"
        + (f", and {join_words(variables, 12)}" if variables else "")
        + ". Choose among these, or choose none.",
        "value_column",
        variables,
    )


def _which_variable(table: Table, options: tuple[str, ...], role: Role) -> ChoiceNeeded:
    are_ages = role == "outcome" and len(age_bands(options)) > 1
    return ChoiceNeeded(
        f"{table.name} has several variables: {join_words(options, 12)}. Choose one for the "
        f"{role}{', or standardise by age to use them all' * are_ages}.",
        "value_column",
        options,
    )


def _no_times(table: Table, others: list[str], named: str | None) -> CurveMapError:
    if named:
        return ChoiceNeeded(
            f"{named} in {table.name} has one value for each area, and curves need values over "
            "time. Choose another variable, or load a file with times.",
            "value_column",
        )
    return ChoiceNeeded(
        f"{table.name} has no times: neither its headers ({join_words(others, 6)}) nor any column "
        "read as dates, weeks or numbers that repeat for each area. Curves need values over "
        "time. Load such a file, or choose its time column.",
        "time_columns",
        tuple(others[:200]),
    )
