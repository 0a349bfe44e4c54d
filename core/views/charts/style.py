"""The look that all charts share."""

import plotly.graph_objects as go

from ...base.text import chart_text

ACCENT = "#1B8AA8"
MUTED = "#8A949B"
SELECTED = "#E8384F"


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def chart(x_title: str = "", y_title: str = "", height: int = 360) -> go.Figure:
    """An empty figure. The titles are escaped here; text colours come from the page's theme."""
    return go.Figure(
        layout={
            "template": {},
            "height": height,
            # Room for the usual labels: where Plotly has to widen a margin, it draws all again.
            "margin": {"l": 88, "r": 10, "t": 42, "b": 62},
            "xaxis": {"title": {"text": chart_text(x_title)}, "automargin": True},
            "yaxis": {"title": {"text": chart_text(y_title)}, "automargin": True},
            "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
            "hovermode": "closest",
        }
    )
