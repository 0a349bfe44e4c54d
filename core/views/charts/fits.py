"""Charts of the fitted models."""

from collections.abc import Collection, Mapping, Sequence
from math import ceil
from typing import Any, NamedTuple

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
from .curves import time_axis, time_positions
from .points import OFF_SCALE, ScatterData, axis_for, limits_without_extremes
from .skewed_axis import Axis
from .style import ACCENT, MUTED, Trace, chart, corner_note, translucent

KIND_COLOURS = {
    outliers.REGULAR: NEUTRAL,
    outliers.VERTICAL: "#F0C800",
    outliers.GOOD_LEVERAGE: "#56B4E9",
    outliers.BAD_LEVERAGE: "#B8400A",
}
GUIDE = {"color": MUTED, "width": 1, "dash": "dot"}
COMPONENT_COLOURS = (ACCENT, "#D55E00", "#7B61B8", "#8C8C3A", "#56B4E9", MUTED)
NAMED = "#F0C800"
SCREE_LENGTH = 8
MAX_LABELLED_BARS = 8


def _guide(x: list[object], y: list[float]) -> Trace:
    look = {"mode": "lines", "line": GUIDE, "hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter", "x": x, "y": y, **look}


def _time_chart(
    curves: Curves, y_title: str, lines: Sequence[Trace], level: float = 0, **layout: Any
) -> go.Figure:
    """Each of the lines has a y for each of the curves' times."""
    times, ends = time_axis(curves.times), time_positions(curves.times)[[0, -1]].tolist()
    traces = [{"type": "scatter", "mode": "lines", **times, **line} for line in lines]
    is_dated = isinstance(curves.times, pd.DatetimeIndex)
    usual: dict[str, Any] = {"x_title": f"Time (curve: {curves.name})", "height": 320}
    return chart(
        y_title=y_title,
        traces=[_guide(ends, [level, level]), *traces],
        hovermode="x unified",
        xaxis={"type": "date" if is_dated else "linear"},
        yaxis={"exponentformat": "power", "hoverformat": ".4~g", **layout.pop("yaxis", {})},
        **usual | layout,
    )


def method_title(method: str) -> dict[str, Any]:
    return {"text": method, "font": {"color": METHODS[method].colour, "size": 16}}


class Band(NamedTuple):
    value: Floats
    low: Floats
    high: Floats


def beta_figure(
    curves: Curves,
    bands: Mapping[str, Band],
    y_title: str,
    level: float = 0,
    truth: Floats | None = None,
    **layout: Any,
) -> go.Figure:
    """`level` is the value that means no association. A band of NaN is left out."""
    lines: list[Trace] = []
    for name, band in bands.items():
        if np.isnan(band.low).all():
            continue
        edge = {"line": {"width": 0}, "legendgroup": name, "showlegend": False, "hoverinfo": "skip"}
        fill = {"fill": "tonexty", "fillcolor": translucent(METHODS[name].colour, 0.16)}
        lines += [{"y": band.low, **edge}, {"y": band.high, **edge, **fill}]
    if truth is not None:
        lines.append({"y": truth, "name": "True β(t)", "line": {"color": MUTED, "width": 6}})
    for name, band in bands.items():
        line = METHODS[name].line | ({"dash": "solid"} if len(bands) == 1 else {})
        lines.append({"y": band.value, "name": name, "legendgroup": name, "line": line})
    return _time_chart(curves, y_title, lines, level, legend={"traceorder": "normal"}, **layout)


def period_figure(
    curves: Curves,
    periods: Mapping[str, range],
    effects: Band,
    by_time: Floats,
    named: Sequence[range],
    colour: str,
    as_ratios: bool,
) -> go.Figure:
    """A box for each period, whose key is its hover text. Ratios are given as their logarithms."""

    def shown(values: Any) -> Any:
        return np.exp(np.minimum(values, 50)) if as_ratios else np.asarray(values)

    def across(places: Any) -> list[Any]:
        if not isinstance(curves.times, pd.DatetimeIndex):
            return list(places)
        dates = curves.times[0] + pd.to_timedelta(np.subtract(places, curves.t[0]), "D")
        return list(dates.strftime("%Y-%m-%d %H:%M:%S"))

    def line(x: Any, y: Any, **look: Any) -> Trace:
        return {"x": across(x), "y": shown(y), "mode": "lines", "hoverinfo": "skip", **look}

    def box(x: Floats, low: float, high: float, fill: str) -> list[Trace]:
        top = line(x, [high, high], line={"width": 0}, fill="tonexty", fillcolor=fill)
        return [line(x, [low, low], line={"width": 0}), top]

    padded = np.pad(curves.t, 1, "reflect", reflect_type="odd")
    edges = (padded[1:] + padded[:-1]) / 2
    # The periods set the scale, since single times can swing far wider.
    ends = np.nanquantile([0, *np.ravel(effects), *np.quantile(by_time, [0.1, 0.9])], [0, 1])
    bottom, top = ends + np.array([-0.1, 0.1]) * (np.ptp(ends) or 1)
    traces, middles = [], []
    for span in named:
        traces += box(edges[[span.start, span.stop]], bottom, top, translucent(NAMED, 0.15))
    traces += [
        _guide(across(edges[[0, -1]]), shown([0, 0])),
        line(curves.t, by_time, line={"color": translucent(MUTED, 0.6), "width": 1.2}),
    ]
    for span, value, low, high in zip(periods.values(), *effects, strict=True):
        x = edges[[span.start, span.stop]] @ np.array([[0.95, 0.05], [0.05, 0.95]])
        traces += box(x, low, high, translucent(colour, 0.3))
        traces.append(line(x, [value, value], line={"color": colour, "width": 3}))
        middles.append(x.mean())
    dots = {"mode": "markers", "marker": {"color": colour, "size": 8}, "text": list(periods)}
    traces.append(line(middles, effects.value, **dots, hoverinfo="text"))
    return chart(
        y_title="Rate ratio" if as_ratios else "Change in outcome",
        height=240,
        traces=traces,
        showlegend=False,
        hovermode="x",
        margin={"l": 64, "t": 6, "b": 30},
        yaxis={"range": shown([bottom, top]), "exponentformat": "power"},
    )


