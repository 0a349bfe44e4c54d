"""Effects in the user's units: for a round amount of the curve, and as percentages for counts."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.text import count_noun, plain_number
from ...models.delays.plan import DelayPlan
from ...models.delays.regression import Interval


@dataclass(frozen=True, eq=False)
class EffectScale:
    is_counts: bool
    amount: float
    """What a curve's effects are multiplied by."""
    change: str
    """What the curve then is, such as "1 °C higher"."""
    name: str

    @classmethod
    def of(cls, plan: DelayPlan, name: str = "") -> "EffectScale":
        """For the first curve, or another curve or a covariate by its name."""
        panel = plan.panel
        name = name or panel.curve_name
        if name in panel.curves and plan.settings.shape == "spline":
            comparison = plan.comparisons[name]
            ends = (value_text(plan, one, name) for one in (comparison.value, comparison.reference))
            return cls(panel.is_counts, 1, " rather than ".join(ends), name)
        if name in panel.logged:
            return cls(panel.is_counts, math.log(2), "twice as high", panel.logged[name])
        values = np.ma.masked_invalid((panel.curves | panel.covariates)[name])
        spreads = values.std(axis=1)
        amount = 10.0 ** math.floor(math.log10(2.5 * np.ma.median(spreads[spreads > 0])))
        return cls(panel.is_counts, amount, f"{value_text(plan, amount, name)} higher", name)

    @property
    def title(self) -> str:
        return "Change (%)" if self.is_counts else "Change"

    def shown(self, effects: Any, amount: float | None = None) -> Any:
        scaled = effects * (self.amount if amount is None else amount)
        return 100 * np.expm1(np.minimum(scaled, 100)) if self.is_counts else scaled

    def size(self, effect: float) -> str:
        """Such as "12% lower", or "3.1 times as high"."""
        value = self.shown(effect)
        if self.is_counts and value >= 200:
            return f"{plain_number(1 + value / 100, 2)} times as high"
        digits = 3 if not self.is_counts or value < -99 else 2
        size = plain_number(abs(value), digits) + "%" * self.is_counts
        return f"{size} {'lower' if value < 0 else 'higher'}"

    def span(self, interval: Interval) -> str:
        low, high = self.size(interval.low), self.size(interval.high)
        number, _, way = low.partition(" ")
        return f"{number if high.endswith(way) else low} to {high}"

    def with_interval(self, interval: Interval) -> str:
        return f"{self.size(interval.estimate)} (95% interval {self.span(interval)})"


def value_text(plan: DelayPlan, value: float, name: str = "") -> str:
    unit = plan.panel.units.get(name or plan.panel.curve_name, "")
    return f"{plain_number(value, 3)}{'' if unit == '%' else ' '}{unit}".strip()


def duration(plan: DelayPlan, steps: int) -> str:
    return count_noun(steps, plan.panel.unit)
