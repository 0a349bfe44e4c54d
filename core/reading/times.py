"""A column of time labels, read one way throughout."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..errors import ChoiceNeeded
from ..settings.data import TimeFormat
from .stamps import Stamp, full_year, read_stamp
from .words import plain

Unit = Literal["day", "week", "month", "quarter", "number"]
Stamps = Sequence[Stamp | None]

_EPOCH = datetime.date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH = -25_569
_SPREADSHEET_DAYS = (29_221, 55_153)  # 1980 to 2050
_SAYS_DATE = re.compile(r"date|datum|fecha|jour|^dat[ao]$|^day$")
_SAYS_WEEK = re.compile(r"week|woche|semaine|semana|settimana|mmwr|epi|\b(kw|wk|se)\b")
_SAYS_MMWR = re.compile(r"mmwr|epi|cdc")


@dataclass(frozen=True, eq=False)
class Times:
    values: Floats
    """Numbers as given, or days since 1970 (a week or month has its first). NaN if unreadable."""
    unit: Unit
    format: TimeFormat | None = None
    notices: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.values)

    @property
    def are_dates(self) -> bool:
        return self.unit != "number"

    def at(self, positions: object) -> "Times":
        return replace(self, values=self.values[positions])  # type: ignore[call-overload]

    def index(self) -> pd.Index:
        if not self.are_dates:
            return pd.Index(self.values)
        return pd.DatetimeIndex(np.round(self.values * 86_400).astype("datetime64[s]"))

    def labels(self) -> list[str]:
        return [self.label(position) for position in range(len(self))]

    def label(self, position: int) -> str:
        value = self.values[position]
        if not self.are_dates:
            return f"{value:.15g}"
        moment = np.datetime64(round(value * 86_400), "s")
        # As the end of a window, such a label takes in the whole week, month or quarter.
        day = moment.item()
        if self.unit == "quarter":
            return f"{day.year}-Q{(day.month + 2) // 3}"
        if self.unit == "month":
            return f"{day:%Y-%m}"
        if self.format == "iso-weeks":
            return f"{day:%G-W%V}"
        return str(moment).removesuffix("T00:00:00").replace("T", " ")


def day_number(year: int, month: int, day: int) -> float:
    try:
        return datetime.date(year, month, day).toordinal() - _EPOCH
    except ValueError:
        return np.nan


def week_start(year: int, week: int, system: TimeFormat | None) -> float:
    """Week 1 holds 4 January. ISO weeks start on Monday, MMWR weeks on Sunday."""

    def first(of: int) -> float:
        fourth = day_number(of, 1, 4)
        return fourth - (fourth + (4 if system == "mmwr-weeks" else 3)) % 7

    start = first(year) + 7 * (week - 1)
    return start if week >= 1 and start < first(year + 1) else np.nan


def read_times(stamps: Stamps, chosen: TimeFormat | None, column: str, name: str) -> Times:
    """`column` is the column's name, which may tell weeks from months; `name` is the file's."""
    hint = plain(column).replace("_", " ")
    kinds = Counter(stamp.kind for stamp in stamps if stamp)
    kind = kinds.most_common(1)[0][0] if kinds else "number"
    if kind in ("date", "unordered"):
        return _dates(stamps, chosen, name)
    if kind == "number":
        return _numbers(stamps, chosen, hint, name)
    same = [stamp if stamp and stamp.kind == kind else None for stamp in stamps]
    if kind == "pair":
        return _pairs(same, chosen, hint, name)
    if kind == "week":
        return _weeks(same, chosen, hint, name)
    if kind == "month" and chosen != "months":
        _check_not_days([stamp for stamp in same if stamp], name)
    return _months(same, "quarter" if kind == "quarter" else "month")


def _check_not_days(stamps: list[Stamp], name: str) -> None:
    """Jan-21 is a month, unless Jan-22 and Jan-23 follow it."""
    are_short = all(not re.search(r"\d{4}", s.text) and 1 <= s.year % 100 <= 31 for s in stamps)
    if are_short and len({s.year for s in stamps}) > len({s.part for s in stamps}):
        raise ChoiceNeeded(
            f"In {name}, {stamps[0].text} may be a month and a year, or a day with no year. Add "
            "the year to such dates, or choose to read them as months.",
            "time_format",
            ("months",),
        )


def _months(stamps: Stamps, unit: Unit) -> Times:
    step = 3 if unit == "quarter" else 1
    days = [day_number(s.year, step * (s.part - 1) + 1, 1) if s else np.nan for s in stamps]
    return Times(np.array(days, float), unit, "months")


def _weeks(stamps: Stamps, chosen: TimeFormat | None, hint: str, name: str) -> Times:
    def days(system: TimeFormat) -> Floats:
        return np.array([week_start(s.year, s.part, system) if s else np.nan for s in stamps])

    def misfit(system: TimeFormat) -> tuple[int, float]:
        # The two calendars give their 53rd weeks to different years.
        return int(np.isnan(days(system)).sum()), _span(days(system))

    if chosen in ("iso-weeks", "mmwr-weeks"):
        return Times(days(chosen), "week", chosen)
    systems: list[TimeFormat] = ["iso-weeks", "mmwr-weeks"]
    system = min(systems[::-1] if _SAYS_MMWR.search(hint) else systems, key=misfit)
    words = "ISO weeks, each dated by its Monday"
    if system == "mmwr-weeks":
        words = "MMWR weeks, each dated by its Sunday"
    return Times(days(system), "week", system, (f"{name}: times are read as {words}.",))


def _pairs(stamps: Stamps, chosen: TimeFormat | None, hint: str, name: str) -> Times:
    """A year with a small number: a month, a week, or the next year of a season."""
    known = [stamp for stamp in stamps if stamp]
    if len({s.year for s in known}) > 1 and all(s.part % 100 == (s.year + 1) % 100 for s in known):
        years = np.array([s.year if s else np.nan for s in stamps], float)
        return Times(years, "number", None, (f"{name}: a season counts as its first year.",))
    past_twelve = len({s.part for s in known if s.part > 12})
    are_weeks = chosen in ("iso-weeks", "mmwr-weeks") or (
        chosen != "months" and (past_twelve or _SAYS_WEEK.search(hint))
    )
    if are_weeks:
        return _weeks(stamps, chosen, hint, name)
    notices = () if chosen else (f"{name}: times like {known[0].text} are read as months.",)
    return replace(_months(stamps, "month"), notices=notices)


def _numbers(stamps: Stamps, chosen: TimeFormat | None, hint: str, name: str) -> Times:
    numbers = [stamp if stamp and stamp.kind == "number" else None for stamp in stamps]
    values = np.array([stamp.number if stamp else np.nan for stamp in numbers], float)
    known = [stamp for stamp in numbers if stamp]
    if chosen == "numbers" or not known:
        return Times(values, "number", "numbers")

    def unpacked(pattern: str) -> list[Stamp | None] | None:
        form = re.compile(r"((?:19|20)\d\d)" + pattern)
        found = [form.fullmatch(stamp.text) if stamp else None for stamp in numbers]
        if sum(map(bool, found)) < len(known):
            return None
        return [
            Stamp("date", int(m[1]), int(m[2]), int(m[3] or 1), text=m[0]) if m else None
            for m in found
        ]

    if dates := unpacked(r"(0[1-9]|1[0-2])([0-3]\d)(?:\.0)?"):
        return _dates(dates, None, name)
    if pairs := unpacked(r"\.?(0[1-9]|[1-4]\d|5[0-3])()(?:\.0)?"):
        return _pairs(pairs, chosen, hint, name)
    # 03.2021 is a month, and so is 2021.3 beside 2021.10.
    has_ten = any(stamp.text.endswith(".10") for stamp in known)
    for pattern in (r"(0[1-9]|1[0-2])\.(19|20)\d\d", r"(19|20)\d\d\.[1-5]?\d" * has_ten):
        if all(re.fullmatch(pattern, stamp.text) for stamp in known):
            dashed = [s and read_stamp(s.text.replace(".", "-")) for s in numbers]
            return _pairs(dashed, chosen, hint, name)
    low, high = np.nanmin(values), np.nanmax(values)
    for per_day in (86_400, 86_400_000):
        if low > 5_000 * per_day and high < 30_000 * per_day:
            notice = f"{name}: times are read as Unix timestamps, in UTC."
            return Times(values / per_day, "day", None, (notice,))
    like_serials = _SPREADSHEET_DAYS[0] <= low and high <= _SPREADSHEET_DAYS[1]
    if chosen != "spreadsheet-days" and not like_serials:
        return Times(values, "number", "numbers")
    if not 0 < low <= high < 100_000:
        raise ChoiceNeeded(
            f"In {name}, {known[0].text} is not a spreadsheet's date. Read the times as numbers.",
            "time_format",
            ("numbers",),
        )
    dated = Times(values + _SPREADSHEET_EPOCH, "day", "spreadsheet-days")
    reading = f"{low:.15g} is {dated.label(int(np.nanargmin(values)))}"
    if chosen == "spreadsheet-days":
        return dated
    if _SAYS_DATE.search(hint):
        return replace(dated, notices=(f"{name} has a spreadsheet's dates: {reading}.",))
    raise ChoiceNeeded(
        f"The times in {name} may be plain numbers, or a spreadsheet's dates, where {reading}. "
        "Choose how to read them.",
        "time_format",
        ("spreadsheet-days", "numbers"),
    )


def _day(stamp: Stamp | None, order: TimeFormat) -> float:
    if stamp is None:
        return np.nan
    if stamp.kind == "number":
        is_serial = _SPREADSHEET_DAYS[0] <= stamp.number <= _SPREADSHEET_DAYS[1]
        return stamp.number + _SPREADSHEET_EPOCH if is_serial else np.nan
    parts = (stamp.year, stamp.part, stamp.day)
    if stamp.kind == "unordered" and order == "day-first":
        parts = (stamp.year, stamp.day, stamp.part)
    elif stamp.kind == "unordered" and order == "year-first":
        if not re.fullmatch(r"\d\d\D\d\d\D\d\d", stamp.text):
            return np.nan
        parts = (full_year(stamp.part), stamp.day, stamp.year % 100)
    return day_number(*parts) + stamp.number if stamp.kind in ("date", "unordered") else np.nan


def _dates(stamps: Stamps, chosen: TimeFormat | None, name: str) -> Times:
    def days(order: TimeFormat) -> Floats:
        return np.array([_day(stamp, order) for stamp in stamps], float)

    unordered = [stamp for stamp in stamps if stamp and stamp.kind == "unordered"]
    if not unordered:
        return Times(days("day-first"), "day")
    if chosen in ("day-first", "month-first", "year-first"):
        return Times(days(chosen), "day", chosen)
    orders: list[TimeFormat] = ["day-first", "month-first", "year-first"]
    readings = {order: days(order) for order in orders}
    fewest = min(np.isnan(values).sum() for values in readings.values())
    orders = [order for order in orders if np.isnan(readings[order]).sum() == fewest]
    if len(orders) > 1 and orders[-1] == "year-first":
        # Rare enough to be doubted only where the usual orders scatter the dates over years.
        scattered = _span(readings[orders[0]]) > 5 * _span(readings["year-first"])
        orders = orders if scattered else orders[:-1]
    if all(np.array_equal(readings[o], readings[orders[0]], equal_nan=True) for o in orders):
        return Times(readings[orders[0]], "day", orders[0])
    even = [order for order in orders if is_even(np.unique(readings[order]))]
    if len(even) == 1 and len(unordered) > 12:
        notice = f"{name}: dates are read {even[0]}, the only order that spaces them evenly."
        return Times(readings[even[0]], "day", even[0], (notice,))
    first, second = (Times(readings[order], "day") for order in orders[:2])
    differing = np.flatnonzero(np.abs(first.values - second.values) > 0)
    where = int(differing[0]) if len(differing) else int(np.nanargmin(first.values))
    example = stamps[where] or unordered[0]
    raise ChoiceNeeded(
        f"In {name}, {example.text} could be {first.label(where)} or {second.label(where)}, and no "
        "other date settles it. Choose the order of day and month.",
        "time_format",
        tuple(orders),
    )


def _span(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.ptp(known)) if len(known) else 0.0


def is_even(values: Floats) -> bool:
    """Whether increasing times have equal steps, with calendar months and years as equal."""
    steps = np.diff(values[np.isfinite(values)])
    if not len(steps):
        return True
    slack = 3 if steps.min() >= 28 else 0.02 * steps.min()
    return bool(np.ptp(steps) <= slack)
