import itertools
import json
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from core.base.errors import CurveMapError
from core.reading.areas import read_areas
from core.settings import Source
from core.settings.areas import AreaSettings
from core.settings.explore import MoranSettings
from core.statistics import permutations
from core.statistics.moran import QUADRANTS, global_moran_by_column, moran
from core.views.clusters.sentences import meaning, result_notices
from core.weights.matrix import Weights
from tests.views.maps.builders import grid, noise, scattered, squares, weights_of

QUICK = MoranSettings(permutations=999)
KINDS = {
    "inverse-distance": {"kind": "inverse-distance"},
    "knn:5": {"kind": "knn", "neighbours": 5},
    "queen": {"kind": "queen"},
}
# One for each way of permuting: dense, equal weights, and other sparse weights.
WAYS = [{}, {"kind": "knn", "neighbours": 4}, {"cutoff_km": 300}]


@pytest.fixture(scope="module")
def reference(small):
    table = read_areas(AreaSettings(files=(Source.from_path(small / "areas.geojson"),)))
    outcome = pd.read_csv(small / "outcome.csv", dtype={"id": str}, index_col="id")["outcome"]
    return table.to_areas("id")[0], outcome


@pytest.mark.parametrize("name", KINDS)
def test_matches_spdep(reference, small, name):
    areas, outcome = reference
    expected = json.loads((small / "expected.json").read_text())["weights"][name]["spdep"]
    result = moran(outcome, weights_of(areas, **KINDS[name]), QUICK)
    assert result.overall == pytest.approx(expected["global_moran"], abs=1e-8)
    first_five = result.local["I"].iloc[:5].to_numpy()
    assert first_five == pytest.approx(expected["local_moran_first_five"], abs=1e-8)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", KINDS)
def test_matches_esda_up_to_its_divisor_and_its_one_sided_p(reference, name):
    import esda
    from libpysal.weights import full2W

    areas, outcome = reference
    weights, size = weights_of(areas, **KINDS[name]), len(areas)
    y, w = outcome[areas.ids].to_numpy(), full2W(weights.toarray())
    theirs = esda.Moran_Local(y, w, permutations=1999, seed=1)
    ours = moran(outcome, weights, MoranSettings(permutations=19_999, correction="none"))
    assert ours.overall == pytest.approx(esda.Moran(y, w, permutations=0).I)
    assert ours.local["I"].to_numpy() == pytest.approx(theirs.Is * size / (size - 1))
    assert ours.local_p == pytest.approx(2 * theirs.p_sim, abs=0.1)
    marked = ours.local["cluster"].isin(QUADRANTS).to_numpy()
    quadrants = np.array(["", "High-High", "Low-High", "Low-Low", "High-Low"])[theirs.q]
    assert marked.sum() > 5
    assert list(ours.local["cluster"][marked]) == list(quadrants[marked])


def _two_sided(simulated, observed):
    tails = (simulated >= observed - 1e-9).mean(), (simulated <= observed + 1e-9).mean()
    return min(1, 2 * min(tails))


@pytest.mark.parametrize("way", [{}, {"kind": "knn", "neighbours": 2}, {"cutoff_km": 700}])
@pytest.mark.parametrize("y", [[3, 1, 4, 15, 9, 2.6, 5, 35], [0, 0, 0.1, 0.1, 0.2, 0.3, 0, 0.7]])
def test_p_values_are_those_of_listing_every_permutation(way, y):
    areas = scattered(8)
    weights, y = weights_of(areas, **way), np.array(y)
    result = moran(pd.Series(y, areas.ids), weights, MoranSettings(permutations=99_999))
    orders = np.array(list(itertools.permutations(range(8))))
    z, w = y - y.mean(), weights.toarray()
    lags = z[orders] @ w.T
    exact = [_two_sided(lags[orders[:, i] == i, i], w[i] @ z) for i in range(8)]
    assert result.local_p == pytest.approx(exact, abs=0.012)
    overall = _two_sided((z[orders] * lags).sum(axis=1), z @ w @ z)
    assert result.p == pytest.approx(overall, abs=0.035)


@pytest.mark.parametrize("shape", [lambda y: y, lambda y: np.exp(3 * y), lambda y: 1.0 * (y > 2)])
def test_single_precision_changes_no_count(monkeypatch, shape):
    areas = scattered(600)
    weights, y = weights_of(areas), shape(noise(areas))
    settings = MoranSettings(permutations=4999)
    quick = moran(y, weights, settings)
    monkeypatch.setattr(permutations, "QUICK_AREAS", 0)
    exact = moran(y, weights, settings)
    assert list(quick.local_p) == list(exact.local_p)
    assert quick.p == pytest.approx(exact.p)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.slow
