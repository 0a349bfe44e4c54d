"""A figure of charts or maps, drawn without a browser."""

import io
import threading
import warnings
from collections.abc import Mapping
from math import ceil
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..views.figure import ReportFigure
from .charts import draw_chart
from .fonts import MAIN_FAMILY, fonts_for, short_family

Formats = Mapping[str, Mapping[str, Any]]
"""The kinds of file to make, each with its options for `savefig`."""

LABEL_INCHES = 0.15
ADVICE_INCHES = 0.3
MAX_ACROSS = 4
LAYOUT_DOTS_PER_INCH = 300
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
    # With a height given, matplotlib does not measure every tick to place a title.
    "axes.titley": 1.0,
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
    # Three times as fast as the usual level, for files a fifth larger.
    "pdf.compression": 1,
}
# matplotlib's settings belong to the whole process, and visitors share that.
_lock = threading.Lock()


def render(item: ReportFigure, inches: float, formats: Formats) -> dict[str, bytes]:
    files = {}
    with _lock, matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        label_family = short_family("bold") if "pdf" in formats and item.label else MAIN_FAMILY
        if "pdf" in formats:
            matplotlib.rcParams["font.family"] = [short_family(), MAIN_FAMILY]
        figure = _figure(item, inches, label_family)
        fonts = fonts_for(figure)
        # An SVG's text is drawn by the reader's browser, with the fonts that it has.
        advice = "" if set(formats) == {"svg"} else fonts.advice
        if fonts.families or advice:
            matplotlib.rcParams.update(fonts.style)  # Until the end of the rc_context.
            figure = _figure(item, inches, label_family, advice)
        # Once for all formats. savefig would draw the whole figure in order to lay it out.
        if engine := figure.get_layout_engine():
            figure.set_dpi(LAYOUT_DOTS_PER_INCH)
            engine.execute(figure)
            figure.set_layout_engine(None)
        for kind, options in formats.items():
            stream = io.BytesIO()
            figure.savefig(stream, format=kind, **options)
            files[kind] = stream.getvalue()
    return files


def _figure(item: ReportFigure, inches: float, label_family: str, advice: str = "") -> Figure:
    headroom = ADVICE_INCHES if advice else LABEL_INCHES * bool(item.label)
    count = len(item.panels)
    rows = ceil(count / MAX_ACROSS)
    across = ceil(count / rows)
    figure = Figure((inches, headroom + rows * min(2.9, 1 + 0.55 * inches / across / rows)))
    FigureCanvasAgg(figure)  # It measures the text.
    if item.areas is None:
        free = 1 - headroom / figure.get_figheight()
        figure.set_layout_engine("constrained", rect=(0, 0, 1, free))
        for number, chart in enumerate(item.panels, 1):
            draw_chart(figure.add_subplot(rows, across, number), chart, inches / across)
    else:
        from .maps import add_maps

        add_maps(figure, item.areas, item.panels, headroom)
    if item.label:
        label = figure.text(0.99, 0.99, item.label, ha="right", va="top")
        label.set(color="#B3590A", fontsize=7, fontweight="bold", fontfamily=label_family)
    if advice:
        figure.text(0.01, 0.99, advice, va="top", color="#B3590A", fontsize=5.5)
    return figure
