"""A layer on matplotlib axes, for reports and publication figures."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch, Rectangle
from matplotlib.path import Path
from numpy.typing import NDArray

from ...base.arrays import Floats, Integers
from ...base.cache import cached_per_object, cached_property
from ...study import Areas
from .layers import NO_DATA, Layer
from .outlines import Outlines, make_outlines

INK, HATCH = "#4a5259", "//////"
MAX_VECTOR_AREAS = 10_000
"""Past this, areas go into a PDF or an SVG as an image, which keeps the file small."""
AREAS_PER_PATH = 500


class _Shapes:
    """The matplotlib paths of some areas, which all their maps share."""

    def __init__(self, areas: Areas) -> None:
        self.outlines = make_outlines(areas)
        starts = self.outlines.ring_starts
        self._area_of = _owners(starts[self.outlines.area_starts])
        self._codes = np.full(len(self._area_of), Path.LINETO)
        self._codes[starts[:-1]], self._codes[starts[1:] - 1] = Path.MOVETO, Path.CLOSEPOLY
        is_dot = np.diff(self.outlines.area_starts) == 0
        self._is_on_top = is_dot | _is_covered(areas)
        paths = {row: _path(self.outlines, row) for row in np.flatnonzero(self._is_on_top).tolist()}
        widths = {row: np.ptp(path.vertices, axis=0)[0] for row, path in paths.items()}
        self._on_top = {row: paths[row] for row in sorted(paths, key=lambda row: -widths[row])}

    def by_class(self, classes: Integers) -> list[tuple[int, Path]]:
        """Paths in the order of drawing, each with its class.

        Areas of one class share a path, which is several times faster to draw. Dots and areas that
        lie on another keep their own, so that no class hides another.
        """
        paths = []
        for kind in np.unique(classes):
            rows = np.flatnonzero((classes == kind) & ~self._is_on_top)
            for start in range(0, len(rows), AREAS_PER_PATH):
                in_part = np.isin(self._area_of, rows[start : start + AREAS_PER_PATH])
                paths.append((kind, Path(self.outlines.vertices[in_part], self._codes[in_part])))
        return paths + [(classes[row], path) for row, path in self._on_top.items()]

    @cached_property
    def coast_and_borders(self) -> tuple[Path, ...]:
        """One path each: thousands of separate strokes are slow to draw and large in a PDF."""
        return tuple(map(_joined, _coast_and_borders(self.outlines)))


_shapes_of = cached_per_object(_Shapes)


def draw_layer(axes: Axes, areas: Areas, layer: Layer) -> None:
    """The map alone, with no title or legend."""
    shapes, colours = _shapes_of(areas), _colours(layer)
    outlines, paths = shapes.outlines, shapes.by_class(layer.classes_of(areas.ids).astype(np.intp))
    width = float(np.clip(4 / np.sqrt(len(areas)), 0.02, 0.5))
    fills = colours[[kind for kind, _ in paths if kind != NO_DATA]]
    looks: dict[bool, dict[str, Any]] = {
        True: {"facecolors": "white", "edgecolors": "#9aa1a6", "hatch": HATCH},
        False: {"facecolors": fills, "edgecolors": fills * 0.75},
    }
    for is_missing, look in looks.items():
        shown = [path for kind, path in paths if (kind == NO_DATA) == is_missing]
        collection = PathCollection(shown, linewidths=width, joinstyle="bevel", snap=False, **look)
        collection.set(rasterized=len(areas) > MAX_VECTOR_AREAS, hatch_linewidth=0.4)
        axes.add_collection(collection, autolim=False)
    if len(areas) <= MAX_VECTOR_AREAS:
        # The coast goes under the fills, which hide it where borders merely fail to match.
        coast, borders = shapes.coast_and_borders
        for lines, zorder, width in [(coast, 0, 0.7), (borders, 2, 0.3)]:
            strokes = PathCollection([lines], facecolors="none", edgecolors=INK, linewidths=width)
            strokes.set(capstyle="round", joinstyle="round", snap=False, zorder=zorder)
            axes.add_collection(strokes, autolim=False)
    for west, south, east, north in outlines.frames:
        frame = Rectangle((west, south), east - west, north - south)
        frame.set(fill=False, edgecolor="#c4c9cd", linewidth=0.5)
        axes.add_patch(frame)

    across, up = outlines.size
    axes.set(xlim=(-0.025, across + 0.025), ylim=(-0.025, up + 0.025), aspect="equal")
    axes.set_axis_off()


def legend_entries(areas: Areas, layer: Layer) -> tuple[list[Patch], list[str]]:
    """The swatches and their labels."""
    swatches = [
        Patch(facecolor=tuple(rgb), edgecolor=INK, linewidth=0.3) for rgb in _colours(layer)
    ]
    swatches[-1].set(hatch=HATCH, hatch_linewidth=0.4)
    labels = [*layer.labels, *(["No data"] if NO_DATA in layer.classes_of(areas.ids) else [])]
    return swatches[: len(labels)], labels


def _colours(layer: Layer) -> Floats:
    """NO_DATA is -1, and so takes the last one."""
    return np.array([*map(_on_white, layer.colours), (1.0, 1.0, 1.0)])


def _on_white(colour: str) -> Floats:
    *rgb, opacity = to_rgba(colour)
    return 1 - opacity * (1 - np.array(rgb))


def _is_covered(areas: Areas) -> NDArray[np.bool_]:
    """Whether each area lies on another, as a city does on a county that has no hole for it."""
    if areas.shapes is None:
        return np.zeros(len(areas), bool)
    inner_points = shapely.STRtree(shapely.point_on_surface(areas.shapes))
    outer, inner = inner_points.query(areas.shapes, "contains")
    return np.isin(np.arange(len(areas)), inner[outer != inner])


def _path(outlines: Outlines, area: int) -> Path:
    if rings := outlines.rings(area):
        return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
    radius = float(np.clip(0.55 * outlines.spacing, 0.002, 0.014))
    return Path.circle(tuple(outlines.points[area]), radius)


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


def _joined(segments: Floats) -> Path:
    """As few lines as there can be, since every line's two round ends take time to draw."""
    if not len(segments):
        return Path(np.empty((0, 2)))
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(segments)))
    vertices, line_of = shapely.get_coordinates(lines, return_index=True)
    return Path(vertices, np.where(np.diff(line_of, prepend=-1), Path.MOVETO, Path.LINETO))


def _owners(starts: Integers) -> Integers:
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))
