"""A column of time labels, read one way throughout."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...base.errors import ChoiceNeeded
from ...settings.data import TimeFormat
from ..values.words import plain
from .dates import ORDERS, SPREADSHEET_DAYS, SPREADSHEET_EPOCH, packed_dates, read_dates
from .label_parts import TimeLabel, read_time_label
from .times import TimeLabels, Times, Unit, day_number, is_even, only, span, week_start

_SAYS_DATE = re.compile(r"date|datum|fecha|jour|^dat[ao]$|^day$")
_SAYS_WEEK = re.compile(r"week|woche|semaine|semana|settimana|mmwr|epi|\b(kw|wk|se)\b")
_SAYS_MMWR = re.compile(r"mmwr|epi|cdc")


def read_times(time_labels: TimeLabels, chosen: TimeFormat | None, column: str, name: str) -> Times:
    """`column` is the column's name, which may tell weeks from months; `name` is the file's."""
    hint = plain(column).replace("_", " ")
    kinds = Counter(time_label.kind for time_label in time_labels if time_label)
    kind = kinds.most_common(1)[0][0] if kinds else "number"
    if kind in ("date", "unordered"):
        return read_dates(time_labels, chosen, name)
    if kind == "number":
        times = _numbers(time_labels, chosen, hint, name)
        if chosen in (None, *ORDERS) and not is_even(np.unique(times.values)):
            return packed_dates(time_labels, chosen, name) or times
        return times
    same = only(kind, time_labels)
    if kind == "pair":
        return _pairs(same, chosen, hint, name)
    if kind == "week":
        return _weeks(same, chosen, hint, name)
    if kind == "month" and chosen != "months":
        _check_not_days([time_label for time_label in same if time_label], name)
    return _months(same, "quarter" if kind == "quarter" else "month")


def _check_not_days(time_labels: list[TimeLabel], name: str) -> None:
    """Jan-21 is a month, unless Jan-22 and Jan-23 follow it."""
    are_short = all(
        not re.search(r"\d{4}", s.text) and 1 <= s.year % 100 <= 31 for s in time_labels
    )
    if are_short and len({s.year for s in time_labels}) > len({s.part for s in time_labels}):
        raise ChoiceNeeded(
            f"In {name}, {time_labels[0].text} may be a month and a year, or a day with no year. "
            "Add the year to such dates, or choose to read them as months.",
            "time_format",
            ("months",),
        )


def _months(time_labels: TimeLabels, unit: Unit) -> Times:
    step = 3 if unit == "quarter" else 1
    days = [day_number(s.year, step * (s.part - 1) + 1, 1) if s else np.nan for s in time_labels]
    return Times(np.array(days, float), unit, "months")


def _weeks(time_labels: TimeLabels, chosen: TimeFormat | None, hint: str, name: str) -> Times:
    def days(system: TimeFormat) -> Floats:
        return np.array([week_start(s.year, s.part, system) if s else np.nan for s in time_labels])

    def misfit(system: TimeFormat) -> tuple[int, float]:
        # The two calendars give their 53rd weeks to different years.
        return int(np.isnan(days(system)).sum()), span(days(system))

    if chosen in ("iso-weeks", "mmwr-weeks"):
        return Times(days(chosen), "week", chosen)
    systems: list[TimeFormat] = ["iso-weeks", "mmwr-weeks"]
    system = min(systems[::-1] if _SAYS_MMWR.search(hint) else systems, key=misfit)
    words = "ISO weeks, each dated by its Monday"
    if system == "mmwr-weeks":
        words = "MMWR weeks, each dated by its Sunday"
    return Times(days(system), "week", system, (f"{name}: times are read as {words}.",))


def _pairs(time_labels: TimeLabels, chosen: TimeFormat | None, hint: str, name: str) -> Times:
    """A year with a small number: a month, a week, or the last year of a season or span."""
    known = [time_label for time_label in time_labels if time_label]
    lengths = {(s.part - s.year) % 100 for s in known}
    if len(lengths) == 1 and len({s.year for s in known}) > (1 if lengths == {1} else 2):
        years = np.array([s.year if s else np.nan for s in time_labels], float)
        period = "a season" if lengths == {1} else "a span of years"
        return Times(years, "number", None, (f"{name}: {period} counts as its first year.",))
    past_twelve = len({s.part for s in known if 12 < s.part < 99})
    are_weeks = chosen in ("iso-weeks", "mmwr-weeks") or (
        chosen != "months" and (past_twelve or _SAYS_WEEK.search(hint))
    )
    if are_weeks:
        return _weeks(time_labels, chosen, hint, name)
    notices = () if chosen else (f"{name}: times like {known[0].text} are read as months.",)
    return replace(_months(time_labels, "month"), notices=notices)


def _numbers(time_labels: TimeLabels, chosen: TimeFormat | None, hint: str, name: str) -> Times:
    numbers = only("number", time_labels)
    values = np.array([label.number if label else np.nan for label in numbers], float)
    known = [time_label for time_label in numbers if time_label]
    if chosen == "numbers" or not known:
        return Times(values, "number", "numbers")

    def unpacked(pattern: str) -> list[TimeLabel | None] | None:
        form = re.compile(r"((?:19|20)\d\d)" + pattern)
        matches = [
            form.fullmatch(time_label.text) if time_label else None for time_label in numbers
        ]
        if sum(map(bool, matches)) < len(known):
            return None
        return [
            TimeLabel("date", int(m[1]), int(m[2]), int(m[3] or 1), text=m[0]) if m else None
            for m in matches
        ]

    if dates := unpacked(r"(0[1-9]|1[0-2])([0-3]\d)(?:\.0)?"):
        return read_dates(dates, None, name)
    if pairs := unpacked(r"\.?(0[1-9]|[1-4]\d|5[0-3]|99)()(?:\.0)?"):
        return _pairs(pairs, chosen, hint, name)
    # 03.2021 is a month, and so is 2021.3 beside 2021.10.
    patterns = [r"(0[1-9]|1[0-2])\.(19|20)\d\d"]
    if any(time_label.text.endswith(".10") for time_label in known):
        patterns.append(r"(19|20)\d\d\.[1-5]?\d")
    for pattern in patterns:
        if all(re.fullmatch(pattern, time_label.text) for time_label in known):
            dashed = [s and read_time_label(s.text.replace(".", "-")) for s in numbers]
            return _pairs(dashed, chosen, hint, name)
    low, high = np.nanmin(values), np.nanmax(values)
    for per_day in (86_400, 86_400_000):
        if low > 5_000 * per_day and high < 30_000 * per_day:
            notice = f"{name}: times are read as Unix timestamps, in UTC."
            return Times(values / per_day, "day", None, (notice,))
    like_serials = SPREADSHEET_DAYS[0] <= low and high <= SPREADSHEET_DAYS[1]
    if chosen != "spreadsheet-days" and not like_serials:
        return Times(values, "number", "numbers")
    if not 0 < low <= high < 100_000:
        raise ChoiceNeeded(
            f"In {name}, {known[0].text} is not a spreadsheet's date. Read the times as numbers.",
            "time_format",
            ("numbers",),
        )
    dated = Times(values + SPREADSHEET_EPOCH, "day", "spreadsheet-days")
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
