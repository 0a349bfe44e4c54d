"""A list of cases, one row each, whose rows are counted by area and time."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Integers, Mask
from ...base.errors import ChoiceNeeded
from ...base.notices import warning
from ...base.text import count_noun, join_words
from ...reading import limits
from ...reading.tables.table import Table
from ...reading.times.times import Times
from ...settings.data import SeriesSettings
from .layout import Plan, Role
from .time_columns import find_time_columns, holds_dates, is_plainly_time


def plan(
    table: Table, rows: Mask, areas: Integers, taken: set[str], choices: SeriesSettings, role: Role
) -> Plan:
    free = [column for column in table.columns if column not in taken]
    columns = table.require(choices.time_columns, "time_columns")
    if not columns and choices.layout != "single":
        timed = [column for column in free[:300] if is_plainly_time(table, column)]
        # A case has many dates, such as birth, onset and report, and they give different curves.
        dates = [column for column in timed if holds_dates(table, column)]
        if len(dates) > 1:
            raise ChoiceNeeded(
                f"{table.name} has more than one date: {join_words(dates)}. Choose the one to "
                "count the cases by.",
                "time_columns",
                tuple(dates),
            )
        columns = find_time_columns(table, rows, areas, timed, False)
    if not columns and role == "curves":
        raise ChoiceNeeded(
            f"No column of {table.name} reads as the cases' dates. Choose the time column.",
            "time_columns",
            tuple(free[:200]),
        )
    return Plan("long" if columns else "single", (), None, columns)


def calendar(name: str, times: Times | None, moments: Integers) -> tuple[Times | None, Integers]:
    """Every time from the first case to the last, and each row's place among them.

    A day on which no area had a case is in no row, but its count is zero all the same.
    """
    if times is None or len(times) < 2:
        return times, moments
    values = np.floor(times.values) if times.are_dates else times.values
    if (values % 1).any():
        return times, moments
    days = values.astype(np.int64)
    months = days.astype("datetime64[D]").astype("datetime64[M]")
    by_month = times.are_dates and bool((months.astype("datetime64[D]").astype(int) == days).all())
    counts = months.astype(np.int64) if by_month else days
    step = int(np.gcd.reduce(np.diff(counts))) or 1
    limits.check_time_points(name, (counts[-1] - counts[0]) // step + 1)
    every = np.arange(counts[0], counts[-1] + 1, step)
    if by_month:
        every = every.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    return replace(times, values=every.astype(float)), ((counts - counts[0]) // step)[moments]


def notices(name: str, areas: Integers, area_count: int) -> list[str]:
    notices = [f"{name}: {count_noun(len(areas), 'row')} counted, each as one case."]
    if empty := area_count - len(np.unique(areas)):
        notice = f"{name} has no row for {count_noun(empty, 'area')}, whose count is therefore 0."
        if 2 * empty > area_count:
            notice = warning(
                f"{notice} If the list covers only part of the map, keep only that part."
            )
        notices.append(notice)
    return notices
