"""Effects in the user's units: for a round amount of the curve, and as percentages for counts."""

import math
from dataclasses import dataclass
from functools import partial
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
    outcome_unit: str

    @classmethod
    def of(cls, plan: DelayPlan, name: str = "") -> "EffectScale":
        """For the first curve, or another curve or a covariate by its name."""
        panel = plan.panel
        name = name or panel.curve_name
        unit = "%" if panel.is_counts else panel.units.get(panel.outcome_name, "")
        scale = partial(cls, panel.is_counts, name=panel.plain_name(name), outcome_unit=unit)
        if name in panel.curves and plan.settings.shape == "spline":
            comparison = plan.comparisons[name]
            ends = (value_text(plan, one, name) for one in (comparison.value, comparison.reference))
            return scale(1, " rather than ".join(ends))
        if name in panel.logged:
            return scale(math.log(2), "twice as high")
        values = np.ma.masked_invalid((panel.curves | panel.covariates)[name])
        spreads = values.std(axis=1)
        amount = 10.0 ** math.floor(math.log10(2.5 * np.ma.median(spreads[spreads > 0])))
        amount = amount if (values % 1).any() else max(amount, 1)
        return scale(amount, f"{value_text(plan, amount, name)} higher")

    @property
    def title(self) -> str:
        return f"Change ({self.outcome_unit})" if self.outcome_unit else "Change"

    def shown(self, effects: Any, amount: float | None = None) -> Any:
        scaled = effects * (self.amount if amount is None else amount)
        return 100 * np.expm1(np.minimum(scaled, 100)) if self.is_counts else scaled

    def size(self, effect: float) -> str:
        """Such as "12% lower", or "3.1 times as high"."""
        value = self.shown(effect)
        if self.is_counts and value >= 200:
            return f"{plain_number(1 + value / 100, 2)} times as high"
        digits = 3 if not self.is_counts or value < -99 else 2
        size = _with_unit(plain_number(abs(value), digits), self.outcome_unit)
        return f"{size} {'lower' if value < 0 else 'higher'}"

    def span(self, interval: Interval) -> str:
        low, high = self.size(interval.low), self.size(interval.high)
        number, _, way = low.rpartition(" ")
        if way == "high":  # "3 times as high"
            number, _, way = low.partition(" ")
        return f"{number if high.endswith(way) else low} to {high}"

    def with_interval(self, interval: Interval) -> str:
        return f"{self.size(interval.estimate)} (95% interval {self.span(interval)})"


def value_text(plan: DelayPlan, value: float, name: str = "") -> str:
    """In the user's unit, with a logarithm undone."""
    name = name or plan.panel.curve_name
    value = math.expm1(value) if name in plan.panel.logged else value
    return _with_unit(plain_number(value, 3), plan.panel.units.get(name, ""))


def _with_unit(number: str, unit: str) -> str:
    return f"{number}{'' if unit == '%' else ' '}{unit}".strip()


def duration(plan: DelayPlan, steps: int) -> str:
    return count_noun(steps, plan.panel.unit)
