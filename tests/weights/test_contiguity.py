import geopandas
import numpy as np
import pytest
import shapely
from libpysal.graph import Graph
from scipy.sparse.csgraph import shortest_path
from shapely import box

from core.base.errors import CurveMapError
from core.weights import links
from tests.geography import build, load, neighbours, polygons, squares


def on_a_grid(side, kind):
    y, x = np.divmod(np.arange(side * side), side)
    dx, dy = abs(x[:, None] - x), abs(y[:, None] - y)
    steps = np.maximum(dx, dy) if kind == "queen" else dx + dy
    return [set(np.flatnonzero(row == 1)) for row in steps]


@pytest.mark.parametrize("kind", ["queen", "rook"])
@pytest.mark.parametrize("margin", [0, 1e-9, 1e-4, 0.01, -1e-9, -1e-5, -5e-4])
@pytest.mark.parametrize("angle", [0, 30])
def test_small_gaps_and_overlaps_change_nothing(kind, margin, angle):
    shapes = [shapely.affinity.rotate(shape, angle, (0, 0)) for shape in squares(4, margin)]
    assert neighbours(build(polygons(shapes), kind=kind)) == on_a_grid(4, kind)


@pytest.mark.parametrize("kind", ["queen", "rook"])
def test_borders_with_no_shared_vertex(kind):
    bricks = [box(0, 0, 2, 1), box(2, 0, 4, 1), box(1, 1, 3, 2), box(3.995, -1, 5, 0)]
    assert neighbours(build(polygons(bricks), kind=kind)) == [{1, 2}, {0, 2, 3}, {0, 1}, {1}]


@pytest.mark.parametrize("kind", ["queen", "rook"])
def test_an_area_drawn_on_top_of_another(kind):
    shapes = [box(0, 0, 3, 3), box(1, 1, 2, 2), box(3, 0, 4, 3)]
    assert neighbours(build(polygons(shapes), kind=kind)) == [{1, 2}, {0}, {0}]


def test_corners_that_miss_in_an_exact_file_are_no_neighbours():
    shapes = [box(0, 0, 1, 1), box(-1, 0, 0, 1), box(1.0005, 1, 2, 2), box(2, 1, 3, 2)]
    assert neighbours(build(polygons(shapes), kind="queen")) == [{1}, {0}, {3}, {2}]


@pytest.mark.parametrize("kind", ["queen", "rook"])
def test_a_wide_gap_is_bridged_only_on_request(kind):
    areas = polygons(squares(3, -0.005))
    with pytest.raises(CurveMapError, match="No area has a neighbour"):
        build(areas, kind=kind)
    weights = build(areas, kind=kind, snap_metres=1700)
    assert neighbours(weights) == on_a_grid(3, kind)
    assert "narrow gap" in weights.notices[0]


@pytest.mark.parametrize("kind", ["queen", "rook"])
def test_borders_on_the_antimeridian(kind):
    shapes = [box(179, 0, 180, 1), box(-180, 0, -179, 1), box(-179, 0, -178, 1)]
    assert neighbours(build(polygons(shapes), kind=kind)) == [{1}, {0, 2}, {1}]


@pytest.mark.parametrize("lower", [True, False])
def test_higher_orders_count_steps(lower):
    areas = polygons(squares(7))
    steps = shortest_path(build(areas, kind="rook").raw, unweighted=True)
    wanted = (steps > 0) & (steps <= 3) if lower else steps == 3
    weights = build(areas, kind="rook", order=3, include_lower_orders=lower)
    np.testing.assert_array_equal(weights.raw.toarray(), wanted)


def test_an_unmanageable_order_is_refused(monkeypatch):
    monkeypatch.setattr(links, "MAX_LINKS", 1000)
    with pytest.raises(CurveMapError, match="lower order"):
        build(polygons(squares(10)), kind="queen", order=4)


def test_census_counties_match_libpysal(shared):
    areas, _ = load(shared / "data/us-covid/cb_2018_us_county_20m.zip", id_column="GEOID")
    for kind in ("queen", "rook"):
        theirs = Graph.build_contiguity(geopandas.GeoSeries(areas.shapes), rook=kind == "rook")
        assert abs(build(areas, kind=kind).raw - theirs.sparse).sum() == 0
