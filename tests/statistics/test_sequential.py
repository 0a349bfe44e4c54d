import numpy as np
import pandas as pd
import pytest

from benchmarks.clusters import false_alarms
from core.settings import Settings, new_study
from core.settings.explore import MoranSettings
from core.statistics.moran import moran
from core.statistics.plan import PermutationPlan
from core.statistics.tally import Tally
from core.views.clusters.sentences import result_notices
from tests.statistics.test_moran import WAYS
from tests.statistics.test_other_statistics import compute
from tests.views.maps.builders import noise, scattered, weights_of


def test_only_the_dashboard_starts_with_it():
    assert (Settings().moran.sequential, new_study().moran.sequential) == (False, True)


@pytest.mark.slow
def test_the_stopping_rule_keeps_every_level():
    """400,000 independent tests, each of a uniform number against uniform draws."""
    rng = np.random.default_rng(0)
    tally = Tally(rng.random(400_000), 0.0)
    for _, count, rows in PermutationPlan(999, 9999, sequential=True).batches(1000, tally):
        below = rng.binomial(count, tally.observed[rows])
        tally.below[rows] += below
        tally.above[rows] += count - below
        tally.permutations[rows] += count
    assert tally.permutations.mean() < 1600
    for level in (0.0002, 0.001, 0.01, 0.02, 0.05, 0.1, 0.25):
        error = np.sqrt(level / len(tally.p))
        # The rule may be a little cautious, but never too bold.
        assert 0.95 * level - 3 * error < np.mean(tally.p <= level) < level + 3 * error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("statistic", "way"), [("moran", "sparse, unequal"), ("geary", "sparse, equal")]
)
def test_p_values_are_uniform_on_skewed_noise(statistic, way):
    """benchmarks/accuracy.py has the other pairs."""
    shares = false_alarms(statistic, way, runs=120)
    assert 0.04 < shares["p ≤ 0.05"] < 0.06
    assert 0.006 < shares["p ≤ 0.01"] < 0.014
    assert shares["maps with a cluster"] < 0.1


@pytest.mark.parametrize("statistic", ["moran", "geary"])
@pytest.mark.parametrize("way", [WAYS[0], WAYS[2]])
def test_small_p_values_are_those_of_all_the_permutations(way, statistic):
    areas = scattered(400)
    weights, y = weights_of(areas, **way), noise(areas) + 2 * (areas.lon < 1)
    full, early = (compute(statistic, y, weights, sequential=on) for on in (False, True))
    # An area goes on for as long as fewer than 100 permutations are as extreme as it is.
    small = full.local_p < 2 * 100 / full.permutations
    assert small.sum() > 10
    assert early.local_p[small] == pytest.approx(full.local_p[small], rel=1e-12)
    assert early.local_p == pytest.approx(full.local_p, rel=0.35)
    assert (early.global_permutations, early.permutations) == (999, full.permutations)


def test_a_few_clusters_get_every_permutation_and_noise_no_false_notice():
    areas = scattered(1500)
    weights, y = weights_of(areas), noise(areas)
    spot = np.hypot(areas.lon - 5, areas.lat - 45) < 0.6
    found = moran(y + 3 * spot, weights, MoranSettings(sequential=True))
    assert found.permutations > 9000
    assert (found.local["cluster"][spot] == "High-High").mean() > 0.9
    few = scattered(12)
    strict = MoranSettings(sequential=True, correction="bonferroni")
    assert result_notices(moran(noise(few), weights_of(few), strict)) == []


def test_the_global_test_can_reach_a_strict_level():
    areas = scattered(60)
    y = pd.Series(areas.lon, areas.ids)
    result = moran(y, weights_of(areas), MoranSettings(sequential=True, level=0.001))
    assert result.p <= 0.001
