"""Charts of the fitted models."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from scipy.special import ndtri

from ...base.arrays import Floats
from ...models.evaluation import outliers
from ...models.forms.form import Fit
from ...models.methods import METHODS
from ...models.uncertainty import Estimated
from ...study import Curves
from ..maps.palettes import NEUTRAL
from .curves import time_positions
from .points import ScatterData, axis_for
from .skewed_axis import Axis
from .style import ACCENT, MUTED, chart, translucent

KIND_COLOURS = {
    outliers.REGULAR: NEUTRAL,
    outliers.VERTICAL: "#F0C800",
    outliers.GOOD_LEVERAGE: "#56B4E9",
    outliers.BAD_LEVERAGE: "#B8400A",
}
GUIDE = {"color": MUTED, "width": 1, "dash": "dot"}
COMPONENT_COLOURS = (ACCENT, "#D55E00", "#7B61B8", "#8C8C3A", "#56B4E9", MUTED)
SCREE_LENGTH = 8


def _guide(x: list[object], y: list[float]) -> go.Scatter:
    return go.Scatter(x=x, y=y, mode="lines", line=GUIDE, hoverinfo="skip", showlegend=False)


def _time_chart(
    curves: Curves, y_title: str, height: int, level: float = 0
) -> tuple[go.Figure, list[object]]:
    is_dated = isinstance(curves.times, pd.DatetimeIndex)
    times = time_positions(curves.times).tolist()
    figure = chart(f"Time (curve: {curves.name})", y_title, height)
    figure.update_layout(hovermode="x unified", yaxis_exponentformat="power")
    if is_dated:
        figure.update_xaxes(type="date")
    return figure.add_trace(_guide([times[0], times[-1]], [level, level])), times


class Band(NamedTuple):
    value: Floats
    low: Floats
    high: Floats


def beta_figure(
    curves: Curves, bands: Mapping[str, Band], level: float = 0, truth: Floats | None = None
) -> go.Figure:
    """`level` is the value that means no association. A band of NaN is left out."""
    figure, times = _time_chart(curves, "β(t)", 380, level)
    for name, band in bands.items():
        if np.isnan(band.low).all():
            continue
        figure.add_scatter(
            x=times + times[::-1],
            y=np.append(band.high, band.low[::-1]),
            mode="lines",
            fill="toself",
            fillcolor=translucent(METHODS[name].colour, 0.16),
            line_width=0,
            legendgroup=name,
            showlegend=False,
            hoverinfo="skip",
        )
    if truth is not None:
        line = {"color": MUTED, "width": 6}
        figure.add_scatter(x=times, y=truth, mode="lines", name="True β(t)", line=line)
    for name, band in bands.items():
        figure.add_scatter(
            x=times,
            y=band.value,
            mode="lines",
            name=name,
            legendgroup=name,
            line=METHODS[name].line,
        )
    return figure.update_yaxes(hoverformat=".4~g")


def observed_scatter(
    observed: pd.Series, fitted: pd.Series, names: pd.Series, title: str
) -> ScatterData:
    axis = axis_for(observed.to_numpy())
    return ScatterData(fitted.rename(title), observed.rename("Observed"), names, axis, axis)


def observed_figure(method: str, scatter: ScatterData, selected: Collection[str] = ()) -> go.Figure:
    """Each method has its own range, so that one wild fit does not flatten the others."""
    figure = chart(str(scatter.x.name), "Observed", 290)
    places = scatter.places()
    ends = [places.min(axis=None), places.max(axis=None)]
    figure.add_traces(
        [_guide(ends, ends), scatter.dots(METHODS[method].colour), scatter.rings(selected)]
    )
    ticks = scatter.x_axis.ticks(
        min(scatter.x.min(), scatter.y.min()), max(scatter.x.max(), scatter.y.max())
    )
    title = {"text": method, "font": {"color": METHODS[method].colour, "size": 16}}
    return figure.update_layout(title=title, xaxis=ticks, yaxis=ticks)


def outlier_scatter(fit: Fit, names: pd.Series) -> ScatterData:
    table = outliers.outlier_table(fit)
    x, y = (
        table["distance"].rename("Score distance"),
        table["residual"].rename(fit.form.residual_label),
    )
    return ScatterData(x, y, names, axis_for(x.to_numpy()), axis_for(y.to_numpy()))


def outlier_figure(fit: Fit, scatter: ScatterData, selected: Collection[str] = ()) -> go.Figure:
    kinds = outliers.outlier_table(fit)["kind"]
    figure = chart("Score distance: how unusual the curve is", fit.form.residual_label, 420)
    for kind, colour in (KIND_COLOURS | {outliers.REGULAR: MUTED}).items():
        figure.add_trace(scatter.dots(colour, kinds == kind, kind))
    cutoff, limit = outliers.distance_cutoff(fit), fit.form.outlier_cutoff
    across = scatter.x_axis.place(np.array([0, cutoff, max(scatter.x.max(), cutoff)]))
    up = scatter.y_axis.place(
        np.array([min(scatter.y.min(), -limit), -limit, limit, max(scatter.y.max(), limit)])
    )
    figure.add_traces([_guide([across[0], across[2]], [level, level]) for level in up[1:3]])
    figure.add_traces([_guide([across[1]] * 2, [up[0], up[3]]), scatter.rings(selected)])
    return scatter.label_axes(figure).update_layout(legend={"y": 0, "yref": "container"})


def quantile_scatter(fit: Fit, names: pd.Series) -> ScatterData:
    residual = outliers.outlier_table(fit)["residual"].sort_values().rename(fit.form.residual_label)
    levels = (np.arange(len(residual)) + 0.5) / len(residual)
    normal = pd.Series(ndtri(levels), residual.index, name="Normal quantile")
    return ScatterData(normal, residual, names, Axis(), axis_for(residual.to_numpy()))


def quantile_figure(method: str, scatter: ScatterData, selected: Collection[str] = ()) -> go.Figure:
    figure = chart("Normal quantile", str(scatter.y.name), 320)
    line = np.linspace(scatter.x.min(), scatter.x.max(), 41)
    guide = _guide(list(line), list(scatter.y_axis.place(line)))
    figure.add_traces([guide, scatter.dots(METHODS[method].colour), scatter.rings(selected)])
    return scatter.label_axes(figure)


def scree_figure(fit: Fit) -> go.Figure:
    used, colour = fit.design.components, fit.method.colour
    assert used and fit.design.variance_shares
    shares = fit.design.variance_shares(max(SCREE_LENGTH, used))
    kind = "robust variance" if fit.method.robust else "variance"
    figure = chart("Principal component", f"Share of the curves' {kind}", 320)
    figure.add_bar(
        x=np.arange(1, len(shares) + 1),
        y=shares,
        marker_color=[colour if k < used else MUTED for k in range(len(shares))],
        text=[f"{share:.1%}" for share in shares],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="x+text",
    )
    return figure.update_layout(yaxis_tickformat=".0%", xaxis_dtick=1, showlegend=False)


def shapes_figure(curves: Curves, shapes: Floats) -> go.Figure:
    figure, times = _time_chart(curves, "Component", 320)
    for k, (shape, colour) in enumerate(zip(shapes.T, COMPONENT_COLOURS, strict=False), 1):
        figure.add_scatter(x=times, y=shape, mode="lines", name=str(k), line={"color": colour})
    return figure.update_layout(showlegend=True, yaxis_hoverformat=".3~g")


def effects_figure(curves: Curves, effects: Mapping[str, Estimated]) -> go.Figure:
    figure, times = _time_chart(curves, "Effect at each time", 320)
    for (kind, effect), colour in zip(effects.items(), COMPONENT_COLOURS, strict=False):
        figure.add_scatter(x=times, y=effect.value, mode="lines", name=kind, line={"color": colour})
    return figure.update_yaxes(hoverformat=".4~g")