def observed_scatter(
    observed: pd.Series, fitted: pd.Series, names: pd.Series, title: str
) -> ScatterData:
    axis = axis_for(observed.to_numpy())
    limits = limits_without_extremes(axis.place(fitted.to_numpy()), axis.place(observed.to_numpy()))
    return ScatterData(fitted.rename(title), observed.rename("Observed"), names, axis, axis, limits)


def axis_notes(scatters: Collection[ScatterData]) -> list[str]:
    """What a reader must know about the axes of these plots of observed against fitted values."""
    notes = []
    if any(one.x_axis.unit is not None for one in scatters):
        notes.append("The outcome is very skewed, so the axes are logarithmic except near zero.")
    if any(one.is_off_scale.any() for one in scatters):
        notes.append(f"{OFF_SCALE} marks an area that lies off the scale, drawn at its edge.")
    return notes


def observed_figure(method: str, scatter: ScatterData, selected: Collection[str] = ()) -> go.Figure:
    """Each method has its own range, so that one wild fit does not flatten the others."""
    places, colour, axis = scatter.places().to_numpy(), METHODS[method].colour, scatter.x_axis
    ends = [places.min(), places.max()]
    traces, notes = [_guide(ends, ends), scatter.dots(colour)], []
    if count := scatter.is_off_scale.sum():
        traces.append(scatter.diamonds(colour))
        notes.append(corner_note(f"{OFF_SCALE} {count:,} off the scale"))
    ticks = axis.ticks(*axis.value_at(np.array(ends)))
    return chart(
        str(scatter.x.name),
        "Observed",
        290,
        [*traces, scatter.rings(selected)],
        title=method_title(method),
        xaxis=ticks,
        yaxis=ticks,
        annotations=notes,
    )


def outlier_scatter(fit: Fit, names: pd.Series) -> ScatterData:
    table = outliers.outlier_table(fit)
    x = table["distance"].rename("Score distance")
    y = table["residual"].rename(fit.form.residual_label)
    return ScatterData(x, y, names, axis_for(x.to_numpy()), axis_for(y.to_numpy()))


def outlier_figure(fit: Fit, scatter: ScatterData, selected: Collection[str] = ()) -> go.Figure:
    kinds = outliers.outlier_table(fit)["kind"]
    figure = chart("How unusual the curve is (score distance)", fit.form.residual_label, 420)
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
    is_short = len(shares) <= MAX_LABELLED_BARS
    figure.add_bar(
        x=np.arange(1, len(shares) + 1),
        y=shares,
        marker_color=[colour if k < used else MUTED for k in range(len(shares))],
        text=[f"{share:.1%}" for share in shares] if is_short else None,
        textposition="outside",
        cliponaxis=False,
        hovertemplate="Component %{x}: %{y:.2%}<extra></extra>",
    )
    if is_short:
        figure.update_xaxes(dtick=1)
    else:
        step = 5 * ceil(len(shares) / 50)
        marks = [1, *range(step, len(shares) + 1, step)]
        figure.update_xaxes(tickvals=marks, ticktext=list(map(str, marks)))
        held = f"The first holds {shares[0]:.1%}, and all {len(shares)} hold {shares.sum():.1%}"
        figure.add_annotation(corner_note(held))
    return figure.update_layout(yaxis_tickformat=".0%", showlegend=False)


def _coloured_lines(named: Mapping[str, Floats]) -> list[Trace]:
    return [
        {"y": values, "name": name, "line": {"color": colour}}
        for (name, values), colour in zip(named.items(), COMPONENT_COLOURS, strict=False)
    ]


def shapes_figure(curves: Curves, shapes: Floats) -> go.Figure:
    lines = _coloured_lines({str(k): shape for k, shape in enumerate(shapes.T, 1)})
    return _time_chart(curves, "Component", lines, showlegend=True)


def effects_figure(curves: Curves, effects: Mapping[str, Estimated]) -> go.Figure:
    lines = _coloured_lines({kind: effect.value for kind, effect in effects.items()})
    return _time_chart(curves, "Effect at each time", lines)
