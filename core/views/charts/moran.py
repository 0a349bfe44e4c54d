"""The Moran scatter plot, and global I over time."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ...base.arrays import Floats, Integers
from ...base.text import chart_text, format_number
from ...statistics.moran import QUADRANTS
from ...statistics.statistic import Autocorrelation
from .curves import LEGEND_BELOW, time_axis
from .style import ACCENT, MUTED, SELECTED, chart, translucent

MAX_POINTS = 900
"""Each point is an element of the page, which slows every rerun."""
NAMED_POINTS = 5
GUIDE = {"color": translucent(MUTED, 0.7), "width": 1, "dash": "dot"}


def moran_points(result: Autocorrelation) -> pd.DataFrame:
    """Each area's x and y in the Moran scatter plot, indexed by id."""
    return pd.DataFrame({"x": result.z, "y": result.lag}, result.ids)


def thinned(x: Floats, y: Floats, kinds: Integers, most: int) -> Integers:
    """Rows to draw: all, or one of each kind in each cell of a grid. Lone points always stay."""
    rows, cells = np.arange(len(x)), 320
    if len(rows) <= most:
        return rows
    across, up = ((axis - axis.min()) / (np.ptp(axis) or 1) for axis in (x, y))
    while len(rows) > most and cells > 8:
        cell = (np.floor(across * cells) * (cells + 1) + np.floor(up * cells)) * 8 + kinds
        rows = np.unique(cell, return_index=True)[1]
        cells = cells * 3 // 4
    return rows


def moran_figure(
    result: Autocorrelation, names: pd.Series, selected: Sequence[str] = ()
) -> go.Figure:
    """Each area's value against its neighbours'. `names` is indexed by id."""
    x, y, clusters = result.z, result.lag, result.local["cluster"]
    kinds = clusters.cat.codes.to_numpy(np.intp)

    def points(rows: Integers, name: str, **look: Any) -> dict[str, Any]:
        ids = result.ids[rows]
        labels = [chart_text(label) for label in names.reindex(ids).tolist()]
        values = [format_number(value) for value in result.values.to_numpy()[rows].tolist()]
        return {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": x[rows].astype(np.float32),
            "y": y[rows].astype(np.float32),
            "customdata": np.array([ids.tolist(), labels, values], dtype=object).T,
            "hovertemplate": "<b>%{customdata[1]}</b><br>%{customdata[2]}<extra></extra>",
            **look,
        }

    def by_kind(rows: Integers, most: int, opacity: float) -> list[dict[str, Any]]:
        drawn, traces = rows[thinned(x[rows], y[rows], kinds[rows], most)], []
        for kind, name in reversed(list(enumerate(clusters.cat.categories))):
            marked = result.statistic.kinds.get(name)
            colour, strength = (marked.colour, 0.85) if marked else (MUTED, 0.55)
            if len(members := drawn[kinds[drawn] == kind]):
                marker = {
                    "color": translucent(colour, opacity * strength),
                    "size": 5.5 if len(x) > 500 else 8,
                }
                traces.append(points(members, name, marker=marker))
        return traces

    all_rows, rows = np.arange(len(x)), result.ids.get_indexer(list(selected))
    rows = rows[rows >= 0]
    if len(rows) > NAMED_POINTS:
        traces = by_kind(all_rows, MAX_POINTS // 2, 0.15) + by_kind(rows, MAX_POINTS, 1.15)
    else:
        traces = by_kind(all_rows, MAX_POINTS, 0.5 if len(rows) else 1)
    if 0 < len(rows) <= NAMED_POINTS:
        ring = {"width": 2.5, "color": SELECTED}
        sides = np.where(x[rows] > (x.min() + x.max()) / 2, "middle left", "middle right")
        font = {"color": "#1c2024", "shadow": ", ".join(["0 0 3px white"] * 6)}
        text = {"texttemplate": "<b>%{customdata[1]}</b>", "textposition": sides.tolist()}
        marker = {"size": 14, "color": translucent(SELECTED, 0.15), "line": ring}
        look = {"mode": "markers+text", "marker": marker, "textfont": font, **text}
        traces.append(points(rows, "Selected", **look))

    what = "rank" if result.on_ranks else "value"
    figure = chart(f"The area's {what} (standard deviations)", "Its neighbours' mean", 400)
    figure.add_traces(traces)
    figure.update_layout(showlegend=False, shapes=_guides(result), annotations=_quadrant_labels())
    return figure


def _guides(result: Autocorrelation) -> list[dict[str, Any]]:
    """The axes through the mean, and the line whose slope is global I."""
    ends = np.array([result.z.min(), result.z.max()])
    heights = result.lag.mean() + result.z @ result.lag / (~result.islands).sum() * ends
    slope = {"x0": ends[0], "x1": ends[1], "y0": heights[0], "y1": heights[1]}
    return [
        {"type": "line", "x0": 0, "x1": 0, "yref": "paper", "y0": 0, "y1": 1, "line": GUIDE},
        {"type": "line", "y0": 0, "y1": 0, "xref": "paper", "x0": 0, "x1": 1, "line": GUIDE},
        {"type": "line", **slope, "line": {"color": ACCENT, "width": 2}},
    ]


def _quadrant_labels() -> list[dict[str, Any]]:
    corners = dict(zip(QUADRANTS, [(1, 1), (0, 0), (1, 0), (0, 1)], strict=True))
    look = {"xref": "paper", "yref": "paper", "showarrow": False, "font": {"color": MUTED}}
    return [{"text": name, "x": x, "y": y, **look} for name, (x, y) in corners.items()]


def moran_over_time_figure(
    lines: Mapping[str, pd.Series], marked: object = None, height: int = 380
) -> go.Figure:
    """One line for each window, and a vertical line at the `marked` time."""
    figure = chart("", "Global Moran's I", height)
    for (label, line), colour in zip(lines.items(), (ACCENT, "#7B61B8"), strict=False):
        figure.add_scatter(
            **time_axis(line.index),
            y=line.to_numpy(),
            mode="lines",
            name=chart_text(label),
            line={"color": colour, "width": 2},
            hovertemplate="%{x}: I = %{y:.3f}<extra></extra>",
        )
    vertical = {"type": "line", "x0": marked, "x1": marked, "yref": "paper", "y0": 0, "y1": 1}
    shapes = [] if marked is None else [{**vertical, "line": {**GUIDE, "width": 2}}]
    figure.update_layout(shapes=shapes, yaxis_rangemode="tozero", legend=LEGEND_BELOW, margin_t=12)
    return figure
