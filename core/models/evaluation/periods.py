"""Effects by period, and the stretches of time in which a curve clearly goes with the outcome."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...study import Curves
from ..forms.form import Fit
from ..uncertainty import Estimated, Slopes, Uncertainty, simultaneous_factor

Span = tuple[float, float]
"""A start and an end, in the model's time."""


def usual_difference(curves: Curves) -> float:
    """A round amount by which areas' curves often differ: near their interquartile range."""
    low, high = np.quantile(curves.values[:: 1 + len(curves.ids) // 5000], [0.25, 0.75], axis=0)
    spread = float(np.mean(high - low) or curves.values.std(axis=0).mean() or 1)
    rounded = np.array([1, 2, 5, 10]) * 10.0 ** np.floor(np.log10(spread))
    return float(rounded[np.argmin(np.abs(np.log(rounded / spread)))])


def integration_weights(t: Floats, spans: Sequence[Span]) -> Floats:
    """Spans by times: these times a function's values give its integral over each span."""
    starts, ends = (
        np.clip(np.array(side)[:, None], t[:-1], t[1:]) for side in zip(*spans, strict=True)
    )
    later = ((starts + ends) / 2 - t[:-1]) / np.diff(t) * (ends - starts)
    return np.pad(ends - starts - later, [(0, 0), (0, 1)]) + np.pad(later, [(0, 0), (1, 0)])


def period_effects(
    fit: Fit, uncertainty: Uncertainty, curve: int, spans: Sequence[Span], amount: float
) -> dict[str, Estimated]:
    """By kind: the change in the outcome when a curve is higher by `amount` during each span."""
    weights = amount * integration_weights(fit.data.curves[curve].t, spans)
    return fit.effects(
        [side.betas[curve].combined(weights) for side in uncertainty.sides], uncertainty
    )


@dataclass(frozen=True)
class Stretch:
    curve: int
    first: int
    last: int
    """Positions among the curve's times, both included."""
    is_positive: bool


def clear_signs(slopes: Slopes) -> list[Floats]:
    """For each β(t), then for their integrals: +1 or −1 where zero is ruled out, else 0.

    One 95% band holds for them all together, so noise gives any sign in about 5% of studies.
    """
    family = [*slopes.betas, slopes.integrals]
    factor = simultaneous_factor(family)
    return [np.sign(one.value) * (np.abs(one.value) > factor * one.se) for one in family]


def stretches_of(all_signs: Sequence[Floats]) -> list[Stretch]:
    """The runs of times with one sign, from the signs of each curve."""
    found = []
    for number, signs in enumerate(all_signs):
        for run in np.split(np.arange(len(signs)), np.flatnonzero(np.diff(signs)) + 1):
            if signs[run[0]]:
                found.append(Stretch(number, int(run[0]), int(run[-1]), bool(signs[run[0]] > 0)))
    return found