def test_five_percent_of_p_values_fall_under_five_percent_on_noise(way):
    areas = scattered(200)
    weights = weights_of(areas, **way)
    results = [
        moran(noise(areas, seed), weights, MoranSettings(permutations=399, seed=seed + 1000))
        for seed in range(150)
    ]
    assert 0.04 < np.mean([result.local_p <= 0.05 for result in results]) < 0.06
    assert 0.01 < np.mean([result.p <= 0.05 for result in results]) < 0.1


@pytest.mark.parametrize("correction", ["fdr", "none"])
@pytest.mark.parametrize("way", WAYS)
def test_a_lone_one_among_zeros_is_no_cluster(way, correction):
    areas = scattered(400)
    y = pd.Series(0.0, areas.ids)
    corner = np.argmin(areas.lon + areas.lat)
    y.iloc[corner] = 1
    settings = MoranSettings(permutations=999, correction=correction)
    result = moran(y, weights_of(areas, **way), settings)
    assert set(result.local["cluster"]) == {"Not significant"}
    assert result.local_p[corner] == 1
    assert "All areas but one" in result_notices(result)[0]


def test_ties_count_on_both_sides():
    areas = squares(grid(12, 12))
    y = pd.Series(0.1, areas.ids)
    y.iloc[[0, 70, 143]] = 0.3
    result = moran(y, weights_of(areas, "queen"), QUICK)
    assert np.median(result.local_p) == 1
    assert set(result.local["cluster"]) == {"Not significant"}


def test_an_island_is_not_tested():
    areas = squares([*grid(8, 8), (20, 60)])
    y = pd.Series(areas.lat, areas.ids)
    weights = weights_of(areas, "queen")
    result = moran(y, weights, QUICK)
    island = result.local.iloc[-1]
    assert (island["cluster"], island["I"]) == ("No neighbours", 0)
    assert np.isnan(island["p"])
    z = (y - y.mean()).to_numpy()
    assert result.overall == pytest.approx(65 / 64 * (z @ weights.toarray() @ z) / (z @ z))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda y: y * 0 + 7, "same in every area"),
        (lambda y: (y + 0.3) - y, "same in every area"),
        (lambda y: y.mask(y.index == "00003"), r"missing for 1 area \(00003\)"),
        (lambda y: y.drop("00004"), r"missing for 1 area \(00004\)"),
    ],
)
def test_a_constant_or_missing_value_gives_a_message(spoil, message):
    areas = scattered(30)
    with pytest.raises(CurveMapError, match=message):
        moran(spoil(noise(areas)), weights_of(areas), QUICK)


def test_weights_without_any_neighbour_give_a_message():
    areas = scattered(6)
    with pytest.raises(CurveMapError, match="No area has a neighbour"):
        moran(noise(areas), Weights(areas.ids, sparse.csr_array((6, 6)), "none"), QUICK)


@pytest.mark.parametrize("way", WAYS)
def test_only_the_seed_changes_the_p_values(way):
    areas = scattered(100)
    weights, y = weights_of(areas, **way), noise(areas).round(1)
    first = moran(y, weights, QUICK).local_p
    assert list(moran(y[::-1] * 1e-9 + 1e-6, weights, QUICK).local_p) == list(first)
    assert list(moran(y, weights, QUICK.changed("seed", 1)).local_p) != list(first)


@pytest.mark.parametrize("correction", ["fdr", "bonferroni"])
@pytest.mark.slow
def test_the_default_permutations_find_one_small_hot_spot_among_thousands(correction):
    areas = squares(grid(60, 50, south=0))
    y = noise(areas)
    spot = (np.abs(areas.lon - 30.5) <= 1) & (np.abs(areas.lat - 20.5) <= 1)
    y[spot] += 4
    weights = weights_of(areas, "queen")
    result = moran(y, weights, MoranSettings(correction=correction))
    assert (result.local["cluster"][spot] == "High-High").sum() >= 5
    assert "in hot spots" in meaning(result)
    assert result_notices(result) == []

    few = moran(y, weights, MoranSettings(correction=correction, permutations=999))
    assert set(few.local["cluster"]) == {"Not significant"}
    assert "With 119,999 permutations" in result_notices(few)[0]


@pytest.mark.parametrize("way", [{"kind": "knn"}, {"cutoff_km": 12}])
def test_sparse_weights_need_little_memory_and_report_progress(way):
    areas = scattered(20_000)
    weights, shares = weights_of(areas, **way), []
    tracemalloc.start()
    moran(noise(areas), weights, MoranSettings(permutations=199), lambda s, _: shares.append(s))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6
    assert len(shares) > 3
    assert shares == sorted(shares)


def test_global_i_by_column_leaves_a_gap_where_nothing_varies():
    areas = scattered(50)
    weights, y = weights_of(areas), noise(areas)
    found = global_moran_by_column(np.column_stack([np.zeros(50), y]), weights)
    assert np.isnan(found[0])
    assert found[1] == pytest.approx(moran(y, weights, QUICK).overall)
