"""A figure of charts or maps, drawn without a browser."""

import io
import threading
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil
from textwrap import fill
from typing import Any

import matplotlib
import numpy as np
import plotly.graph_objects as go
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..areas import Areas
from ..maps.layers import Layer
from ..maps.static import draw_layer
from .charts import LETTER_INCHES, draw_chart
from .contents import SIMULATED

MILLIMETRE = 1 / 25.4
SINGLE_COLUMN, DOUBLE_COLUMN = 89 * MILLIMETRE, 183 * MILLIMETRE
TITLE_LETTER_INCHES = 0.068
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
class Plate:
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
    plate: Plate, inches: float, formats: Mapping[str, Mapping[str, Any]]
) -> dict[str, bytes]:
    """The plate as a file of each format, which comes with its options for `savefig`."""
    files = {}
    with _lock, matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure = _figure(plate, inches)
        for kind, options in formats.items():
            stream = io.BytesIO()
            figure.savefig(stream, format=kind, **options)
            figure.set_layout_engine("none")  # The next format has the same layout.
            files[kind] = stream.getvalue()
    return files


def _figure(plate: Plate, inches: float) -> Figure:
    figure = Figure((inches, 2), layout="constrained")
    if plate.areas is None:
        _add_charts(figure, plate.panels, inches)
    else:
        _add_maps(figure, plate.areas, plate.panels, inches)
    if plate.simulated:
        figure.suptitle(SIMULATED, x=0.995, ha="right", color="#B3590A", fontsize=7, weight="bold")
        figure.set_figheight(figure.get_figheight() + 0.15)
    return figure


def _add_charts(figure: Figure, charts: Sequence[go.Figure], inches: float) -> None:
    each = inches / len(charts)
    figure.set_figheight(min(2.9, 1 + 0.55 * each))
    for axes, chart in zip(figure.subplots(1, len(charts), squeeze=False)[0], charts, strict=True):
        draw_chart(axes, chart, each)


def _add_maps(figure: Figure, areas: Areas, layers: Sequence[Layer], inches: float) -> None:
    """Two to a row, as tall as they need. Maps on one scale share a legend."""
    columns = min(len(layers), 2)
    rows, each = ceil(len(layers) / columns), inches / columns
    grid = figure.add_gridspec(rows, columns)
    for number, layer in enumerate(layers):
        axes = figure.add_subplot(grid[number])
        draw_layer(axes, areas, layer)
        _join_borders(axes)
        lines = axes.get_title("left").splitlines()
        title = "\n".join(fill(line, int(each / TITLE_LETTER_INCHES)) for line in lines)
        axes.set_title(title, loc="left", fontsize=8)
    legends = list(filter(None, (axes.get_legend() for axes in figure.axes)))
    keys = [[text.get_text() for text in legend.get_texts()] for legend in legends]
    if len({layer.colours for layer in layers}) == 1 and all(key == keys[0] for key in keys):
        for legend in legends:
            legend.remove()
        across = max(1, int(inches // (0.4 + LETTER_INCHES * max(map(len, keys[0])))))
        swatches = list(filter(None, legends[0].legend_handles))
        look = {"ncols": across, "fontsize": 7, "handlelength": 1.2}
        legends = [figure.legend(swatches, keys[0], loc="outside lower center", **look)]
    under = max(legend.get_window_extent().height for legend in legends) / figure.dpi
    above = 0.14 * max(len(axes.get_title("left").splitlines()) for axes in figure.axes)
    height = min((each - 0.1) * figure.axes[0].get_data_ratio(), 3.7 if rows == 1 else 2.4)
    figure.set_figheight(rows * (height + above + 0.17) + under + 0.15)


def _join_borders(axes: Axes) -> None:
    """Thousands of short lines go into a PDF far quicker as one path."""
    for lines in axes.collections:
        if isinstance(lines, LineCollection) and len(paths := lines.get_paths()) > 1:
            gap = np.full((1, 2), np.nan)
            lines.set_segments([np.vstack([p for path in paths for p in (path.vertices, gap)])])
