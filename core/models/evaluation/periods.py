"""Effects by period, and the stretches of time in which a curve clearly goes with the outcome."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...base.arrays import Floats
from ...study import Curves
from ..designs.design import durations
from ..forms.form import Fit
from ..uncertainty import Estimated, Uncertainty, simultaneous_factor

MAX_STRETCHES = 3
Span = range
"""Positions among a curve's times."""


def usual_difference(curves: Curves) -> float:
    """A round amount by which areas' curves often differ: near their interquartile range."""
    low, high = np.quantile(curves.values[:: 1 + len(curves.ids) // 5000], [0.25, 0.75], axis=0)
    spread = float(np.mean(high - low) or curves.values.std(axis=0).mean() or 1)
    rounded = np.array([1, 2, 5, 10]) * 10.0 ** np.floor(np.log10(spread))
    return float(rounded[np.argmin(np.abs(np.log(rounded / spread)))])


def integration_weights(t: Floats, spans: Sequence[Span]) -> Floats:
    """Spans by times. As in the fits, each time counts whole, for the duration it stands for."""
    starts, stops = np.array([(span.start, span.stop) for span in spans]).T[:, :, None]
    return durations(t) * ((starts <= np.arange(len(t))) & (np.arange(len(t)) < stops))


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
    side: int
    """0 for an area's own curve, and 1 for its neighbours'."""
    curve: int
    span: Span
    is_positive: bool
    only_as_a_whole: bool = False
    """The span is the whole window, and no part of it is clear."""


def clear_stretches(
    fits: Sequence[tuple[Fit, Uncertainty]], spans: Sequence[Sequence[Span]]
) -> list[Stretch]:
    """The stretches in which β(t) has the same clear sign in all these fits of one study.

    A fit's 95% band holds for all times, all `spans` of each curve and the whole window together,
    so noise gives any finding in about 5% of studies.
    """
    curves, stretches = fits[0][0].data.curves, []
    sums = [
        integration_weights(one.t, [*periods, range(len(one.t))])
        for one, periods in zip(curves, spans, strict=True)
    ]
    signs = [_clear_signs(fit, uncertainty, sums) for fit, uncertainty in fits]
    for side, number in signs[0]:
        agreed = np.trunc(np.mean([one[side, number] for one in signs], axis=0))
        t, beta = curves[number].t, fits[0][1].sides[side].betas[number]
        by_time, by_period, effects = (
            agreed[: len(t)],
            agreed[len(t) : -1],
            durations(t) * beta.value,
        )
        runs = _runs(_times_or_periods(by_time, by_period, effects, spans[number]))
        stretches += [Stretch(side, number, span, is_positive) for span, is_positive in runs]
        if agreed[-1] and not runs:
            stretches.append(Stretch(side, number, range(len(t)), bool(agreed[-1] > 0), True))
    return stretches


def _clear_signs(
    fit: Fit, uncertainty: Uncertainty, sums: Sequence[Floats]
) -> dict[tuple[int, int], Floats]:
    """By side and curve: the sign at each time, then that of each sum; 0 where it is unclear."""
    functions = {
        (side, number): [beta, beta.combined(sums[number])]
        for side, slopes in enumerate(uncertainty.sides)
        for number, beta in enumerate(slopes.betas)
    }
    factor = simultaneous_factor([one for pair in functions.values() for one in pair])

    def signs_of(parts: Iterable[Estimated]) -> Floats:
        return np.hstack([np.sign(one.value) * (abs(one.value) > factor * one.se) for one in parts])

    signs = {key: signs_of(pair) for key, pair in functions.items()}
    for number in range(len(sums)) if fit.sides > 1 else ():
        # The neighbours' coefficient may only cancel what ρ passes on, and then nothing spreads.
        pairs = zip(functions[0, number], functions[1, number], strict=True)
        indirect = signs_of(fit.effects(pair, uncertainty)["Indirect"] for pair in pairs)
        signs[1, number] *= signs[1, number] == indirect
    return signs


def _times_or_periods(
    by_time: Floats, by_period: Floats, effects: Floats, spans: Sequence[Span]
) -> Floats:
    """A sign for each time. Its period's is taken where single times are patchy, run against their
    period, or miss most of the effect: a quirk of the reporting calendar shows in such ways."""
    totals = [effects[span].sum() for span in spans]
    by_period, leaning = np.repeat([by_period, totals], list(map(len, spans)), axis=1)
    is_patchy = len(_runs(by_time)) > MAX_STRETCHES or (by_time * leaning < 0).any()
    is_thin = 2 * by_time @ effects < by_period @ effects
    return by_period if (is_patchy or is_thin) and by_period.any() else by_time


def _runs(signs: Floats) -> list[tuple[Span, bool]]:
    ends = [0, *(np.flatnonzero(np.diff(signs)) + 1).tolist(), len(signs)]
    return [(range(a, b), bool(signs[a] > 0)) for a, b in pairwise(ends) if signs[a]]
