"""The times of a table's rows or headers, checked and put in order."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...base.arrays import Integers, Mask
from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.notices import Notice, warning
from ...base.text import count_noun, join_words
from ...reading import limits
from ...reading.tables.table import Table
from ...reading.times.label_parts import TimeLabel, split_label
from ...reading.times.time_labels import read_times
from ...reading.times.times import Times, day_number
from ...reading.values.words import is_total
from ...settings.data import SeriesSettings
from .layout import Plan, time_headers
from .time_columns import row_time_labels

_STAND_INS = [day_number(1899, 12, 30), *(day_number(year, 1, 1) for year in (1900, 1960, 1970))]
_UNKNOWN_WEEKS = (99, 999, 9999)


def row_times(
    table: Table,
    rows: Mask,
    located: Integers,
    plan: Plan,
    choices: SeriesSettings,
    notices: list[str],
) -> tuple[Times, Mask, Integers]:
    """The distinct times, the rows that have one, and each row's position among them."""
    labels, time_labels = row_time_labels(table, plan.time_columns, rows)
    column = join_words(plan.time_columns)
    times = read_times(time_labels, choices.time_format, column, table.name)
    times = _without_stand_in(times) if times.are_dates else _without_unknown_week(times)
    unread = np.isnan(times.values)
    if unread.any():
        texts = [labels.texts[index] or "an empty cell" for index in np.flatnonzero(unread)]
        odd = [
            text
            for text, index in zip(texts, np.flatnonzero(unread), strict=True)
            if any(map(str.isdigit, text)) and not is_total(text)
            if not _is_no_such_time(time_labels[index], times)
        ]
        if unread.all() or len(odd) > max(1, 0.02 * len(unread)):
            raise ChoiceNeeded(
                f"In {table.name}, {column} has values that are not times like the others: "
                f"{join_words(odd or texts)}. Correct them, or choose another time column or "
                "format.",
                "time_columns",
                tuple(table.columns[:200]),
            )
        lost = count_noun(int(unread[labels.codes].sum()), "row")
        notices.append(f"{table.name}: left out {lost} with no readable time: {join_words(texts)}.")
    if not times.are_dates:
        # Only an area that has every time shows their order.
        order = _in_file_order(labels.codes, located, rows, plan)
        if len(order := order[~unread[order]]) == (~unread).sum():
            values = times.values.copy()
            values[order] = _across_new_year(table.name, times.at(order), notices).values
            times = replace(times, values=values)
    rows = rows.copy()
    rows[rows] = ~unread[labels.codes]
    values = times.values[labels.codes][~unread[labels.codes]]
    if times.unit in ("week", "month"):
        first = _in_file_order(values, located, rows, plan)
        notices += _season_under_one_year(table.name, replace(times, values=first))
    if times.unit == "day" and (times.values[~unread] % 1).any():
        owners = located[rows] if plan.layout == "long" else 0
        pairs = pd.DataFrame({"area": owners, "time": values}).drop_duplicates()
        if not pairs.assign(time=np.floor(pairs["time"])).duplicated().any():
            values = np.floor(values)
            notices.append(f"{table.name}: the time of day is ignored, as each day has one value.")
    codes, distinct = pd.factorize(values, sort=True)
    limits.check_time_points(table.name, len(distinct))
    moments = np.zeros(len(table), np.intp)
    moments[rows] = codes
    return replace(times, values=distinct), rows, moments


def _is_no_such_time(time_label: TimeLabel | None, times: Times) -> bool:
    """True for a week 99, a week 53 that its year lacks, or a year's total among its weeks."""
    if time_label is None or not times.are_dates:
        return False
    if time_label.kind == "number":
        return time_label.number.is_integer() and 1800 <= time_label.number <= 2100
    if time_label.kind == "week" or (time_label.kind == "pair" and times.unit != "day"):
        return time_label.part in (0, 53, 99)
    coarser = {"week": ("month", "quarter"), "month": ("quarter",)}
    return time_label.kind in coarser.get(times.unit, ()) or time_label.part == 99


def _in_file_order(values: np.ndarray, located: Integers, rows: Mask, plan: Plan) -> np.ndarray:
    """The distinct values of the chosen rows; in a long table, of the first area's."""
    if plan.layout == "long":
        values = values[located[rows] == located[rows][0]]
    return pd.unique(values)


def _without_stand_in(times: Times) -> Times:
    """Databases write an unknown date as their first day, far from all the others."""
    suspect = np.isin(times.values, _STAND_INS)
    rest = times.values[~suspect & ~np.isnan(times.values)]
    if times.unit != "day" or not suspect.any() or len(rest) < 5:
        return times
    far = np.abs(times.values - rest.mean()) > 2 * np.ptp(rest)
    return replace(times, values=np.where(suspect & far, np.nan, times.values))


