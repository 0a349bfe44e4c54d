"""Ranks, Getis-Ord G* and Geary."""

import itertools
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.stats import rankdata

from core.base.errors import CurveMapError
from core.base.job import Job
from core.base.progress import silent
from core.settings.explore import MoranSettings
from core.statistics import STATISTICS, for_esda, permutations
from core.statistics.values import ranks
from core.views.clusters.sentences import meaning, ranks_hint, result_notices
from tests.statistics.test_moran import WAYS, _two_sided
from tests.views.maps.builders import grid, noise, scattered, squares, weights_of

NEW = ["getis-ord", "geary"]


def compute(name, values, weights, **choices):
    steps = STATISTICS[name].compute
    return Job(lambda: steps(values, weights, MoranSettings(**choices))).finish(silent)


def test_ranks_are_scipys_and_rounding_makes_no_order():
    values = np.random.default_rng(0).integers(0, 9, (40, 3)).astype(float)
    assert ranks(values) == pytest.approx(rankdata(values, axis=0))
    assert ranks(np.array([0.3, 0.1 + 0.2, 0.0, 7.0])) == pytest.approx([2.5, 2.5, 1, 4])


@pytest.mark.parametrize("name", STATISTICS)
def test_on_ranks_is_the_test_of_the_ranks(name):
    areas = scattered(80)
    weights, y = weights_of(areas, "knn"), np.exp(3 * noise(areas))
    found = compute(name, y, weights, ranks=True, permutations=199)
    expected = compute(name, y.rank(), weights, permutations=199)
    assert found.local_values == pytest.approx(expected.local_values)
    assert found.local_p == pytest.approx(expected.local_p)
    assert found.values.to_numpy() == pytest.approx(y.to_numpy())
    assert "on ranks" in meaning(found)


def test_ranks_are_suggested_where_they_find_what_outliers_hide():
    areas = squares(grid(30, 30, south=0))
    region = (areas.lon < 8) & (areas.lat < 8)
    weights, y = weights_of(areas, "queen"), noise(areas) + 2 * region
    assert ranks_hint(compute("moran", y, weights, permutations=99)) is None
    y.iloc[300::50] += 40
    plain, ranked = (compute("moran", y, weights, ranks=on) for on in (False, True))
    assert "Only 18 areas of 900 hold" in ranks_hint(plain)
    assert (plain.local["cluster"][region] == "High-High").mean() < 0.05
    assert (ranked.local["cluster"][region] == "High-High").mean() > 0.7
    assert ranks_hint(ranked) is None


@pytest.mark.parametrize("most", [for_esda.MAX_LINKS, 0], ids=["esda", "own formula"])
@pytest.mark.parametrize("way", [*WAYS, {"cutoff_km": 70, "islands": "keep"}])
def test_the_values_follow_their_definitions(way, most, monkeypatch):
    monkeypatch.setattr(for_esda, "MAX_LINKS", most)
    areas = scattered(300 if not way else 120)
    weights, values = weights_of(areas, **way), np.exp(noise(areas))
    assert weights.islands.any() == ("islands" in way)
    y, w, linked = values.to_numpy(), weights.toarray(), ~weights.islands
    star = w + np.diag(np.where(linked, w.max(axis=1), 1))
    found = compute("getis-ord", values, weights, permutations=99)
    assert found.local_values == pytest.approx(star @ y / star.sum(axis=1) / y.sum())
    squared = w * np.subtract.outer(y, y) ** 2
    found = compute("geary", values, weights, permutations=99)
    assert found.local_values == pytest.approx(squared.sum(axis=1) / y.var())
    assert found.overall == pytest.approx(squared.sum() / (2 * w.sum() * y.var(ddof=1)))
    assert set(found.local["cluster"][~linked]) <= {"No neighbours"}


@pytest.mark.filterwarnings("ignore")
def test_they_match_esda_up_to_its_one_sided_p():
    import esda
    from libpysal.weights import full2W

    areas = squares(grid(9, 9))
    weights, y = weights_of(areas, "queen"), 5 + noise(areas) + areas.lon / 3

    def binary():
        return full2W(1.0 * (weights.toarray() > 0))

    g_star = esda.G_Local(y, binary(), star=1.0, permutations=1999, seed=1, n_jobs=1)
    geary = esda.Geary_Local(binary(), permutations=1999, seed=1).fit(y)
    for name, values, p in [
        ("getis-ord", g_star.Gs, g_star.p_sim),
        ("geary", geary.localG, geary.p_sim),
    ]:
        ours = compute(name, y, weights, permutations=19_999)
        assert ours.local_values == pytest.approx(values)
        assert ours.local_p == pytest.approx(2 * p, abs=0.1)
    assert ours.overall == pytest.approx(esda.Geary(y, binary(), permutations=0).C)


@pytest.mark.parametrize("way", [{}, {"kind": "knn", "neighbours": 2}, {"cutoff_km": 700}])
@pytest.mark.parametrize("y", [[3, 1, 4, 15, 9, 2.6, 5, 35], [0, 0, 0.1, 0.1, 0.2, 0.3, 0, 0.7]])
def test_gearys_p_values_are_those_of_listing_every_permutation(way, y):
    areas = scattered(8)
    weights, y = weights_of(areas, **way), np.array(y)
    result = compute("geary", pd.Series(y, areas.ids), weights, permutations=99_999)
    orders = np.array(list(itertools.permutations(range(8))))
    sums = ((y[orders][:, :, None] - y[orders][:, None, :]) ** 2 * weights.toarray()).sum(axis=2)
    exact = [_two_sided(sums[orders[:, i] == i, i], sums[0, i]) for i in range(8)]
    assert result.local_p == pytest.approx(exact, abs=0.012)
    assert result.p == pytest.approx(_two_sided(sums.sum(axis=1), sums[0].sum()), abs=0.035)


