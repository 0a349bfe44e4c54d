"""Any number of curves in one chart: a median with bands, the unusual ones and the selected."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ...base.arrays import Floats, Integers
from ...base.cache import cached_per_object
from ...base.text import chart_text, count_noun
from ...study import Curves
from .skewed_axis import Axis
from .style import ACCENT, MUTED, SELECTED, chart, translucent

MAX_UNUSUAL = 4
SELECTED_COLOURS = (SELECTED, "#E69F00", "#9467BD", "#009E73", "#CC79A7", "#A6761D")
SELECTED_MARK = "selected"
"""On the traces of selected areas, which the browser replaces after a click."""
LEGEND_BELOW = {"y": -0.22, "yanchor": "top"}
SKEW_RATIO = 6
"""How far past the quartiles the largest value may be before it flattens a linear chart."""
QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


@dataclass(frozen=True)
class Spread:
    """What the chart shows of all the curves together."""

    axis: Axis
    quantiles: Floats
    """A row for each of `QUANTILES`, a column for each time."""
    unusual: Integers
    """Rows of the curves farthest from the median on this axis, the farthest first."""


@cached_per_object
def spread_of(curves: Curves) -> Spread:
    quantiles = np.quantile(curves.values, QUANTILES, axis=0)
    sizes = np.abs(curves.values)
    is_skewed = sizes.max() > SKEW_RATIO * np.abs(quantiles[[1, 3]]).max()
    axis = Axis.compressed(sizes.mean(axis=1)) if is_skewed else Axis()
    distance = np.abs(axis.place(curves.values) - axis.place(quantiles[2])).mean(axis=1)
    farthest = np.argsort(-distance, kind="stable")[: min(MAX_UNUSUAL, len(distance) // 5)]
    return Spread(axis, quantiles, farthest)


def time_positions(times: pd.Index) -> Any:
    """The times as numbers or ISO dates, for a Plotly axis."""
    if not isinstance(times, pd.DatetimeIndex):
        return times.to_numpy(float)
    whole_days = (times == times.normalize()).all()
    return np.datetime_as_string(times.to_numpy(), unit="D" if whole_days else "s")


def time_axis(times: pd.Index) -> dict[str, Any]:
    """A trace's x. Evenly spaced dates go as a start and a step, which is far less to copy."""
    if isinstance(times, pd.DatetimeIndex):
        steps = np.unique(np.diff(times.to_numpy()) / np.timedelta64(1, "ms"))
        if len(steps) == 1:
            return {"x0": times[0].isoformat(), "dx": steps[0]}
    return {"x": time_positions(times)}


def curves_figure(
    curves: Curves, names: pd.Series, selected: Sequence[str] = (), height: int = 380
) -> go.Figure:
    """`names` is indexed by id. The dot that ends an area's curve carries its id, for a click."""
    spread = spread_of(curves)
    axis, times, last_time = spread.axis, time_axis(curves.times), time_axis(curves.times[-1:])
    rows = curves.ids.get_indexer(list(selected))
    rows = rows[rows >= 0]
    traces: list[dict[str, Any]] = []

    def line(values: Floats, name: str, **look: Any) -> None:
        hover = f"{chart_text(name)}<br>%{{x}}: %{{customdata:,.6~r}}<extra></extra>"
        trace = {**times, "y": axis.place(values), "customdata": values, "mode": "lines"}
        traces.append({**trace, "name": chart_text(name), "hovertemplate": hover, **look})

    def band(low: Floats, high: Floats, name: str, fill: str) -> None:
        line(low, f"{name}, from", line={"width": 0, "color": fill}, showlegend=False)
        line(high, name, line={"width": 0, "color": fill}, fill="tonexty", fillcolor=fill)

    def area(row: int, colour: str, width: float, in_legend: bool) -> None:
        area_id, values = curves.ids[row], curves.values[row]
        name = str(names.get(area_id, area_id))
        line(values, name, line={"color": colour, "width": width}, showlegend=in_legend)
        dot = {**last_time, "y": axis.place(values[-1:]), "customdata": [[area_id]]}
        look = {"mode": "markers", "marker": {"color": colour, "size": 8}, "showlegend": False}
        traces.append({**dot, **look, "hovertemplate": f"{chart_text(name)}<extra></extra>"})

    lowest, low, median, high, highest = spread.quantiles
    band(lowest, highest, "Middle 90%", translucent(ACCENT, 0.18))
    band(low, high, "Middle 50%", translucent(ACCENT, 0.3))
    line(median, "Median", line={"color": ACCENT, "width": 2.5})
    for rank, row in enumerate(spread.unusual):
        area(row, MUTED, 1.1, in_legend=rank == 0)
        traces[-2] |= {"name": "Most unusual", "legendgroup": "unusual"}
        traces[-1] |= {"legendgroup": "unusual"}
    unselected = len(traces)
    if len(rows) <= len(SELECTED_COLOURS):
        for row, colour in zip(rows, SELECTED_COLOURS, strict=False):
            area(row, colour, 2.5, in_legend=True)
    else:
        low, median, high = np.quantile(curves.values[rows], QUANTILES[1:4], axis=0)
        band(low, high, "Their middle 50%", translucent(SELECTED, 0.22))
        name = f"Median of {count_noun(len(rows), 'selected area')}"
        line(median, name, line={"color": SELECTED, "width": 2.5})
        traces[-2]["legendrank"] = 1001  # After the median that it refers to.
    for trace in traces[unselected:]:
        trace["meta"] = SELECTED_MARK

    figure = chart("", curves.name + axis.title_suffix, height)
    shown = np.vstack([spread.quantiles, curves.values[np.append(spread.unusual, rows)]])
    figure.add_traces([{"type": "scatter", **trace} for trace in traces])
    figure.update_layout(
        yaxis=axis.ticks(shown.min(), shown.max()),
        legend={**LEGEND_BELOW, "traceorder": "normal"},
        margin_t=12,
    )
    return figure
