"""A layer on matplotlib axes, for reports and publication figures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch, Rectangle
from matplotlib.path import Path

from ...base.arrays import Floats, Integers
from ...base.cache import cached_per_object, cached_property
from ...study import Areas
from .layers import NO_DATA, Layer
from .outlines import Outlines, make_outlines

INK, HATCH = "#4a5259", "//////"
MAX_VECTOR_AREAS = 10_000
"""Past this, areas go into a PDF or an SVG as an image, which keeps the file small."""


class _Shapes:
    """The matplotlib paths of some areas, which all their maps share."""

    def __init__(self, areas: Areas) -> None:
        self.outlines = make_outlines(areas)
        self.paths = _paths(self.outlines)
        widths = [np.ptp(path.vertices, axis=0)[0] for path in self.paths]
        self.widest_first = np.argsort(np.negative(widths), kind="stable")

    @cached_property
    def coast_and_borders(self) -> tuple[Path, ...]:
        """One path each: thousands of separate strokes are slow to draw and large in a PDF."""
        return tuple(
            Path(lines.reshape(-1, 2), [Path.MOVETO, Path.LINETO] * len(lines))
            for lines in _coast_and_borders(self.outlines)
        )


_shapes_of = cached_per_object(_Shapes)


def draw_layer(axes: Axes, areas: Areas, layer: Layer) -> None:
    """The map with its title, and its legend underneath. Use a constrained layout."""
    shapes = _shapes_of(areas)
    outlines, paths, order = shapes.outlines, shapes.paths, shapes.widest_first
    classes = layer.classes_of(areas.ids)
    # NO_DATA is -1, and so takes the last colour.
    colours = np.array([*map(_on_white, layer.colours), (1.0, 1.0, 1.0)])
    known, missing = order[classes[order] != NO_DATA], order[classes[order] == NO_DATA]
    width = float(np.clip(6 / np.sqrt(len(areas)), 0.02, 0.5))
    fills = colours[classes[known]]
    for rows, look in [
        (missing, {"facecolors": "white", "edgecolors": "#9aa1a6", "hatch": HATCH}),
        (known, {"facecolors": fills, "edgecolors": fills * 0.75}),
    ]:
        collection = PathCollection([paths[row] for row in rows], linewidths=width, **look)
        collection.set(rasterized=len(areas) > MAX_VECTOR_AREAS, hatch_linewidth=0.4)
        axes.add_collection(collection, autolim=False)
    if len(areas) <= MAX_VECTOR_AREAS:
        # The coast goes under the fills, which hide it where borders merely fail to match.
        coast, borders = shapes.coast_and_borders
        for lines, zorder, width in [(coast, 0, 0.7), (borders, 2, 0.3)]:
            strokes = PathCollection([lines], facecolors="none", edgecolors=INK, linewidths=width)
            strokes.set(capstyle="round", zorder=zorder)
            axes.add_collection(strokes, autolim=False)
    for west, south, east, north in outlines.frames:
        frame = Rectangle((west, south), east - west, north - south)
        frame.set(fill=False, edgecolor="#c4c9cd", linewidth=0.5)
        axes.add_patch(frame)

    across, up = outlines.size
    axes.set(xlim=(-0.025, across + 0.025), ylim=(-0.025, up + 0.025), aspect="equal")
    axes.set_axis_off()
    title = "\n".join(filter(None, [layer.title, layer.subtitle]))
    axes.set_title(title, loc="left", fontsize=9, parse_math=False)
    _add_legend(axes, layer, colours, has_missing=bool(len(missing)))


def _on_white(colour: str) -> Floats:
    *rgb, opacity = to_rgba(colour)
    return 1 - opacity * (1 - np.array(rgb))


def _paths(outlines: Outlines) -> list[Path]:
    radius = float(np.clip(0.55 * outlines.spacing, 0.002, 0.014))
    return [
        Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
        if (rings := outlines.rings(area))
        else Path.circle(tuple(point), radius)
        for area, point in enumerate(outlines.points)
    ]


def _coast_and_borders(outlines: Outlines) -> tuple[Floats, Floats]:
    """The segments that belong to one area only, and those that two regions share."""
    ring_of = _owners(outlines.ring_starts)
    starts = np.flatnonzero(ring_of[:-1] == ring_of[1:])
    points = outlines.vertices @ [1, 1j]
    ends = np.sort(np.column_stack([points[starts], points[starts + 1]]), axis=1).view(float)
    regions = outlines.regions[_owners(outlines.area_starts)[ring_of[starts]]]
    segments, first, which, uses = np.unique(
        ends, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    divides = np.bincount(which, regions != regions[first[which]], len(segments)) > 0
    return segments[uses == 1].reshape(-1, 2, 2), segments[divides].reshape(-1, 2, 2)


def _owners(starts: Integers) -> Integers:
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def _add_legend(axes: Axes, layer: Layer, colours: Floats, has_missing: bool) -> None:
    swatches = [Patch(facecolor=tuple(rgb), edgecolor=INK, linewidth=0.3) for rgb in colours]
    swatches[-1].set(hatch=HATCH, hatch_linewidth=0.4)
    labels = [*layer.labels, *(["No data"] if has_missing else [])]
    inches = axes.get_position(original=True).width * axes.figure.bbox.width / axes.figure.dpi
    columns = int(np.clip(inches // (0.35 + 0.055 * max(map(len, labels))), 1, 4))
    box = axes.legend(
        swatches[: len(labels)],
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=columns,
        frameon=False,
        fontsize=7,
        handlelength=1.2,
        columnspacing=1.2,
    )
    for text in box.get_texts():
        text.set_parse_math(False)
