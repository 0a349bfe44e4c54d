"""Training and test windows: which times they hold, and how one is laid over the other."""

import re
from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...base.errors import ChoiceNeeded
from ...base.text import count_noun
from ...reading.times.label_parts import read_time_label
from ...reading.times.time_labels import read_times
from ...reading.times.times import Times, day_number, is_even, week_start
from ...settings.data import Window
from ...study import Curves

_SHORTEST_WITH_SLACK = 28
"""In fewer points than this, one more or less is a real difference in length."""


def span_label(times: Times) -> str:
    first, last = times.label(0), times.label(-1)
    return first if len(times) == 1 else f"{first} to {last}"


def whole_window(times: Times) -> Window:
    return Window(start=times.label(0), end=times.label(-1))


def _edges(text: str, times: Times, setting: str) -> tuple[float, float]:
    """The first and last moment that one end of a window stands for: 2021 is a whole year."""
    time_label = read_time_label(text)
    if time_label and not times.are_dates:
        if time_label.kind == "number" or times.are_years:
            value = time_label.number if time_label.kind == "number" else time_label.year
            return value - 1e-14 * abs(value), value + 1e-14 * abs(value)
    elif time_label and time_label.kind == "number" and re.fullmatch(r"\d{4}", time_label.text):
        year = int(time_label.number)
        if times.unit == "week":
            return week_start(year, 1, times.format), week_start(year + 1, 1, times.format) - 1
        return day_number(year, 1, 1), day_number(year + 1, 1, 1) - 1e-6
    elif time_label:
        try:
            order = times.format if time_label.kind in ("week", "unordered") else "months"
            read = read_times([time_label], order, "", "")
        except ChoiceNeeded:
            read = Times(np.array([np.nan]), "day")
        start = float(read.values[0])
        if np.isfinite(start) and read.are_dates:
            if start % 1:
                return start - 1e-6, start + 1e-6
            if read.unit in ("day", "week"):
                return start, start + (1 if read.unit == "day" else 7) - 1e-6
            return start, months_later(start, 1 if read.unit == "month" else 3) - 1e-6
    kind = "a date" if times.are_dates else "a number"
    raise ChoiceNeeded(
        f"The window's end {text} is not {kind}, and the data run from {span_label(times)}. "
        f"Write it like {times.label(0)}.",
        setting,
    )


def select(
    times: Times, window: Window | None, source: str, setting: str
) -> tuple[slice, list[str]]:
    """The times within a window, with a notice if the data fall well short of it."""
    window = window or Window()
    start = _edges(window.start, times, setting)[0] if window.start.strip() else -np.inf
    end = _edges(window.end, times, setting)[1] if window.end.strip() else np.inf
    words = f"{window.start or 'the start'} to {window.end or 'the end'}"
    if start > end:
        raise ChoiceNeeded(f"The window {words} ends before it starts. Swap its ends.", setting)
    first, stop = np.searchsorted(times.values, start), np.searchsorted(times.values, end, "right")
    if first == stop:
        raise ChoiceNeeded(
            f"The window {words} is empty: {source} runs from {span_label(times)}. "
            "Choose a window within that.",
            setting,
        )
    step = np.diff(times.values).max(initial=0) * 1.1
    beyond = [times.values[0] - start, end - times.values[-1]]
    notices = []
    if any(step < distance < np.inf for distance in beyond):
        covered = span_label(times.at(slice(first, stop)))
        notices.append(f"{source} covers only {covered} of the window {words}.")
    return slice(int(first), int(stop)), notices


def following(times: Times, span: slice) -> slice | None:
    """The next span of the same length, if the data go on that long."""
    stop = 2 * span.stop - span.start
    return slice(span.stop, stop) if stop <= len(times) else None


def duration(times: Times, span: slice) -> float:
    """From a span's first time to the end of its last step: 365 for the days or months of 2021."""
    start, last = times.values[span.start], times.values[span.stop - 1]
    if times.unit in ("month", "quarter"):
        return months_later(last, 1 if times.unit == "month" else 3) - start
    return float(last - start + (usual_step(times) if len(times) > 1 else 1))


def covered_duration(times: Times, span: slice) -> float:
    """The duration, less the times that are in no row. Counts of weekdays include the weekends."""
    if len(times) < 2:
        return duration(times, span)
    steps, step = np.diff(times.values[span]), usual_step(times)
    longest = 4 if times.are_dates and step == 1 else 1.5 * step
    return duration(times, span) - float((steps[steps > longest] - step).sum())


def usual_step(times: Times) -> float:
    return float(np.median(np.diff(times.values)))


def months_later(day: float, months: int) -> float:
    """The first day of the month that comes so many months after this day's."""
    month = np.datetime64(int(day), "D").astype("datetime64[M]") + np.timedelta64(months, "M")
    return float(month.astype("datetime64[D]").astype(int))


def model_time(times: Times) -> Floats:
    return times.values - times.values[0] + 1 if times.are_dates else times.values


def aligned(other: Curves, train: Curves, title: str, setting: str) -> tuple[Curves, list[str]]:
    """Curves laid over the training window by position from their start."""
    offsets, wanted = other.t - other.t[0], train.t - train.t[0]
    size, needed = len(offsets), len(wanted)
    step = float(np.median(np.diff(wanted)))
    is_regular = is_even(offsets) and is_even(wanted)
    same_step = size > 1 and abs(np.median(np.diff(offsets)) - step) <= 0.11 * step
    if size == needed and (np.allclose(offsets, wanted) or (is_regular and same_step)):
        return replace(other, t=train.t), []
    slack = max(1.1 * step if needed >= _SHORTEST_WITH_SLACK else 0, 0.003 * wanted[-1])
    if abs(offsets[-1] - wanted[-1]) > slack or (is_regular and not same_step):
        raise ChoiceNeeded(
            f"The {title} has {_length(other)} of {other.name}, and the training window has "
            f"{_length(train)}. The curves are compared point by point, so choose windows of the "
            "same length, with the same time step.",
            setting,
        )
    if is_regular:
        kept = np.minimum(np.arange(needed), size - 1)
        values, times = other.values[:, kept], other.times[:needed]
        for _ in range(needed - size):
            times = times.insert(len(times), times[-1] + (times[-1] - times[-2]))
        cause = ""
        if train.times.dtype.kind == "M" and needed > 50:
            longer = other.times if size > needed else train.times
            if step == 1 and ((longer.month == 2) & (longer.day == 29)).any():
                cause = ", as with a leap day"
            elif step == 7:
                cause = ", as with a 53rd week"
        done = (
            f"the last {count_noun(size - needed, 'point')} of its curves left out"
            if size > needed
            else f"its curves' last value carried on for {count_noun(needed - size, 'point')}"
        )
        notice = (
            f"The {title} has {size:,} time points and the training window {needed:,}{cause}. "
            f"They are aligned from their starts, with {done}."
        )
    else:
        values = np.array([np.interp(wanted, offsets, row) for row in other.values])
        times = other.times[0] + (train.times - train.times[0])
        notice = (
            f"The {title} has other time points than the training window, so {other.name} is "
            "interpolated at the training window's, counted from the start."
        )
    return Curves(other.name, other.ids, train.t, times, values), [notice]


def _length(curves: Curves) -> str:
    points = count_noun(len(curves.t), "time point")
    if curves.times.dtype.kind == "M":
        return f"{points} over {count_noun(round(curves.t[-1] - curves.t[0] + 1), 'day')}"
    return f"{points} over a span of {curves.t[-1] - curves.t[0]:g}"
