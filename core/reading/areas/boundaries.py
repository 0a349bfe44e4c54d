"""From a file's features to valid shapes and points in degrees."""

import numpy as np
import shapely

from ...base.arrays import Floats, Mask
from ...base.errors import CurveMapError
from ...base.text import count_noun
from ...settings.areas import AreaSettings
from . import columns
from .crs import to_degrees, unchanged
from .features import Features, Shapes, damaged
from .points import coordinate_columns, coordinates
from .shapes import cut_at_antimeridian, polygons_only, repaired
from .table import AreaTable, wrapped

POINTS = (shapely.GeometryType.POINT, shapely.GeometryType.MULTIPOINT)


def to_table(features: Features, settings: AreaSettings) -> AreaTable:
    name, attributes = features.name, columns.tidied(features.attributes)
    if attributes.columns.empty:
        raise CurveMapError(
            f"{name} has shapes but no column of ids, so no data can be matched to it. "
            "Export it again with its attributes."
        )
    everything = shapely.force_2d(features.shapes)
    outlines = polygons_only(everything)
    has_outlines = not shapely.is_missing(outlines).all()
    dots = np.where(np.isin(shapely.get_type_id(everything), POINTS), everything, np.array(None))
    shapes = outlines if has_outlines else dots
    xy = shapely.get_coordinates(shapes)
    if not len(xy):
        raise CurveMapError(
            f"{name} has no polygons and no points. Load the areas themselves, not their lines."
        )
    if not np.isfinite(xy).all():
        raise damaged(name, "a boundary file")
    transform, assumed = to_degrees(name, xy, features.crs, settings.crs)
    if transform is not unchanged:
        shapes = shapely.transform(shapes, transform)
        if not np.isfinite(shapely.get_coordinates(shapes)).all():
            raise damaged(name, "a boundary file")

    notices = [*features.notices, *assumed]
    points = np.full((len(shapes), 2), np.nan)
    if not has_outlines:
        placed = ~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)
        points[placed] = shapely.get_coordinates(shapely.centroid(shapes[placed]))
        points[:, 1] = points[:, 1].clip(-90, 90)
        return AreaTable(name, attributes, points, notices=tuple(notices))

    shapes, mended = repaired(cut_at_antimeridian(shapes))
    if mended.any():
        notices.append(f"Repaired {count_noun(int(mended.sum()), 'invalid shape')} in {name}.")
    pair = coordinate_columns(name, attributes, settings)
    # Columns that are mostly blank are some other note, not the areas' points.
    if pair and (settings.latitude_column or attributes[pair[1]].notna().mean() > 0.5):
        points = coordinates(attributes, pair)
        points[_astray(points, shapes)] = np.nan
        unused = int((np.isnan(points[:, 0]) & ~shapely.is_missing(shapes)).sum())
        if unused:
            notices.append(
                f"In {count_noun(unused, 'row')} of {name}, {pair[1]} and {pair[0]} are blank or "
                "far from the shape. A point inside the shape is used for distances."
            )
    return AreaTable(name, attributes, points, shapes, notices=tuple(notices))


def _astray(points: Floats, shapes: Shapes) -> Mask:
    """Points further from their shape's box than the box is wide, or than half a degree."""
    bounds = shapely.bounds(shapes)
    low, high = bounds[:, :2], bounds[:, 2:]
    margin = np.maximum((high - low).max(axis=1, keepdims=True), 0.5)
    placed = np.column_stack([wrapped(points[:, 0]), points[:, 1]])
    outside = ((placed < low - margin) | (placed > high + margin)).any(axis=1)
    return outside | (np.abs(points) > [360, 90]).any(axis=1)
