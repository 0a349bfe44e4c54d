"""Times as numbers or days, and the calendar."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...settings.data import TimeFormat
from .label_parts import Kind, TimeLabel

Unit = Literal["day", "week", "month", "quarter", "number"]
TimeLabels = Sequence[TimeLabel | None]

_EPOCH = datetime.date(1970, 1, 1).toordinal()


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

    @property
    def are_years(self) -> bool:
        """Whether they are plain numbers that look like years."""
        return not self.are_dates and bool(self.values[0] >= 1600 and self.values[-1] < 2200)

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


def only(kind: Kind, time_labels: TimeLabels) -> TimeLabels:
    """The labels of this kind, with None in place of the others."""
    return [label if label and label.kind == kind else None for label in time_labels]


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


def span(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.ptp(known)) if len(known) else 0.0


def is_even(values: Floats) -> bool:
    """Whether increasing times have equal steps, with calendar months and years as equal."""
    steps = np.diff(values[np.isfinite(values)])
    if not len(steps):
        return True
    slack = 3 if steps.min() >= 28 else 0.02 * steps.min()
    return bool(np.ptp(steps) <= slack)
