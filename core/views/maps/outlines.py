"""The areas as a renderer needs them: projected, simplified and packed into arrays."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from ...base.arrays import Floats, Integers, Mask
from ...study import Areas
from ...weights.sphere import unit_vectors
from .projection import Shapes, is_worldwide, project, spacing

VERTICES_PER_AREA, MIN_VERTEX_BUDGET = 16, 150_000
MIN_VISIBLE_KM2 = 6_000
"""About one pixel of a world map."""
SMALL_AREA_SPACING = 0.008
"""Sizes the dots that stand for such areas: about four pixels across."""
REGION_COLUMNS = ("state", "state_name", "statefp", "stusps", "province", "region")


@dataclass(frozen=True, eq=False)
class Outlines:
    """Coordinates start at 0 in the south-west, and the longer side has length 1."""

    size: tuple[float, float]
    points: Floats
    """One point for each area."""
    vertices: Floats
    """Every ring's vertices, closed; outer rings run anticlockwise. Empty for point-only data."""
    ring_starts: Integers
    """Ring r is `vertices[ring_starts[r]:ring_starts[r + 1]]`."""
    area_starts: Integers
    """Area a has the rings from `area_starts[a]` up to `area_starts[a + 1]`."""
    regions: Integers
    """A code for each area's state or region, whose borders are drawn stronger."""
    frames: Floats
    """West, south, east and north of each inset."""
    spacing: float
    """The usual distance between neighbouring points, which sizes their dots."""

    def rings(self, area: int) -> list[Floats]:
        rings = range(self.area_starts[area], self.area_starts[area + 1])
        return [self.vertices[self.ring_starts[r] : self.ring_starts[r + 1]] for r in rings]


def make_outlines(areas: Areas) -> Outlines:
    shapes = shapely.points(areas.lon, areas.lat)
    if areas.shapes is not None:
        drawable = (shapely.get_dimensions(areas.shapes) == 2) & ~shapely.is_empty(areas.shapes)
        shapes[drawable] = areas.shapes[drawable]
    shapes, points, frames = project(shapes, areas.lon, areas.lat)
    dotted = _too_small_to_see(areas, shapes)
    shapes[dotted] = shapely.points(points[dotted])
    polygons = np.flatnonzero(shapely.get_dimensions(shapes) == 2)
    budget = max(MIN_VERTEX_BUDGET, VERTICES_PER_AREA * len(areas))
    parts, owners = shapely.get_parts(simplified(shapes[polygons], budget), return_index=True)
    rings, part_of = shapely.get_rings(shapely.orient_polygons(parts), return_index=True)
    vertices = shapely.get_coordinates(rings)
    ring_counts = np.bincount(polygons[owners[part_of]], minlength=len(areas))

    everything = np.vstack([vertices, points[ring_counts == 0], frames.reshape(-1, 2)])
    low, extent = everything.min(axis=0), np.ptp(everything, axis=0)
    side = extent.max() or 1.0
    points = (points - low) / side
    apart = spacing(points) if (ring_counts == 0).any() else 0.0
    return Outlines(
        size=(float(extent[0] / side), float(extent[1] / side)),
        points=points,
        vertices=(vertices - low) / side,
        ring_starts=np.append(0, np.cumsum(shapely.get_num_coordinates(rings))),
        area_starts=np.append(0, np.cumsum(ring_counts)),
        regions=_regions(areas),
        frames=(frames - np.tile(low, 2)) / side,
        spacing=min(apart, SMALL_AREA_SPACING) if dotted.any() else apart,
    )


def _too_small_to_see(areas: Areas, flat: Shapes) -> Mask:
    """On a world map, the likes of Singapore. Where most areas are as small, none stands out."""
    small = (shapely.get_dimensions(flat) == 2) & (shapely.area(flat) < MIN_VISIBLE_KM2)
    return small & (small.mean() < 0.5 and is_worldwide(unit_vectors(areas.lon, areas.lat)))


def simplified(polygons: Shapes, budget: int) -> Shapes:
    """About `budget` vertices at most. A shared border is simplified once, so no gap opens."""
    if shapely.get_num_coordinates(polygons).sum() <= budget:
        return polygons
    try:
        simple = polygons
        if not shapely.coverage_is_valid(polygons):
            simple = shapely.coverage_clean(polygons)
        tolerance = 0.25 * shapely.length(polygons).sum() / budget
        for _ in range(6):
            simple = shapely.coverage_simplify(simple, tolerance)
            if shapely.get_num_coordinates(simple).sum() <= budget:
                break
            tolerance *= 2
    except (shapely.errors.GEOSException, TypeError):
        # Drawing every vertex is slower, but right.
        return polygons
    # Cleaning gives an overlap to one side, which can leave nothing of an area inside another.
    return np.where(shapely.is_empty(simple), polygons, simple)


def _regions(areas: Areas) -> Integers:
    columns = {str(name).lower(): name for name in areas.attributes.columns}
    for name in REGION_COLUMNS:
        if name in columns:
            codes, regions = pd.factorize(areas.attributes[columns[name]])
            if len(regions) <= len(areas) / 3:
                return codes
    return np.zeros(len(areas), dtype=np.intp)
