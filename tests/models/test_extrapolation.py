import numpy as np
import pytest

from benchmarks.studies import covid_settings
from core.analysis import Analysis
from core.models.data import build_model_data
from core.models.designs import components
from core.models.designs.coordinates import build_coordinates
from core.models.designs.extrapolation import Extrapolation
from core.models.robust import median_or_mean


def iterate(change, start, rounds):
    point, extrapolation = np.array(start), Extrapolation()
    for _ in range(rounds):
        point = point + extrapolation.step(point, change(point))
    return point


def test_an_iteration_that_creeps_and_swings_settles_soon():
    rates = np.array([0.05, 0.5, 2.5])
    assert iterate(lambda x: rates * (1 - x), [0.0, 0.0, 0.0], 40) == pytest.approx(1, abs=1e-8)


def test_it_is_not_drawn_to_a_solution_that_the_plain_iteration_leaves():
    assert iterate(lambda x: 0.5 * x * (1 - x), [0.01], 80) == pytest.approx(1)


@pytest.mark.parametrize("values", [[3.0], [4.0, 1.0], [5.0, 1.0, 2.0], [9.0, 1.0, 4.0, 2.0]])
def test_the_typical_distance_is_the_median(values):
    assert median_or_mean(np.array(values)) == pytest.approx(np.median(values))


@pytest.mark.parametrize("count", [1, 2, 3, 4, 6, 8])
def test_rfpls_ends_where_slow_reweighting_does_on_the_counties(shared, monkeypatch, count):
    settings = covid_settings()
    study, model = Analysis(settings).loaded().study, settings.model.changed("components", count)
    data = build_model_data(study, build_coordinates(study.train.curves, model), None, model)
    quick = components.robust_partial_least_squares(data)
    monkeypatch.setattr(Extrapolation, "step", lambda self, point, change: 0.3 * change)
    monkeypatch.setattr(components, "MAX_REWEIGHTINGS", 2000)
    slow = components.robust_partial_least_squares(data)
    assert quick.converged and slow.converged
    assert quick.case_weights == pytest.approx(slow.case_weights, abs=1e-3)
