import json

import numpy as np
import pytest
import shapely
from shapely import MultiPolygon, Polygon, box

from core.base.errors import CurveMapError
from tests.geography import load, source


def collection(*rows):
    """GeoJSON from (id, shape) or (id, shape, other properties)."""
    features = [
        {
            "type": "Feature",
            "properties": {"id": area_id, **(more[0] if more else {})},
            "geometry": shape and shape.__geo_interface__,
        }
        for area_id, shape, *more in rows
    ]
    return source("a.geojson", json.dumps({"type": "FeatureCollection", "features": features}))


def test_a_bow_tie_is_repaired_with_both_halves():
    areas, notices = load(collection(("a", Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]))))
    assert areas.shapes[0].is_valid
    assert areas.shapes[0].area == pytest.approx(2)
    assert "Repaired 1 invalid shape" in notices


def test_rows_of_one_id_are_merged_and_blank_ids_are_not():
    areas, notices = load(
        collection(
            (7, box(0, 0, 1, 1), {"name": "Seven", "people": 5}),
            ("7 ", box(1, 0, 2, 1), {"name": "Seven", "people": 6}),
            (8.0, box(2, 0, 3, 1), {"name": "Eight", "people": 9}),
            (None, box(3, 0, 4, 1)),
            (" ", box(4, 0, 5, 1)),
            ("9", None),
        )
    )
    assert list(areas.ids) == ["7", "8"]
    assert list(areas.names) == ["Seven", "Eight"]
    assert areas.shapes[0].equals(box(0, 0, 2, 1))
    np.testing.assert_equal(areas.attributes["people"].to_numpy(), [np.nan, 9])
    for said in ("2 rows of a.geojson with a blank id", "no shape: 9", "people became blank"):
        assert said in notices


@pytest.mark.parametrize(
    "shape",
    [
        MultiPolygon([box(177, 51, 180, 52), box(-180, 51, -179, 52)]),
        Polygon([(177, 51), (-179, 51), (-179, 52), (177, 52)]),
        box(177, 51, 181, 52),
        box(-183, 51, -179, 52),
    ],
)
def test_every_way_to_cross_the_antimeridian_gives_one_shape(shape):
    areas, _ = load(collection(("a", shape)))
    assert areas.shapes[0].equals(MultiPolygon([box(177, 51, 180, 52), box(-180, 51, -179, 52)]))
    assert (areas.lon[0], areas.lat[0]) == (178.5, 51.5)


def test_a_polar_cap_is_left_alone():
    cap = Polygon([(-180, -90), (180, -90), (180, -70), (0, -72), (-180, -70)])
    assert load(collection(("a", cap)))[0].shapes[0].equals(cap)


def test_the_point_of_a_horseshoe_is_inside_it():
    horseshoe = box(0, 0, 3, 3).difference(box(0.5, 0.5, 2.5, 3))
    areas, _ = load(collection(("a", horseshoe)))
    assert shapely.contains_xy(horseshoe, areas.lon[0], areas.lat[0])


def test_coordinate_columns_are_used_unless_they_are_astray():
    areas, notices = load(
        collection(
            ("a", box(10, 50, 11, 51), {"INTPTLAT": "+50.25", "INTPTLON": "+010.75"}),
            ("b", box(11, 50, 12, 51), {"INTPTLAT": "+11.5", "INTPTLON": "+050.5"}),
        )
    )
    assert (list(areas.lon), list(areas.lat)) == ([10.75, 11.5], [50.25, 50.5])
    assert "In 1 row" in notices


def test_point_features_have_no_shapes_and_lines_are_refused():
    areas, _ = load(collection(("a", shapely.Point(200, 10)), ("b", shapely.Point(3, 4))))
    assert areas.shapes is None
    assert list(areas.lon) == [-160, 3]
    with pytest.raises(CurveMapError, match="no polygons and no points"):
        load(collection(("a", shapely.LineString([(0, 0), (1, 1)]))))
