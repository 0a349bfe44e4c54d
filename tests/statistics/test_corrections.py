import numpy as np
import pytest

from core.settings.explore import MoranSettings
from core.statistics.corrections import (
    adjusted,
    areas_needed,
    needed_permutations,
)
from core.statistics.plan import permutation_plan
from tests.views.maps.builders import scattered, weights_of


def test_the_false_discovery_rate_skips_untested_areas():
    p = np.array([0.04, np.nan, 0.01, 0.03, 0.8])
    by_hand = [0.04 * 4 / 3, np.nan, 0.01 * 4, 0.04 * 4 / 3, 0.8]
    assert adjusted(p, "fdr") == pytest.approx(by_hand, nan_ok=True)


def test_bonferroni_multiplies_by_the_number_of_tests():
    found = adjusted(np.array([0.01, np.nan, 0.6]), "bonferroni")
    assert found == pytest.approx([0.02, np.nan, 1], nan_ok=True)


def test_999_permutations_need_124_of_3100_areas_at_the_smallest_p():
    assert areas_needed(3100, 999, 0.05) == 124


@pytest.mark.parametrize("tests", [48, 160, 3084, 85_000])
def test_the_needed_permutations_let_one_area_pass(tests):
    assert areas_needed(tests, needed_permutations(tests, "fdr", 0.05), 0.05) == 1


def test_the_default_for_dense_counties_grows_for_bonferroni_alone():
    weights = weights_of(scattered(3084))
    defaults = [
        permutation_plan(weights, MoranSettings(correction=correction)).local
        for correction in ("fdr", "none", "bonferroni")
    ]
    assert defaults == [9999, 9999, 129_999]
