"""Days, whatever the order of their parts."""

import re
from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...base.errors import ChoiceNeeded
from ...settings.data import TimeFormat
from .label_parts import TimeLabel, full_year, read_time_label
from .times import TimeLabels, Times, day_number, is_even, only, span

SPREADSHEET_EPOCH = -25_569
SPREADSHEET_DAYS = (29_221, 55_153)  # 1980 to 2050
ORDERS: tuple[TimeFormat, ...] = ("day-first", "month-first", "year-first")
_BUDDHIST_ERA = 543


def packed_dates(time_labels: TimeLabels, chosen: TimeFormat | None, name: str) -> Times | None:
    """Dates with no marks, as 31012021 or 210131, which as numbers would be out of step."""
    texts = [time_label.text if time_label else "" for time_label in time_labels]
    if not all(re.fullmatch(r"(\d{3,4}(19|20)\d\d|\d{5,6})?", text) for text in texts):
        return None
    padded = (text.zfill(len(text) + len(text) % 2) for text in texts)
    dashed = [read_time_label(f"{text[:2]}-{text[2:4]}-{text[4:]}") for text in padded]
    for order in (chosen,) if chosen else ORDERS:
        days = np.array([_day(time_label, order) for time_label in dashed])
        is_certain = max(map(len, texts)) > 6 or (len(days) > 4 and is_even(np.unique(days)))
        if is_certain and np.isfinite(days).sum() == sum(map(bool, texts)):
            times = read_dates(dashed, chosen, name)
            first = int(np.nanargmin(times.values))
            notice = f"{name}: {texts[first]} is read as the date {times.label(first)}."
            return replace(times, notices=(notice,))
    return None


def _day(time_label: TimeLabel | None, order: TimeFormat) -> float:
    if time_label is None:
        return np.nan
    if time_label.kind == "number":
        is_serial = SPREADSHEET_DAYS[0] <= time_label.number <= SPREADSHEET_DAYS[1]
        return time_label.number + SPREADSHEET_EPOCH if is_serial else np.nan
    parts = (time_label.year, time_label.part, time_label.day)
    if time_label.kind == "unordered" and order == "day-first":
        parts = (time_label.year, time_label.day, time_label.part)
    elif time_label.kind == "unordered" and order == "year-first":
        if not re.fullmatch(r"\d\d\D\d\d\D\d\d", time_label.text):
            return np.nan
        parts = (full_year(time_label.part), time_label.day, time_label.year % 100)
    is_day = time_label.kind in ("date", "unordered")
    return day_number(*parts) + time_label.number if is_day else np.nan


def read_dates(time_labels: TimeLabels, chosen: TimeFormat | None, name: str) -> Times:
    notices: tuple[str, ...] = ()
    if all(2450 < time_label.year < 2650 for time_label in time_labels if time_label):
        time_labels = [s and s._replace(year=s.year - _BUDDHIST_ERA) for s in time_labels]
        notices = (f"{name}: years are read as of the Buddhist era.",)
    times = _ordered_dates(time_labels, chosen, name)
    if swapped := _swapped_back(time_labels):
        mended = _ordered_dates(swapped, chosen, name)
        if span(mended.values) <= span(times.values):
            times = mended
            notices += (
                f"{name}: a spreadsheet has swapped day and month up to each month's 12th, and "
                "left the later dates as text. They are swapped back.",
            )
    return replace(times, notices=times.notices + notices)


def _swapped_back(time_labels: TimeLabels) -> TimeLabels | None:
    """Opened in another country, 02/03 turns into the wrong date, and 13/03 stays as it was."""
    turned = list(filter(None, only("date", time_labels)))
    left = list(filter(None, only("unordered", time_labels)))
    if len(left) < 2 or sum(s.day != s.part for s in turned) < 2:
        return None
    if any(s.day > 12 for s in turned) or any(max(s.part, s.day) <= 12 for s in left):
        return None
    return [
        s._replace(part=s.day, day=s.part) if s and s.kind == "date" else s for s in time_labels
    ]


def _ordered_dates(time_labels: TimeLabels, chosen: TimeFormat | None, name: str) -> Times:
    def days(order: TimeFormat) -> Floats:
        return np.array([_day(time_label, order) for time_label in time_labels], float)

    unordered = list(filter(None, only("unordered", time_labels)))
    if not unordered:
        return Times(days("day-first"), "day")
    if chosen and chosen in ORDERS:
        return Times(days(chosen), "day", chosen)
    readings = {order: days(order) for order in ORDERS}
    fewest = min(np.isnan(values).sum() for values in readings.values())
    orders = [order for order in ORDERS if np.isnan(readings[order]).sum() == fewest]
    if len(orders) > 1 and orders[-1] == "year-first":
        # Rare enough to be doubted only where the usual orders scatter the dates over years.
        scattered = span(readings[orders[0]]) > 5 * span(readings["year-first"])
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
    example = time_labels[where] or unordered[0]
    raise ChoiceNeeded(
        f"In {name}, {example.text} could be {first.label(where)} or {second.label(where)}, and no "
        "other date settles it. Choose the order of day and month.",
        "time_format",
        tuple(orders),
    )
