"""Charts and the map of delayed effects."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ...base.text import chart_text, plain_number
from ...models.delays.effects import DelayedEffects
from ...settings.explore import Palette
from ..charts.curves import time_axis
from ..charts.style import ACCENT, MUTED, Trace, chart, translucent
from ..maps.layers import Layer, category_layer, make_scale
from ..maps.palettes import NEUTRAL, palette_colours
from .scale import EffectScale, value_text

LINES = {
    "classical": {"color": "#E69F00", "dash": "dash", "width": 2.5},
    "robust": {"color": "#0F7FC4", "dash": "solid", "width": 2.5},
}
RESPONSE_CAPTION = (
    "Left: the total over all delays, when the curve stays at a value rather than at {reference}, "
    "with 95% intervals. Right: the robust effect of one {unit} at each value and delay. No one "
    "area may span all these values, so large contrasts rest on the model's shape."
)
_HEAT_CLASSES = 11


def _bands(
    tables: dict[str, pd.DataFrame], mode: str, read: Callable[[Any], Any] = np.asarray
) -> list[Trace]:
    """Each method's estimate over its band. `read` turns heights into the numbers on hover."""
    x = next(iter(tables.values())).index.to_numpy(float)
    quiet = {"mode": "lines", "hoverinfo": "skip", "showlegend": False}
    guide = {"color": MUTED, "width": 1, "dash": "dot"}
    traces: list[Trace] = [{"x": x[[0, -1]], "y": [0, 0], "line": guide, **quiet}]
    for name, table in tables.items():
        edge = {"x": x, "line": {"width": 0}, "legendgroup": name, **quiet}
        fill = {"fill": "tonexty", "fillcolor": translucent(str(LINES[name]["color"]), 0.16)}
        traces += [{"y": table["low"], **edge}, {"y": table["high"], **edge, **fill}]
    hover = "%{customdata[0]:.3~r} (%{customdata[1]:.3~r} to %{customdata[2]:.3~r})"
    for name, table in tables.items():
        look = {"mode": mode, "line": LINES[name], "name": name.title(), "legendgroup": name}
        ends = {"customdata": read(table.to_numpy()), "hovertemplate": hover}
        traces.append({"x": x, "y": table["estimate"], **look, **ends})
    return traces


def _delay_title(effects: DelayedEffects) -> str:
    return f"Delay ({effects.plan.panel.unit}s)"


def delay_figure(effects: DelayedEffects, truth: Sequence[float] = ()) -> go.Figure:
    """`truth` has the true effects from delay 0; later ones are 0."""
    plan, scale = effects.plan, EffectScale.of(effects.plan)
    tables = {name: scale.shown(fit.delays) for name, fit in effects.fits.items()}
    traces, delays = _bands(tables, "lines+markers"), np.arange(plan.max_delay + 1)
    if truth:
        true = scale.shown(np.pad(truth, (0, len(delays)))[delays])
        marker = {"color": translucent(MUTED, 0.55), "size": 16, "symbol": "diamond"}
        traces.insert(1, {"x": delays, "y": true, "mode": "markers", "marker": marker})
        traces[1]["name"] = "Truth"
    return chart(
        _delay_title(effects),
        f"{scale.title} in {plan.panel.outcome_name}",
        330,
        traces,
        hovermode="x unified",
        legend={"traceorder": "normal"},
        xaxis={"dtick": 1 if plan.max_delay <= 12 else None},
    )


def _ratio_axis(estimates: pd.DataFrame, bands: pd.DataFrame) -> dict[str, Any]:
    """Logarithms, labelled as ratios. A very wide band is cut, so that the estimates show."""
    low, high = min(estimates.min(axis=None), 0), max(estimates.max(axis=None), 0)
    room = max(high - low, 1) / 2
    low, high = max(bands.min(axis=None), low - room), min(bands.max(axis=None), high + room)
    step = next((one for one in (0.001, 0.005, 0.02, 0.05, 0.1) if high - low < 8 * one), 0.25)
    ratios = 1 + step * np.arange(-min(20, round(1 / step) - 1), 20)
    if high - low > 1.5:
        ratios = np.outer(10.0 ** np.arange(-9, 10), [1, 2, 5] if high - low < 6 else [1]).ravel()
    ratios = ratios[(low <= np.log(ratios)) & (np.log(ratios) <= high)]
    labels = [plain_number(ratio, 5) for ratio in ratios]
    return {"range": [low, high], "tickvals": np.log(ratios), "ticktext": labels}


