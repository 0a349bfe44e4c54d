"""The robust method, the checks and the map, on series with a known truth."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from benchmarks.delay_accuracy import MONTHS, WEEKS, measure
from benchmarks.delay_studies import TOTAL, grid_areas, simulate
from core.models.delays.effects import Estimation, estimate_delays
from core.models.delays.families import count_scores, robust_weights
from core.models.delays.plan import plan_delays


def planned(scenario, seed=0, **changes):
    simulated = simulate(scenario, seed)
    return plan_delays(replace(simulated.panel, **changes), simulated.links, scenario.settings)


@pytest.mark.parametrize("k", [0, 0.05, 1, 8])
def test_the_weights_follow_the_exact_tails(k):
    mean, y = (a.ravel() for a in np.meshgrid(np.geomspace(0.01, 900, 60), np.arange(1500.0)))
    law = stats.nbinom(1 / k, 1 / (1 + k * mean)) if k else stats.poisson(mean)
    scores = stats.norm.isf(np.minimum(law.cdf(y), law.sf(y - 1)))
    expected = np.clip((4.5 - scores) / 1.5, 1e-4, 1)
    assert robust_weights(count_scores(y, mean, k)) == pytest.approx(expected, abs=1e-4)


def test_pearsons_statistic_equals_its_degrees_of_freedom():
    fitted = Estimation(planned(WEEKS), robust=True)
    family, mean = fitted.fit.family, np.exp(fitted.fit.predictor)
    pearson = (
        family.weights * (family.outcome - mean) ** 2 / (mean + family.spread * mean**2)
    ).sum()
    freedom = (36 * 96 - (36 + 96 - 1 + 9)) * family.weights.mean()
    assert pearson == pytest.approx(freedom, rel=2e-3)


def test_faulty_values_mislead_only_the_classical_method():
    scenario = replace(MONTHS, faulty_curves=0.02, faulty_outcomes=0.05)
    plans = [planned(scenario, seed) for seed in range(6)]
    assert (plans[0].suspect["x"] == (plans[0].panel.curves["x"] > 8)).mean() > 0.999
    classical, robust = ([Estimation(plan, one).fit for plan in plans] for one in (False, True))
    assert np.mean([fit.coefficients.sum() for fit in robust]) == pytest.approx(TOTAL, abs=0.04)
    assert np.mean([fit.coefficients.sum() for fit in classical]) < TOTAL / 2
    weights = robust[0].family.weights
    assert ((weights > 0) & (weights < 0.5)).sum() > 50


def test_a_heat_wave_passes_and_a_lone_spike_does_not_even_in_rain():
    for scenario in (WEEKS, replace(WEEKS, rain=True)):
        curve = simulate(scenario, 0).panel.curves["x"].copy()
        curve[:, 30] += 40
        curve[7, 60] += 40
        suspect = planned(scenario, curves={"x": curve}).suspect["x"]
        assert suspect[7, 60] and not suspect[:, 30].any() and suspect.sum() <= 5


def test_a_map_is_shown_only_where_areas_differ():
    scenario = replace(MONTHS, side=8, gradient=0.3)
    areas = estimate_delays(planned(scenario)).robust.areas
    truth = TOTAL * simulate(scenario, 0).strength
    assert np.corrcoef(areas["estimate"], truth)[0, 1] > 0.9
    assert np.abs(areas["estimate"] - truth).mean() < 0.07
    assert estimate_delays(planned(replace(scenario, gradient=0))).robust.areas is None


@pytest.mark.parametrize("scenario", [replace(MONTHS, length=48), replace(WEEKS, length=52)])
def test_many_areas_with_noise_of_their_own_give_no_map(scenario):
    """Each area's shocks last, and say nothing of its neighbours' or of the curve."""
    random, (areas, links) = np.random.default_rng(0), grid_areas(40)
    noise = lfilter([1], [1, -0.7], random.normal(size=(2, len(areas), scenario.length)))
    panel = replace(
        simulate(scenario, 0).panel,
        areas=areas,
        curves={"x": noise[0]},
        outcome=TOTAL * lfilter(scenario.by_delay, 1, noise[0]) + noise[1],
        is_counts=False,
    )
    assert Estimation(plan_delays(panel, links, scenario.settings), False).departures is None


def test_the_future_gives_a_shared_cause_away():
    assert estimate_delays(planned(replace(WEEKS, total=0, shared_cause=1))).robust.future.low > 0
    assert not estimate_delays(planned(WEEKS)).robust.future.excludes_zero


def test_the_line_is_said_to_miss_a_bend_only_where_there_is_one():
    bent = simulate(replace(WEEKS, bend=True), 0).panel.outcome
    assert Estimation(planned(WEEKS, outcome=bent), robust=True).misses_bend()
    assert not Estimation(planned(WEEKS), robust=True).misses_bend()


def test_attributable_events_are_summed_against_the_reference():
    plan = planned(WEEKS)
    fit, y = estimate_delays(plan).classical, plan.panel.outcome[:, 8:]
    x = plan.panel.curves["x"] - plan.comparison.reference
    effect = sum(beta * x[:, 8 - d : 104 - d] for d, beta in fit.delays["estimate"].items())
    assert fit.attributable.estimate == pytest.approx((y * (1 - np.exp(-effect))).sum())
    assert fit.attributable.low < fit.attributable.estimate < fit.attributable.high < y.sum()


def test_attributable_events_take_each_areas_own_effect_where_areas_differ():
    scenario = replace(MONTHS, side=11, length=180, gradient=0.3)
    simulated, plan = simulate(scenario, 0), planned(scenario)
    effect = simulated.effect - TOTAL * plan.comparison.reference * simulated.strength[:, None]
    truth = (plan.panel.outcome * -np.expm1(-effect))[:, 6:].sum()
    estimation = Estimation(plan, robust=True)
    estimate, low, high = estimation.attributable(estimation.jackknife())
    assert low < truth < high and high - low < truth / 2
    # One effect for all areas would give about a quarter too few.
    assert estimate == pytest.approx(truth, rel=0.08)


@pytest.mark.slow
def test_intervals_cover_and_are_not_much_wider_than_they_must_be():
    runs = [measure(WEEKS, 4 * seed + 1, robust=True) for seed in range(60)]
    assert 0.93 <= np.mean([run["delays"] for run in runs]) <= 0.99
    ideal = 1.96 * np.std([run["bias"] for run in runs])
    assert 0.85 < np.mean([run["±"] for run in runs]) / ideal < 1.4
