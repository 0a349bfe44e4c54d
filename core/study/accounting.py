"""An account of the events or people in a file: what was not used, and why."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from ..base.notices import Remedy


@dataclass(frozen=True, eq=False)
class Line:
    reason: str
    entries: pd.Series
    """How much goes out for each area, or other group of the file's rows, by its name."""
    advice: str = ""
    remedy: Remedy | None = None

    @property
    def amount(self) -> float:
        return float(self.entries.sum())


@dataclass(frozen=True, eq=False)
class Accounting:
    """`in_file`, less the lines, is `used`. Each is counted by itself, so the sum is a check."""

    name: str
    """What is counted."""
    when: str
    """The times that `used` is for; empty where the file names none."""
    in_file: float
    lines: tuple[Line, ...]
    by_area: pd.Series
    """What is used, by id."""
    area_names: pd.Series
    note: str = ""

    @property
    def used(self) -> float:
        return round(float(self.by_area.sum()), 6)

    @property
    def unexplained(self) -> int:
        return round(self.in_file - sum(line.amount for line in self.lines) - self.used)

    @property
    def steps(self) -> list[tuple[str, int]]:
        """The lines in whole numbers. What is left is rounded, so means of years still add up."""
        left = self.in_file - np.cumsum([0, *(line.amount for line in self.lines)])
        amounts = -np.diff(left.round(6).round())
        return [(line.reason, int(n)) for line, n in zip(self.lines, amounts, strict=True)]

    def less(self, reason: str, amounts: pd.Series, advice: str = "") -> Self:
        """With a further line, of amounts by id."""
        if (amounts := amounts[amounts != 0]).empty:
            return self
        line = Line(reason, amounts.rename(self.area_names), advice)
        by_area = self.by_area.sub(amounts, fill_value=0)
        return replace(self, lines=(*self.lines, line), by_area=by_area)

    def without_islands(self, kept: pd.Index) -> Self:
        advice = "To keep them, choose another rule for islands on the Weights page."
        return self.less("In areas with no neighbours", self.by_area.drop(kept), advice)

    def json(self, unit: str = "events") -> dict[str, Any]:
        steps = [{"reason": reason, unit: amount} for reason, amount in self.steps]
        return {"in_file": round(self.in_file), "steps": steps, "used": round(self.used)}
