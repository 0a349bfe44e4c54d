import json

import numpy as np
import pandas as pd
import pytest

from core.base.errors import CurveMapError
from core.weights import links
from core.weights.build import build_weights, usual_alternatives
from core.weights.sphere import EARTH_RADIUS_KM, Points
from tests.geography import build, load, neighbours, points, polygons, scattered, squares


def haversine(areas):
    lon, lat = np.radians(areas.lon), np.radians(areas.lat)
    down, across = (np.sin((angle[:, None] - angle) / 2) ** 2 for angle in (lat, lon))
    km = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(down + np.outer(*[np.cos(lat)] * 2) * across))
    np.fill_diagonal(km, np.inf)
    return km


def moran(weights, values):
    centred = values.loc[weights.ids].to_numpy() - values.loc[weights.ids].mean()
    return centred @ weights.lag(centred) / (centred @ centred)


@pytest.mark.parametrize("name", ["inverse-distance", "knn:5", "queen"])
def test_global_moran_matches_spdep(small, name):
    expected = json.loads((small / "expected.json").read_text())["weights"][name]["spdep"]
    outcome = pd.read_csv(small / "outcome.csv", dtype={"id": str}, index_col="id")["outcome"]
    weights = build(load(small / "areas.geojson")[0], kind=name.partition(":")[0], neighbours=5)
    assert moran(weights, outcome) == pytest.approx(expected["global_moran"], rel=1e-6)


def test_global_moran_of_us_covid(shared):
    expected = json.loads((shared / "reference/us-covid.json").read_text())["global_moran"]
    deaths = pd.read_csv(shared / "data/us-covid/deaths.csv.gz", dtype={"fips": str}, index_col=0)
    outcome = deaths.loc[:, "2021-01-01":"2021-12-31"].mean(axis=1)
    areas, _ = load(shared / "data/us-covid/county_points.csv", id_column="fips")
    weights = build(areas.subset(areas.ids.intersection(outcome.index)))
    assert moran(weights, outcome) == pytest.approx(expected, rel=1e-6)


def bell(km, bandwidth, cutoff):
    return np.exp(-0.5 * (km / bandwidth) ** 2) * (km <= cutoff)


@pytest.mark.parametrize(
    ("choices", "dense", "formula"),
    [
        ({}, True, lambda km: 1 / km),
        ({"power": 2}, True, lambda km: km**-2),
        ({"power": 0.5, "cutoff_km": 400}, False, lambda km: km**-0.5 * (km <= 400)),
        ({"kind": "band", "band_km": 400}, False, lambda km: 1.0 * (km <= 400)),
        ({"kind": "gaussian", "bandwidth_km": 300}, True, lambda km: bell(km, 300, 1800)),
        ({"kind": "gaussian", "bandwidth_km": 60}, False, lambda km: bell(km, 60, 360)),
        (
            {"kind": "gaussian", "bandwidth_km": 300, "cutoff_km": 900},
            False,
            lambda km: bell(km, 300, 900),
        ),
        ({"kind": "knn"}, False, lambda km: 1.0 * (km <= np.sort(km)[:, [7]])),
    ],
)
def test_weights_follow_their_formula(choices, dense, formula):
    areas = scattered(600)
    weights, raw = build(areas, **choices), formula(haversine(areas))
    assert weights.is_dense == dense
    np.testing.assert_allclose(weights.toarray(), raw / raw.sum(axis=1)[:, None], rtol=1e-9)


def test_near_and_opposite_points_keep_their_digits():
    areas = points([10, 10.00001, 10.001, 10.3, -170], [50, 50, 50, 50, -49.9])
    np.testing.assert_allclose(build(areas).raw.toarray(), 1 / haversine(areas), rtol=1e-9)


def test_nearest_is_on_the_sphere():
    assert neighbours(build(points([0, 0, 1.5], [60, 61, 60]), kind="knn", neighbours=1))[0] == {2}
    across = points([179.9, 178, -179.9], [0, 0, 0])
    assert neighbours(build(across, kind="knn", neighbours=1))[0] == {2}


def test_ties_go_to_the_first_id():
    weights = build(points([0, 1, 0, -1, 0], [0, 0, 1, 0, -1]), kind="knn", neighbours=2)
    assert neighbours(weights)[0] == {1, 2}
    assert "order of id" in weights.notices[0]


@pytest.mark.parametrize("cutoff", [None, 5000])
def test_coincident_points_are_half_as_far_as_the_next(cutoff):
    weights = build(points([5, 5, 6, 9], [0, 0, 0, 0]), cutoff_km=cutoff)
    np.testing.assert_allclose(weights.toarray()[0], np.array([0, 2, 1, 0.25]) / 3.25)
    assert "2 areas share their point" in weights.notices[0]


@pytest.mark.parametrize("kind", ["knn", "band", "gaussian"])
def test_many_coincident_points_are_never_their_own_neighbours(kind):
    weights = build(points([5] * 30 + [6], [0] * 31), kind=kind, neighbours=3)
    assert not weights.toarray().diagonal().any()
    np.testing.assert_allclose(weights.toarray().sum(axis=1), 1)


def test_the_suggested_band_is_the_smallest_without_islands():
    areas = scattered(300)
    smallest = Points(areas).smallest_band()
    assert smallest == pytest.approx(haversine(areas).min(axis=1).max(), rel=1e-3)
    assert not build(areas, kind="band").islands.any()
    assert build(areas, kind="band", band_km=0.998 * smallest).islands.any()


@pytest.mark.parametrize(
    ("choices", "said"),
    [
        ({}, "up to 32,000 areas.*nearest neighbours"),
        ({"cutoff_km": 2000}, "million links"),
        ({"kind": "band", "band_km": 2000}, "million links"),
        ({"kind": "gaussian", "bandwidth_km": 500}, "million links"),
        ({"kind": "knn", "neighbours": 1000}, "million links"),
        ({"kind": "knn", "neighbours": 40_000}, "Choose 32,000 or fewer"),
        ({"kind": "queen"}, "these areas are points"),
    ],
)
def test_refusals(choices, said):
    with pytest.raises(CurveMapError, match=said):
        build(scattered(links.MAX_DENSE_AREAS + 1), **choices)


def test_areas_all_at_one_point():
    with pytest.raises(CurveMapError, match="at one point"):
        build(points([1, 1, 1], [2, 2, 2]))


def test_usual_alternatives():
    def kinds(areas):
        return [choice.kind for choice in usual_alternatives(areas)]

    grid = polygons(squares(3))
    assert kinds(grid) == ["inverse-distance", "knn", "queen", "band"]
    assert all(len(build_weights(grid, choice)) == 9 for choice in usual_alternatives(grid))
    assert kinds(scattered(links.MAX_DENSE_AREAS + 1)) == ["knn", "band"]