def _without_unknown_week(times: Times) -> Times:
    """Registers file the cases of unknown week or month under a number like 99."""
    suspect = np.isin(times.values, _UNKNOWN_WEEKS)
    rest = np.unique(times.values[~suspect & ~np.isnan(times.values)])
    if len(rest) < 5 or rest[-1] > 53 or np.median(np.diff(rest)) != 1:
        return times
    return replace(times, values=np.where(suspect, np.nan, times.values))


def _season_under_one_year(name: str, times: Times) -> list[Notice]:
    """`times` are in the file's order. Which end of the season has the wrong year is not known."""
    steps = np.diff(times.values)
    back = np.flatnonzero(steps < 0)
    if times.unit not in ("week", "month") or not 0 < len(back) <= len(steps) / 4:
        return []
    if not ((steps[back] >= -364) & (steps[back] <= -334)).all():
        return []
    return [
        warning(
            f"In {name}, {times.label(back[0] + 1)} comes straight after {times.label(back[0])}, "
            "as when a season is all filed under one year. The times were put in calendar order, "
            f"which cuts such a season in two. Give each {times.unit} its own calendar year."
        )
    ]


def header_times(
    table: Table, plan: Plan, choices: SeriesSettings, notices: list[str]
) -> tuple[Times, Plan]:
    """The headers' times in order, and the plan with its columns in that order."""
    limits.check_time_points(table.name, len(plan.value_columns))
    times = read_times(
        plan.header_time_labels, choices.time_format, plan.variable or "", table.name
    )
    columns = np.array(plan.value_columns, object)
    if not times.are_dates:
        times = _without_unknown_week(times)
    # A total over 2010-2019 among years, a week 99 or a mistyped date is left out, with a notice.
    unread = np.isnan(times.values)
    if unread.all() or unread.sum() > max(1, len(columns) / 4):
        raise ChoiceNeeded(
            f"{table.name} has headers that are not times like the others: "
            f"{join_words(columns[unread])}. Correct them, or choose another time format.",
            "time_format",
        )
    times, columns = _across_new_year(table.name, times.at(~unread), notices), columns[~unread]
    if times.unit == "day" and len(np.unique(np.floor(times.values))) == len(times):
        times = replace(times, values=np.floor(times.values))
    kept = _one_column_each(table, times, columns, notices)
    times, columns = times.at(kept), columns[kept]
    notices += _season_under_one_year(table.name, times)
    if unused := _unused_headers(table, plan, list(columns)):
        notices.append(f"{table.name}: passed over {join_words(unused)}, unlike the other times.")
    order = np.argsort(times.values)
    return times.at(order), replace(plan, value_columns=tuple(columns[order]))


def _one_column_each(table: Table, times: Times, columns: np.ndarray, notices: list[str]) -> Mask:
    """A copy of a column is passed over. Of two that differ under one time, neither is safe."""
    moments = pd.Series(times.values)
    kept, repeated = ~moments.duplicated().to_numpy(), moments.duplicated(keep=False).to_numpy()
    if not repeated.any():
        return kept
    cause = f"{table.name} has more than one column for a time: {join_words(columns[repeated])}."
    if repeated.sum() > 2 or len(columns) < 8:
        raise CurveMapError(f"{cause} Keep one column for each time.")
    first, second = (table.cells[column] for column in columns[repeated])
    if first.equals(second):
        return kept
    notices.append(warning(f"{cause} They differ, so both are left out. Correct the header."))
    return ~repeated


def _across_new_year(name: str, times: Times, notices: list[str]) -> Times:
    """A season's week numbers run 40 to 52 and then 1 to 20; sorting them would cut it in two."""
    weeks, steps = times.values, np.diff(times.values)
    turns = np.flatnonzero(steps != 1)
    if times.are_dates or len(turns) != 1:
        return times
    turn = turns[0]
    if weeks[turn] not in (52, 53) or weeks[turn + 1] != 1 or weeks[-1] >= weeks[0]:
        return times
    notices.append(
        f"{name}: the weeks run into a new year, so its first counts as {weeks[turn] + 1:g}."
    )
    return replace(times, values=weeks[0] + np.arange(len(weeks)))


def _unused_headers(table: Table, plan: Plan, used: list[str]) -> list[str]:
    """Headers among the times, or with a time in them, that belong to no variable."""
    first, last = (table.columns.index(column) for column in (used[0], used[-1]))
    known, unused = set(used), []
    groups = time_headers(table.columns)
    others = (
        {*plan.variables, ""} if len(groups.get("", ())) >= 8 and plan.variable else plan.variables
    )
    elsewhere = {column for words in others for column in groups.get(words, ())}
    for position, column in enumerate(table.columns):
        if column in known:
            continue
        words, time_label = split_label(column) or (None, None)
        is_dated = time_label is not None and (time_label.kind != "number" or not words)
        is_own = column in plan.value_columns
        if is_own or (column not in elsewhere and (is_dated or first < position < last)):
            unused.append(column)
    return unused
