"""The dashboard's Plotly charts on matplotlib axes, so that each chart is defined once.

Only what `core.views.charts` uses is drawn: lines, bands, points, bars, boxes, heat maps,
guides and notes.
"""

import html
import re
from typing import Any

import numpy as np
import plotly.graph_objects as go
from matplotlib import colors, dates, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.transforms import blended_transform_factory

from ..base.arrays import Floats
from ..base.text import text_width, wrap_text
from ..views.charts.style import ACCENT

POINTS_PER_PIXEL = 0.55
DASHES = {None: "-", "solid": "-", "dash": (0, (4, 2.5)), "dot": (0, (1, 2))}
LETTER_INCHES = 0.06
LETTERS_UPRIGHT = 38
MILLISECONDS_A_DAY = 86_400_000
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def draw_chart(axes: Axes, chart: go.Figure, inches: float) -> None:
    """`inches` is the width there is for the chart with its labels."""
    layout, legend, earlier = chart.layout, [], None
    for order, trace in enumerate(chart.data):
        if trace.type == "scatter":
            drawn = _scatter(axes, trace, earlier, order)
        elif trace.type == "bar":
            drawn = _bars(axes, trace)
        elif trace.type == "box":
            drawn = _box(axes, trace, order)
        elif trace.type == "heatmap":
            drawn = _heat_map(axes, trace)
        else:
            raise NotImplementedError(f"{trace.type} traces have no static drawing")
        if drawn is not None and trace.name and trace.showlegend is not False:
            legend.append((drawn, _plain(trace.name)))
        earlier = trace
    for shape in layout.shapes:
        _guide(axes, shape)
    for note in layout.annotations:
        _note(axes, note)

    axes.set_yscale("log" if layout.yaxis.type == "log" else "linear")
    if layout.yaxis.rangemode == "tozero":
        axes.update_datalim([(0, 0)], updatex=False)
    axes.autoscale_view()
    if any(map(_is_dated, chart.data)):
        locator = dates.AutoDateLocator(minticks=2, maxticks=max(5, int(2.3 * inches)))
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    elif not any(trace.type == "box" for trace in chart.data):
        _ticks(axes.xaxis, layout.xaxis, inches)
    _ticks(axes.yaxis, layout.yaxis, inches)
    # matplotlib's own wrapping would read a pair of dollar signs as a formula.
    across = wrap_text(_plain(layout.xaxis.title.text), int((inches - 0.5) / LETTER_INCHES))
    upright = wrap_text(_plain(layout.yaxis.title.text), LETTERS_UPRIGHT, break_on_hyphens=False)
    axes.set_xlabel("\n".join(across))
    axes.set_ylabel("\n".join(upright))
    if layout.title.text:
        axes.set_title(_plain(layout.title.text), loc="left", color=layout.title.font.color)
    if layout.showlegend or (layout.showlegend is None and len(legend) > 1):
        handles, labels = zip(*legend, strict=True)
        columns = max(
            1, int((inches - 0.4) // (0.35 + LETTER_INCHES * max(map(text_width, labels))))
        )
        axes.legend(handles, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns)


def _note(axes: Axes, note: go.layout.Annotation) -> None:
    is_above = note.y == 1 and note.yanchor == "bottom"
    across, up = (1, 1.02) if is_above else np.clip([note.x, note.y], 0.02, 0.98)
    text = axes.text(across, up, _plain(note.text), transform=axes.transAxes, color="#666")
    text.set(ha="right" if note.x else "left", va="top" if note.y and not is_above else "bottom")


def _plain(text: str | None) -> str:
    """Undo `chart_text`. A control character would spoil an SVG."""
    return re.sub(r"[\x00-\x1f]", " ", html.unescape(text or ""))


def _colour(css: str | None) -> Any:
    if css and css.startswith("rgba("):
        *rgb, opacity = map(float, css[5:-1].split(","))
        return (*(part / 255 for part in rgb), opacity)
    return css or ACCENT


def _numbers(values: Any) -> Floats:
    """Dates become matplotlib's days."""
    if isinstance(values[0], str):
        return dates.date2num(np.array(list(values), "datetime64[s]"))
    return np.asarray(values, float)


def _is_dated(trace: Any) -> bool:
    first = trace.x0 if trace.x is None else next(iter(trace.x), None)
    return isinstance(first, str)


def _across(trace: go.Scatter) -> Floats:
    """Plotly takes evenly spaced places as a start and a step, in milliseconds for dates."""
    if trace.x is not None:
        return _numbers(trace.x)
    step = trace.dx / MILLISECONDS_A_DAY if _is_dated(trace) else trace.dx
    return _numbers([trace.x0])[0] + step * np.arange(len(trace.y))


def _stroke(line: Any) -> dict[str, Any]:
    width = POINTS_PER_PIXEL * (2 if line.width is None else line.width)
    return {"color": _colour(line.color), "linewidth": width, "linestyle": DASHES[line.dash]}


def _scatter(axes: Axes, trace: go.Scatter, earlier: Any, order: int) -> Artist | None:
    if trace.y is None or not len(trace.y):
        return None
    x, y = _across(trace), _numbers(trace.y)
    zorder = 2 + order / 1000
    if trace.fill:
        colour = _colour(trace.fillcolor)
        return axes.fill_between(x, _numbers(earlier.y), y, facecolor=colour, lw=0, zorder=zorder)
    look = _stroke(trace.line) if "lines" in trace.mode else {"linestyle": "none"}
    if "markers" in trace.mode:
        marker = trace.marker
        look |= {
            "marker": "D" if marker.symbol == "diamond" else "o",
            "markersize": POINTS_PER_PIXEL * (marker.size or 6),
            "markerfacecolor": _colour(marker.color or trace.line.color),
            "markeredgecolor": _colour(marker.line.color),
            "markeredgewidth": POINTS_PER_PIXEL * (marker.line.width or 0),
        }
    return axes.plot(x, y, zorder=zorder, **look)[0]


def _bars(axes: Axes, trace: go.Bar) -> Artist:
    bars = axes.bar(trace.x, trace.y, trace.width or 0.8, color=trace.marker.color, zorder=2)
    if trace.text is not None:
        axes.bar_label(bars, [_plain(text) for text in trace.text], fontsize="small")
        axes.margins(y=0.1)
    return bars.patches[0]


def _heat_map(axes: Axes, trace: go.Heatmap) -> Artist:
    shades = colors.LinearSegmentedColormap.from_list("", list(trace.colorscale))
    cells = axes.pcolormesh(
        trace.x, trace.y, trace.z, cmap=shades, vmin=trace.zmin, vmax=trace.zmax, rasterized=True
    )
    key = axes.figure.colorbar(cells, ax=axes)
    key.set_ticks(trace.colorbar.tickvals, labels=trace.colorbar.ticktext)
    return cells


def _box(axes: Axes, trace: go.Box, position: int) -> Artist:
    colour, values = _colour(trace.marker.color), _numbers(trace.y)
    parts = ("box", "whisker", "cap", "median")
    lines: dict[str, Any] = {f"{part}props": {"color": colour} for part in parts}
    return axes.boxplot(
        values[np.isfinite(values)],
        positions=[position],
        widths=0.6,
        tick_labels=[_plain(trace.name)],
        flierprops={"markeredgecolor": colour, "markersize": 2},
        **lines,
    )["boxes"][0]


def _guide(axes: Axes, shape: go.layout.Shape) -> None:
    spans = [ref is not None and ref not in ("x", "y") for ref in (shape.xref, shape.yref)]
    across, up = (axes.transAxes if spanning else axes.transData for spanning in spans)
    frame = blended_transform_factory(across, up)
    x, y = _numbers([shape.x0, shape.x1]), _numbers([shape.y0, shape.y1])
    axes.plot(x, y, transform=frame, zorder=3, **_stroke(shape.line))


def _ticks(axis: Axis, wanted: Any, inches: float) -> None:
    low, high = wanted.range or axis.get_view_interval()
    is_across = isinstance(axis, XAxis)
    if wanted.tickvals is not None:
        marks = dict(zip(wanted.tickvals, wanted.ticktext, strict=True))
        shown = [place for place in marks if low <= place <= high]
        longest = max((text_width(marks[place]) for place in shown), default=1)
        room = (inches - 0.7) / (LETTER_INCHES * longest + 0.04) if is_across else 14
        shown = _spaced(shown, (high - low) / room)
        axis.set_ticks(shown, [marks[place].replace("-", "−") for place in shown])
    elif axis.get_scale() == "log":
        axis.set_major_locator(ticker.LogLocator(numticks=8))
        axis.set_major_formatter(_tick_text)
        axis.set_minor_formatter(ticker.NullFormatter())
    else:
        bins = int(np.clip(1.8 * inches - 1, 2, 9)) if is_across else 6
        whole = wanted.dtick == 1
        axis.set_major_locator(ticker.MaxNLocator(bins + 5 * whole, steps=[1, 2, 5], integer=whole))
        is_share = (wanted.tickformat or "").endswith("%")
        is_years = is_across and 1000 < low < high < 2200
        axis.set_major_formatter("{x:.0%}" if is_share else "{x:g}" if is_years else _tick_text)
    (axis.axes.set_xlim if is_across else axis.axes.set_ylim)(low, high)


def _spaced(places: list[float], gap: float) -> list[float]:
    """As many as keep their labels apart, outwards from zero."""
    kept: list[float] = []
    for place in sorted(places, key=abs):
        if all(abs(place - other) >= gap for other in kept):
            kept.append(place)
    return sorted(kept)


def _tick_text(value: float, position: float) -> str:
    digits, _, power = f"{value + 0.0:,.10g}".partition("e")
    digits = digits.replace("-", "−")
    return f"{digits}×10{str(int(power)).translate(RAISED)}" if power else digits
