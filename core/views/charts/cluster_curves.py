"""The chart of the hot spots' curves against the cold spots'."""

from typing import Any

import plotly.graph_objects as go

from ...analysis.clusters import COLD_SPOTS, HOT_SPOTS, OTHER_AREAS
from ...statistics.statistic import COLD, HOT
from ..clusters.curves import ClusterCurves
from .curves import time_axis
from .style import MUTED, chart, translucent

COLOURS = {HOT_SPOTS: HOT.colour, COLD_SPOTS: COLD.colour, OTHER_AREAS: MUTED}
CAPTION = "Each line is a group's median at each time, and its band holds half of the group."


def cluster_curves_figure(curves: ClusterCurves) -> go.Figure:
    times, bands, lines = time_axis(curves.times), list[dict[str, Any]](), list[dict[str, Any]]()
    for name, (low, median, high) in curves.quartiles.items():
        shared = {"type": "scatter", "mode": "lines", "legendgroup": name, **times}
        band = {**shared, "line": {"width": 0}, "showlegend": False, "hoverinfo": "skip"}
        fill = {"fill": "tonexty", "fillcolor": translucent(COLOURS[name], 0.15)}
        bands += [{**band, "y": low}, {**band, "y": high, **fill}]
        look = {
            "name": f"{name} ({curves.sizes[name]:,})",
            "line": {"color": COLOURS[name], "width": 2.5},
            "hovertemplate": f"{name}<br>%{{x}}: %{{y:,.4~r}}<extra></extra>",
        }
        lines.append({**shared, "y": median, **look})
    figure = chart("", curves.name, 320)
    figure.add_traces(bands + lines)
    figure.update_layout(legend={"traceorder": "normal"})
    return figure
