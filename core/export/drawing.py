"""A figure of charts or maps, drawn without a browser."""

import io
import threading
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

import matplotlib
import plotly.graph_objects as go
from matplotlib.figure import Figure

from ..analysis.contents import SIMULATED
from ..study import Areas
from ..views.maps.layers import Layer
from .charts import draw_chart
from .fonts import MAIN_FAMILY, fonts_for
from .maps import add_maps

MILLIMETRE = 1 / 25.4
SINGLE_COLUMN, DOUBLE_COLUMN = 89 * MILLIMETRE, 183 * MILLIMETRE
LABEL_INCHES = 0.15
ADVICE_INCHES = 0.3
MAX_ACROSS = 4
STYLE: Any = {
    "font.size": 7.5,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555",
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.xmargin": 0.03,
    "grid.color": "#e6e9eb",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.borderaxespad": 0.2,
    "legend.borderpad": 0,
    "legend.columnspacing": 1.1,
    "legend.handletextpad": 0.5,
    "text.parse_math": False,
    "text.usetex": False,
    # Text stays text, which journals ask for.
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
}
# matplotlib's settings belong to the whole process, and visitors share that.
_lock = threading.Lock()


@dataclass(frozen=True, eq=False)
class ReportFigure:
    """One figure: a few charts, or a few maps of `areas`."""

    name: str
    caption: str
    panels: Sequence[go.Figure | Layer]
    areas: Areas | None = None
    wide: bool = False
    """Whether its one panel is better across the page than in a column."""
    simulated: bool = False

    @property
    def width(self) -> float:
        return DOUBLE_COLUMN if self.wide or len(self.panels) > 1 else SINGLE_COLUMN


def render(
    item: ReportFigure, inches: float, formats: Mapping[str, Mapping[str, Any]]
) -> dict[str, bytes]:
    """The figure as a file of each format, which comes with its options for `savefig`."""
    files = {}
    with _lock, matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure = _figure(item, inches)
        fonts = fonts_for(figure)
        # An SVG's text is drawn by the reader's browser, with the fonts that it has.
        advice = "" if set(formats) == {"svg"} else fonts.advice
        if fonts.families or advice:
            matplotlib.rcParams.update(fonts.style)  # Until the end of the rc_context.
            figure = _figure(item, inches, advice)
        for kind, options in formats.items():
            stream = io.BytesIO()
            figure.savefig(stream, format=kind, **options)
            figure.set_layout_engine(None)  # The next format has the same layout.
            files[kind] = stream.getvalue()
    return files


def _figure(item: ReportFigure, inches: float, advice: str = "") -> Figure:
    headroom = ADVICE_INCHES if advice else LABEL_INCHES * item.simulated
    count = len(item.panels)
    rows = ceil(count / MAX_ACROSS)
    across = ceil(count / rows)
    figure = Figure((inches, headroom + rows * min(2.9, 1 + 0.55 * inches / across / rows)))
    if item.areas is None:
        free = 1 - headroom / figure.get_figheight()
        figure.set_layout_engine("constrained", rect=(0, 0, 1, free))
        for number, chart in enumerate(item.panels, 1):
            draw_chart(figure.add_subplot(rows, across, number), chart, inches / across)
    else:
        add_maps(figure, item.areas, item.panels, headroom)
    if item.simulated:
        label = figure.text(0.99, 0.99, SIMULATED, ha="right", va="top")
        label.set(color="#B3590A", fontsize=7, fontweight="bold", fontfamily=MAIN_FAMILY)
    if advice:
        figure.text(0.01, 0.99, advice, va="top", color="#B3590A", fontsize=5.5)
    return figure
