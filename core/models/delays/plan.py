"""What both methods share: the choices with every default worked out, and the suspect values."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...base.arrays import Floats, Mask
from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.text import plain_number
from ...settings.delays import ControlName, DelaySettings
from ...study.panel import Panel, TimeUnit
from .controls import chosen_control
from .design import FUTURE_TIMES
from .screening import suspect_values
from .terms import delay_basis

USUAL_DELAYS: dict[TimeUnit, int] = {
    "day": 21,
    "week": 8,
    "month": 6,
    "quarter": 4,
    "year": 5,
    "time step": 8,
}
_RESPONSE_VALUES = 50
MOST_GIGABYTES = 6.0
_WORKING_COLUMNS = 45
"""Arrays by area and time that a fit holds besides its columns, as measured."""


@dataclass(frozen=True)
class Comparison:
    """The two values of a curve between which its effect is stated: for a line, one unit apart."""

    reference: float
    value: float
    low: float
    """The 5th percentile, as a spline's `value` is the 95th."""


@dataclass(frozen=True, eq=False)
class DelayPlan:
    panel: Panel
    neighbours: sparse.csr_array
    settings: DelaySettings
    control: ControlName
    max_delay: int
    comparisons: dict[str, Comparison]
    suspect: dict[str, Mask]
    values: Floats
    """Those of the first curve at which its response is given."""

    @property
    def comparison(self) -> Comparison:
        return self.comparisons[self.panel.curve_name]


def _comparison(name: str, sound: Floats, reference: float | None, is_line: bool) -> Comparison:
    least, low, median, high, most = map(float, np.percentile(sound, [0, 5, 50, 95, 100]))
    if least == most:
        raise CurveMapError(f"{name} is always {plain_number(most)}. Choose a curve that varies.")
    reference = median if reference is None else reference
    if is_line:
        return Comparison(reference, reference + 1, low)
    if not least <= reference <= most:
        raise ChoiceNeeded(
            f"The reference {plain_number(reference)} lies outside the values of {name}, "
            f"{plain_number(least)} to {plain_number(most)}, where nothing is known of its effect. "
            "Choose a value between them.",
            "delays.reference",
        )
    return Comparison(reference, next(x for x in (high, most, least) if x != reference), low)


def _require_room(panel: Panel, settings: DelaySettings, max_delay: int) -> None:
    in_value = len(settings.knots) + 1 if settings.shape == "spline" else 1
    in_delay = delay_basis(max_delay).shape[1] * len(panel.curves) + FUTURE_TIMES
    columns = in_value * in_delay + len(panel.covariates) + _WORKING_COLUMNS
    if (gigabytes := 8e-9 * panel.outcome.size * columns) > MOST_GIGABYTES:
        raise CurveMapError(
            f"{len(panel.areas):,} areas at {len(panel.times):,} times would need about "
            f"{gigabytes:.1f} GB of memory, and the limit is {MOST_GIGABYTES:g} GB. Choose a "
            "shorter window, fewer areas or curves, or a longer time step."
        )


def plan_delays(panel: Panel, links: sparse.csr_array, settings: DelaySettings) -> DelayPlan:
    """`links` is not zero between neighbours, in one direction or both."""
    control, max_delay = chosen_control(panel, settings.control), settings.max_delay
    steps = panel.steps[np.isfinite(panel.outcome).any(axis=0)]
    if max_delay is None:
        max_delay = min(USUAL_DELAYS[panel.unit], len(steps) // 4)
    # There is room for the longer delay that is tried as a check.
    panel = panel.between(steps[0] - longer_delay(max_delay), steps[-1] + FUTURE_TIMES)
    _require_room(panel, settings, max_delay)
    in_use = (panel.steps >= steps[0] - max_delay) & (panel.steps <= steps[-1])
    neighbours = sparse.csr_array((links + links.T) != 0, dtype=float)
    suspect, comparisons, ranges = {}, {}, []
    for name, curve in panel.curves.items():
        suspect[name] = suspect_values(panel, curve, neighbours)
        sound = curve[np.isfinite(curve) & ~suspect[name] & in_use]
        reference = settings.reference if name == panel.curve_name else None
        comparisons[name] = _comparison(name, sound, reference, settings.shape == "line")
        low, high = np.percentile(sound, [0.5, 99.5])
        ranges.append((low, high) if low < high else (sound.min(), sound.max()))
    values, first = np.linspace(*ranges[0], _RESPONSE_VALUES), comparisons[panel.curve_name]
    for value in (first.low, first.reference):
        if values[0] <= value <= values[-1]:
            values[np.abs(values - value).argmin()] = value
    return DelayPlan(panel, neighbours, settings, control, max_delay, comparisons, suspect, values)


def longer_delay(max_delay: int) -> int:
    return max_delay + max(1, max_delay // 2)
