"""The classical fit against pyfixest, and its jackknife against dummy columns."""

import json

import numpy as np
import pandas as pd
import pytest

from benchmarks.delay_studies import Scenario, grid_areas, simulate
from core.base.errors import ChoiceNeeded, CurveMapError
from core.models.delays import absorbing, plan
from core.models.delays.effects import Estimation
from core.models.delays.plan import plan_delays
from core.settings.delays import DelaySettings
from core.study.panel import Panel
from scripts.delay_reference import AREAS, CASES, PATH, UNITS, made_up


def estimation(case, **changes):
    rows, unit = made_up(case["unit"], case["gaps"]), case["unit"]
    wide = rows.pivot(index="area", columns="date")
    times = wide["x"].columns
    steps = pd.date_range(times[0], times[-1], freq=UNITS[unit][0]).get_indexer(times)
    areas, links = grid_areas(4, AREAS)
    arrays = {name: wide[name].to_numpy() for name in rows.columns[2:]} | changes
    curves, covariates = (["x", "other"], ["covariate"]) if "more" in case else (["x"], [])
    panel = Panel(
        areas,
        times,
        steps,
        unit,
        {name: arrays[name] for name in curves},
        arrays["y"],
        "y",
        "family" not in case,
        arrays["population"],
        {name: arrays[name] for name in covariates},
    )
    settings = DelaySettings(
        max_delay=case.get("max_delay", 3),
        control=case["control"],
        shape=case.get("shape", "line"),
        reference=0,
    )
    return Estimation(plan_delays(panel, links, settings), robust=False)


def effects(fitted):
    return fitted.by_delay @ fitted.fit.coefficients[: fitted.term.size]


@pytest.mark.parametrize("name", CASES)
def test_the_classical_fit_equals_pyfixest(name):
    expected = json.loads(PATH.read_text())["effects"][name]
    assert effects(estimation(CASES[name])) == pytest.approx(expected, abs=2e-7)


def test_areas_in_several_chunks_give_the_same_intervals(monkeypatch):
    def intervals():
        fitted = estimation(CASES["season, weeks, gaps"])
        return fitted.jackknife().intervals(fitted.by_delay)

    whole = intervals()
    monkeypatch.setattr(absorbing, "_CELLS_AT_ONCE", 5000)
    assert intervals() == pytest.approx(whole, abs=1e-8)


@pytest.mark.parametrize("name", ["season, months, gaps", "time, weeks, gaps"])
def test_each_jackknife_step_is_a_regression_on_dummy_columns_without_its_block(name):
    fitted = estimation(CASES[name])
    lagged = fitted.design
    area, time = np.nonzero(lagged.used)
    dates = fitted.panel.times[lagged.times][time]
    groups = [area, time]
    blocks = np.searchsorted([b.stop for b in lagged.absorber.controls.blocks], time, "right")
    if "season" in name:
        groups, blocks = [10_000 * area + dates.year, 100 * area + dates.month], dates.year
    x = np.column_stack([lagged.columns[area, :, time], *map(pd.get_dummies, groups)])
    mean = np.exp(fitted.fit.predictor[area, time])
    x, residual = x * np.sqrt(mean)[:, None], (lagged.outcome[area, time] - mean) / np.sqrt(mean)

    def steps(masks):
        return np.array([np.linalg.lstsq(x[~m], residual[~m], rcond=1e-9)[0][:4] for m in masks])

    over_time = steps(blocks == block for block in np.unique(blocks))
    over_regions = steps(np.isin(area, region) for region in lagged.regions)
    spread = fitted.jackknife()
    assert spread.over_time == pytest.approx(over_time, abs=1e-6)
    assert spread.over_regions == pytest.approx(over_regions, abs=1e-6)
    student = {6: 2.570582, 10: 2.262157, 12: 2.200985}
    halves = [
        student[len(d)] * np.sqrt((len(d) - 1) / len(d) * (d.sum(axis=1) ** 2).sum())
        for d in (over_time, over_regions)
    ]
    total = spread.interval(np.ones(4))
    assert total.high - total.estimate == pytest.approx(max(halves), rel=1e-4)


def test_a_covariate_that_the_controls_absorb_is_left_out():
    case = CASES["two curves, covariate"]
    shape = estimation(case).panel.outcome.shape
    fitted = estimation(case, covariate=np.broadcast_to(np.arange(AREAS * 1.0)[:, None], shape))
    assert fitted.design.covariates == ()
    assert list(fitted.others(fitted.jackknife())) == ["other"]


def test_a_curve_that_the_controls_absorb_is_refused():
    case = CASES["time, weeks"]
    same_everywhere = np.tile(estimation(case).curve[0], (AREAS, 1))
    with pytest.raises(ChoiceNeeded, match=r"leaves nothing of x.*alike in every area") as error:
        estimation(case, x=same_everywhere)
    assert error.value.options == ("season",)


def test_an_outcome_that_the_controls_absorb_is_refused():
    with pytest.raises(ChoiceNeeded, match="accounts for all of y"):
        estimation(CASES["time, weeks"], y=np.tile(np.arange(215.0), (AREAS, 1)))


def test_an_effect_that_rests_on_one_flood_gets_no_interval():
    case = CASES["season, months"]
    flood = np.zeros((AREAS, 60))
    flood[:, 27] = 1
    with pytest.raises(CurveMapError, match="one stretch of time or one region"):
        estimation(case, x=flood).jackknife()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"max_delay": 20}, "at 4 times, and at least 6"),
        ({"max_delay": 300}, "at 0 times"),
        ({"control": "season"}, "at least 3 years, and the outcome has 24 months. Choose time"),
        ({"control": "month"}, "needs daily data"),
        ({"shape": "spline", "reference": 99}, "outside the values of x"),
    ],
)
def test_choices_that_the_data_cannot_bear_are_refused(settings, words):
    simulated = simulate(Scenario("month", 24, 3, "time"), 0)
    with pytest.raises(ChoiceNeeded, match=words):
        Estimation(plan_delays(simulated.panel, simulated.links, DelaySettings(**settings)), False)


def test_a_study_past_the_limit_on_memory_is_refused(monkeypatch):
    monkeypatch.setattr(plan, "MOST_GIGABYTES", 8e-9 * 12 * 60 * 50)
    with pytest.raises(CurveMapError, match="12 areas at 60 times would need"):
        estimation(CASES["season, months"])