def response_figure(effects: DelayedEffects) -> go.Figure:
    panel = effects.plan.panel
    tables = {name: fit.response for name, fit in effects.fits.items()}
    both = pd.concat(tables)
    return chart(
        panel.curve_name,
        "Relative risk" if panel.is_counts else f"Change in {panel.outcome_name}",
        330,
        _bands(tables, "lines", np.exp if panel.is_counts else np.asarray),
        hovermode="x unified",
        legend={"traceorder": "normal"},
        yaxis=_ratio_axis(both[["estimate"]], both) if panel.is_counts else {},
    )


def response_caption(effects: DelayedEffects) -> str:
    plan = effects.plan
    reference = value_text(plan, plan.comparison.reference)
    if plan.panel.curve_name in plan.panel.logged:
        reference += f" ({plain_number(plan.comparison.reference, 3)} as a logarithm)"
    return RESPONSE_CAPTION.format(reference=reference, unit=plan.panel.unit)


def heat_figure(effects: DelayedEffects) -> go.Figure:
    """Colours are even on the model's scale, so a halving is as strong as a doubling."""
    plan, scale, surface = effects.plan, EffectScale.of(effects.plan), effects.robust.surface
    reach = float(np.abs(surface).max()) or 1.0
    ticks = np.linspace(-0.9, 0.9, 5) * reach
    labels = [f"{float(f'{one:.2g}'):+g}{'%' * scale.is_counts}" for one in scale.shown(ticks, 1)]
    trace = {
        "type": "heatmap",
        "x": plan.values,
        "y": np.arange(plan.max_delay + 1),
        "z": surface.T,
        "zmin": -reach,
        "zmax": reach,
        "colorscale": palette_colours("diverging", _HEAT_CLASSES),
        "colorbar": {"tickvals": ticks, "ticktext": labels, "thickness": 12},
        "customdata": scale.shown(surface.T, 1),
        "hovertemplate": "%{x:.3~r}, delay %{y}: %{customdata:+.3~r}"
        + "%" * scale.is_counts
        + "<extra></extra>",
    }
    whole = {"dtick": 1 if plan.max_delay <= 12 else None}
    return chart(plan.panel.curve_name, _delay_title(effects), 330, [trace], yaxis=whole)


def area_layer(effects: DelayedEffects) -> Layer:
    """Each area's total; where areas do not differ, a plain map to choose an area from."""
    areas, scale = effects.robust.areas, EffectScale.of(effects.plan)
    if areas is None:
        alike = "No difference seen"
        labels = pd.Series(alike, effects.plan.panel.areas.ids)
        return category_layer(labels, "Areas", {alike: NEUTRAL})
    values = scale.shown(areas["estimate"])
    palette: Palette = "diverging" if values.min() < 0 < values.max() else "red"
    classes = make_scale(values, "equal-interval", 7, palette)
    title = f"{scale.title} in {effects.plan.panel.outcome_name}"
    return classes.layer(values, title, f"In total, when {scale.name} is {scale.change}")


def area_figures(effects: DelayedEffects, area: str) -> list[go.Figure]:
    """One area's curve, and its outcome with the robust fit."""
    panel = effects.plan.panel
    row, times = panel.areas.ids.get_loc(area), time_axis(panel.times)
    curve, suspect = panel.curves[panel.curve_name][row], effects.plan.suspect[panel.curve_name]

    def line(values: object, name: str, **look: object) -> Trace:
        return {**times, "y": values, "name": chart_text(name), "mode": "lines", **look}

    marked = {"mode": "markers", "marker": {"color": "#B8400A", "size": 8}}
    curves = [line(curve, panel.curve_name, line={"color": ACCENT})]
    if suspect[row].any():
        curves.append(line(np.where(suspect[row], curve, np.nan), "Suspect", **marked))
    outcomes = [
        line(panel.outcome[row], "Observed", line={"color": MUTED}),
        line(effects.robust.fitted[row], "Robust fit", line=LINES["robust"] | {"width": 1.5}),
    ]
    margin = {"t": 30, "b": 30}
    return [
        chart("", name, 220, traces, hovermode="x unified", margin=margin)
        for name, traces in ((panel.curve_name, curves), (panel.outcome_name, outcomes))
    ]