@pytest.mark.parametrize("sequential", [False, True])
@pytest.mark.parametrize("shape", [lambda y: y, lambda y: np.exp(2 * y)])
def test_single_precision_changes_none_of_gearys_counts(monkeypatch, shape, sequential):
    areas = scattered(750)
    weights, y = weights_of(areas), shape(noise(areas))
    quick = compute("geary", y, weights, permutations=2999, sequential=sequential)
    monkeypatch.setattr(permutations, "QUICK_AREAS", 0)
    exact = compute("geary", y, weights, permutations=2999, sequential=sequential)
    assert quick.local_p == pytest.approx(exact.local_p, rel=1e-12)
    assert quick.p == pytest.approx(exact.p)


def test_a_hot_and_a_cold_region_and_a_spike_get_their_labels():
    areas = squares(grid(20, 20, south=0))
    y = noise(areas) / 4 + 3 * (areas.lon < 4) - 3 * (areas.lon > 16)
    hot, cold, spike = 30, 370, 385
    y.iloc[spike] = 40
    labels = {name: compute(name, y, weights_of(areas, "queen"), correction="none") for name in NEW}
    g_star, geary = (one.local["cluster"].iloc for one in labels.values())
    assert list(g_star[[hot, cold, spike]]) == ["Hot spot", "Cold spot", "Mixed"]
    assert list(geary[[hot, cold, spike]]) == ["High-High", "Low-Low", "Negative"]
    assert all("more alike than chance" in meaning(one) for one in labels.values())


def test_g_star_tells_cold_from_mixed_at_the_mean_not_the_median():
    """Two areas of 400 and 900 amid zeros, in a map of tens. A block of 500s lifts the mean."""
    areas, y = squares(grid(20, 20, south=0)), np.full((20, 20), 10.0)
    y[:, 17:], y[2:5, 2:5], y[8:11, 2:5] = 500, 0, 0
    y[3, 3], y[9, 3] = 400, 900
    result = compute(
        "getis-ord", pd.Series(y.ravel(), areas.ids), weights_of(areas, "queen"), correction="none"
    )
    # With their eight neighbours they average 44 and 100. The mean is 86, and the median 10.
    assert (y.mean(), np.median(y)) == pytest.approx((86.3, 10))
    local = result.local.iloc[[63, 183]]
    assert local["G"].tolist() == pytest.approx([400 / 9 / y.sum(), 900 / 9 / y.sum()])
    assert local["cluster"].tolist() == ["Cold spot", "Mixed"]


def test_geary_calls_an_area_other_positive_where_it_and_its_neighbours_straddle_the_mean():
    """Four even patches near the mean of 0, in a chequerboard of −10 and 10."""
    areas, y = squares(grid(12, 12, south=0)), 10.0 * (-1) ** np.indices((12, 12)).sum(axis=0)
    centres = {(2, 2): (1, -1), (2, 9): (-1, 1), (9, 2): (1, 1), (9, 9): (-1, -1)}
    for (row, column), (centre, around) in centres.items():
        y[row - 1 : row + 2, column - 1 : column + 2] = around
        y[row, column] = centre
    assert y.mean() == pytest.approx(0)
    result = compute(
        "geary", pd.Series(y.ravel(), areas.ids), weights_of(areas, "queen"), correction="none"
    )
    local = result.local.iloc[[12 * row + column for row, column in centres]]
    assert local["C"].tolist() == pytest.approx(np.array([4, 4, 0, 0]) / y.var())
    assert local["cluster"].tolist() == ["Other positive", "Other positive", "High-High", "Low-Low"]


def test_negative_values_move_g_star_but_no_cluster():
    areas = squares(grid(10, 10))
    weights, y = weights_of(areas, "queen"), noise(areas) + areas.lon / 2
    signed, positive = (compute("getis-ord", y + shift, weights) for shift in (-50, 50))
    assert list(signed.local["cluster"]) == list(positive.local["cluster"])
    assert {"Hot spot", "Cold spot"} <= set(signed.local["cluster"])
    assert "was added to each" in result_notices(signed)[0] and not result_notices(positive)


@pytest.mark.parametrize("name", NEW)
def test_the_guards_hold(name):
    areas = scattered(200)
    weights, y = weights_of(areas, "knn"), pd.Series(0.0, areas.ids)
    with pytest.raises(CurveMapError, match="same in every area"):
        compute(name, y, weights)
    y.iloc[3] = 1
    assert set(compute(name, y, weights, correction="none").local["cluster"]) == {"Not significant"}
    y.iloc[4] = np.nan
    with pytest.raises(CurveMapError, match="missing for 1 area"):
        compute(name, y, weights)


def test_esda_is_not_imported_until_it_is_needed():
    code = "import sys, core.statistics, core.cli.moran; sys.exit('esda' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
