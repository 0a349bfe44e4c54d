import numpy as np
import pytest

from core.statistics.rates import crude_rates, smoothed_rates


def test_smoothing_matches_esda():
    from esda.smoothing import Empirical_Bayes

    rng = np.random.default_rng(0)
    people = np.exp(rng.normal(9, 1.5, 200)).round()
    events = rng.poisson(people * rng.gamma(4, 0.001, 200)).astype(float)
    theirs = Empirical_Bayes(events, people).r.ravel()
    assert smoothed_rates(events[:, None], people)[:, 0] == pytest.approx(1e5 * theirs)


def test_a_negative_variance_gives_every_area_the_overall_rate():
    people = np.array([1000.0, 2000, 3000, 4000])
    counts = np.array([[1.0, 0], [2, 0], [4, 0], [3, 0]])
    assert smoothed_rates(counts, people) == pytest.approx(np.tile([100.0, 0], (4, 1)))


@pytest.mark.parametrize("rates", [crude_rates, smoothed_rates])
def test_an_area_without_people_has_no_rate(rates):
    found = rates(np.array([[5.0], [5], [5], [500]]), np.array([0, np.nan, 1e5, 1e5]))[:, 0]
    assert found == pytest.approx([np.nan, np.nan, 5, 500], abs=2, nan_ok=True)
