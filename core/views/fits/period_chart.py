"""The chart that shows the finding: each period's effect, with single times behind it."""

from collections.abc import Iterator

import numpy as np
import plotly.graph_objects as go

from ...analysis import Analysis
from ...models.evaluation.periods import integration_weights
from ..charts.fits import Band, period_figure
from .betas import function_titles
from .finding import leading_method, named_stretches
from .periods import BIAS, amount_of, amount_text, effect_text, spans

KINDS = ("Direct", "Indirect")
"""Of effect, for an area's own curve and for its neighbours'."""
SHADED = " The finding names the shaded times, by a stricter test that allows for looking at all."


def period_charts(analysis: Analysis, method: str) -> Iterator[tuple[go.Figure, str]]:
    """With captions: for each curve, then for the neighbours' curves where the form has them."""
    fit, uncertainty = analysis.fits().models[method].fit, analysis.uncertainties()[method]
    is_leading, as_ratios = method == leading_method(analysis.fits()), fit.form.gives_ratios
    stretches = (named_stretches(analysis, method) if is_leading else None) or []
    for side, number, title in function_titles(analysis):
        curves = fit.data.curves[number]
        periods = spans(curves, analysis.settings.periods)
        weights = amount_of(analysis, number) * integration_weights(curves.t, [*periods.values()])
        effects = fit.effects([one.betas[number] for one in uncertainty.sides], uncertainty)
        by_time = effects.get(KINDS[side], effects["Total"])
        by_period, line = by_time.combined(weights), by_time.times(np.median(weights.sum(axis=1)))
        bars = Band(by_period.value, by_period.low, by_period.high)
        labels = [
            f"{label}: {effect_text(value, low, high, as_ratio=as_ratios)}"
            for label, value, low, high in zip(periods, *bars, strict=True)
        ]
        named = [one.span for one in stretches if (one.side, one.curve) == (side, number)]
        figure = period_figure(
            curves,
            dict(zip(labels, periods.values(), strict=True)),
            bars,
            line.value,
            named,
            fit.method.colour,
            as_ratios,
        )
        kind = f"{KINDS[side].lower()} effect on" if fit.form.has_spillover else "change in"
        caption = (
            f"Each box is the {'rate ratio of' if as_ratios else kind} {fit.data.outcome.name}, "
            f"with its 95% interval, when {title} is higher by {amount_text(analysis, number)} in "
            f"that period, under {method}. The faint line is β(t) on the same scale; single times "
            "are far less sure than periods."
        )
        caption += BIAS * bool(fit.design.components)
        yield figure, caption + SHADED * bool(named)
