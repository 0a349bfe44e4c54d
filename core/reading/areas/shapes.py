"""Making shapes valid, keeping them within ±180°, and finding a point inside each."""

from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from ...base.arrays import Floats, Integers, Mask
from .features import Shapes

POLYGONS = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)


def polygons_only(shapes: Shapes) -> Shapes:
    """The polygons of each shape, or None where it has none."""
    kinds = shapely.get_type_id(shapes)
    kept = np.where(np.isin(kinds, POLYGONS), shapes, np.array(None))
    for row in np.flatnonzero(kinds == shapely.GeometryType.GEOMETRYCOLLECTION):
        parts = polygons_only(shapely.get_parts(shapes[row]))
        kept[row] = shapely.multipolygons(shapely.get_parts(parts))
    kept[shapely.is_empty(kept)] = None
    return kept


def repaired(shapes: Shapes) -> tuple[Shapes, Mask]:
    """Valid polygons, and which of them had to be mended."""
    broken = ~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)
    mended = shapes.copy()
    mended[broken] = polygons_only(_valid(shapes[broken]))
    return mended, broken


def _valid(shapes: Any) -> Any:
    return shapely.make_valid(shapes, method="structure", keep_collapsed=False)


def cut_at_antimeridian(shapes: Shapes) -> Shapes:
    """Shapes that reach over 180° become parts on either side of it."""
    west, _, east, _ = shapely.bounds(shapes).T
    cut = shapes.copy()
    for row in np.flatnonzero((east - west > 180) | (east > 180) | (west < -180)):
        parts = shapely.get_parts(shapes[row])
        whole = [_unwrapped(part) for part in parts]
        moved = any(new is not old for new, old in zip(whole, parts, strict=True))
        if moved or east[row] > 180 or west[row] < -180:
            pieces = [piece for part in whole for piece in _within_180(part)]
            cut[row] = polygons_only(np.array([shapely.union_all(pieces)]))[0]
    return cut


def _unwrapped(polygon: Any) -> Any:
    """The polygon with no edge that jumps from one side of the map to the other."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)]
    if not rings:
        return polygon
    steps = np.diff(rings[0][:, 0])
    # An edge from -180 to 180 exactly is how a polar cap or a belt is drawn.
    jumps = (np.abs(steps) > 180) & (np.abs(steps) != 360)
    if not jumps.any():
        return polygon
    for ring in rings:
        ring[:, 0] = np.unwrap(ring[:, 0], period=360)
        ring[:, 0] += 360 * np.round((rings[0][:, 0].mean() - ring[0, 0]) / 360)
    shell = rings[0]
    if abs(shell[0, 0] - shell[-1, 0]) > 180:
        pole = np.copysign(90, shell[:, 1].mean())
        shell = np.vstack([shell, [shell[-1, 0], pole], [shell[0, 0], pole]])
    return shapely.Polygon(shell, rings[1:])


def _within_180(polygon: Any) -> list[Any]:
    valid = _valid(polygon)
    world = shapely.box(-180, -91, 180, 91)
    return [shapely.intersection(translate(valid, turn), world) for turn in (-360, 0, 360)]


def points_inside(shapes: Shapes) -> Floats:
    """The centroid of each shape's largest part, or another point of it where that is outside."""
    parts, owners = shapely.get_parts(shapes, return_index=True)
    by_size = np.lexsort((shapely.area(parts), owners))
    largest = parts[by_size[np.r_[np.diff(owners[by_size]) > 0, True]]]
    points = shapely.centroid(largest)
    outside = ~shapely.contains(largest, points)
    points[outside] = shapely.point_on_surface(largest[outside])
    return shapely.get_coordinates(points)


def united(shapes: Shapes, groups: Integers) -> Shapes:
    """One shape for each group, where groups are numbered from 0."""
    order = np.argsort(groups, kind="stable")
    counts = np.bincount(groups)
    starts = counts.cumsum() - counts
    whole = shapes[order[starts]]
    for group in np.flatnonzero(counts > 1):
        members = order[starts[group] : starts[group] + counts[group]]
        whole[group] = shapely.normalize(shapely.union_all(shapes[members]))
    return whole
