"""The look that all charts share. Colours are Okabe and Ito's, safe for colour-blind readers."""

import plotly.graph_objects as go

from ...base.text import chart_text

METHOD_COLOURS = {"FPC": "#E69F00", "FPLS": "#CC79A7", "RFPC": "#0F7FC4", "RFPLS": "#009E73"}
# Methods often agree so closely that one line hides another; dashes keep both visible.
METHOD_DASHES = {"FPC": "solid", "FPLS": "dash", "RFPC": "solid", "RFPLS": "dash"}
ACCENT = "#1B8AA8"
MUTED = "#8A949B"
SELECTED = "#E8384F"


def method_line(method: str) -> dict[str, object]:
    return {"color": METHOD_COLOURS[method], "dash": METHOD_DASHES[method], "width": 2.5}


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
