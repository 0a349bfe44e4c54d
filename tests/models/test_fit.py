import json
import random
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.analysis import Analysis
from core.base.errors import CurveMapError
from core.models.evaluation.simulation import SHAPES, T, line_weights, simulate
from core.settings.model import SimulationSettings
from core.solvers import solver_for
from core.study import Curves
from core.views.fits.sentences import cautions
from core.views.tables import coefficient_table, effect_table
from tests.models.studies import SMALL, fit_study, small_analysis, small_settings, with_train


def test_shuffling_and_renaming_the_rows_changes_nothing(tmp_path):
    shuffle = random.Random(1).shuffle
    collection = json.loads((SMALL / "areas.geojson").read_text())
    old = [feature["properties"]["id"] for feature in collection["features"]]
    new = [f"A{number}" for number in range(len(old))]
    shuffle(new)
    renamed = dict(zip(old, new, strict=True))
    for feature in collection["features"]:
        feature["properties"]["id"] = renamed[feature["properties"]["id"]]
    shuffle(collection["features"])
    (tmp_path / "areas.geojson").write_text(json.dumps(collection))
    for name in ("curves.csv", "outcome.csv"):
        header, *rows = (SMALL / name).read_text().splitlines()
        shuffle(rows)
        (tmp_path / name).write_text("\n".join([header, *(renamed[r[:5]] + r[5:] for r in rows)]))
    shuffled = Analysis(small_settings(folder=tmp_path)).fits().models
    for name, model in small_analysis().fits().models.items():
        assert shuffled[name].fit.estimate.rho == pytest.approx(model.fit.estimate.rho, abs=1e-6)
        assert shuffled[name].fitted[[renamed[i] for i in model.fitted.index]].tolist() == (
            pytest.approx(model.fitted.tolist(), abs=1e-5)
        )


@pytest.mark.parametrize(("y_unit", "x_unit", "t_unit"), [(1e7, 1e-6, 365), (1e-8, 1e9, 0.01)])
def test_other_units_change_nothing_but_the_units(y_unit, x_unit, t_unit):
    analysis = small_analysis()
    train = analysis.study().train
    (curves,) = train.curves
    rescaled = replace(curves, values=(curves.values + 7) * x_unit, t=(curves.t + 3) * t_unit)
    study = with_train(analysis.study(), curves=(rescaled,), outcome=train.outcome * y_unit)
    for name, model in fit_study(study, analysis.weights()).models.items():
        before = analysis.fits().models[name]
        assert model.fit.converged
        assert model.fit.estimate.rho == pytest.approx(before.fit.estimate.rho, abs=1e-6)
        assert model.uncertainty.parameters.se[0] == pytest.approx(
            before.uncertainty.parameters.se[0], rel=1e-5
        )
        assert model.fit.estimate.sigma / y_unit == pytest.approx(
            before.fit.estimate.sigma, rel=1e-6
        )
        beta = model.fit.betas()[0] * x_unit * t_unit / y_unit
        assert beta == pytest.approx(before.fit.betas()[0], abs=1e-5)
        assert (model.fitted / y_unit).tolist() == pytest.approx(before.fitted.tolist(), abs=1e-5)


def test_a_robust_rho_that_depends_on_the_outcomes_zero_says_so_and_the_remedy_works():
    analysis = small_analysis()
    study, weights = analysis.study(), analysis.weights()
    raised = with_train(study, outcome=study.train.outcome + 50)
    assert cautions(analysis.fits()) == []
    said = cautions(fit_study(raised, weights))
    assert [(line.split(":")[0], line.level) for line in said] == [("RFPC and RFPLS", "warning")]
    huber = said[0].remedy.changes["model.huber"]
    low, high = (fit_study(s, weights, huber=huber) for s in (study, raised))
    assert cautions(high) == []
    for name, model in high.models.items():
        assert model.fit.estimate.rho == pytest.approx(low.models[name].fit.estimate.rho, abs=1e-6)


def test_beta_and_the_intercept_reproduce_the_fitted_values_from_the_raw_curves():
    sample = simulate(SimulationSettings())
    for model in fit_study(sample.study, sample.weights).models.values():
        rho, (intercept,) = model.fit.estimate.rho, model.uncertainty.coefficients.value
        integrals = np.trapezoid(sample.study.train.curves[0].values * model.fit.betas()[0], T)
        fitted = model.fitted.to_numpy()
        assert fitted - rho * sample.weights.lag(fitted) == pytest.approx(
            intercept + integrals, abs=0.03
        )


@pytest.fixture(scope="module")
def two_curves():
    """Two correlated curves in different units, a confounder and a category."""
    size, generator = 390, np.random.default_rng(4)
    study = simulate(SimulationSettings(areas=size, outliers=0)).study
    first = generator.normal(size=(size, 2)) * [2, 1.5]
    second = generator.normal(size=(size, 2)) * [2, 1.5] + 0.4 * first
    values = (first @ SHAPES[:2], 1000 * second @ SHAPES[2:4])
    betas = (SHAPES[0] - SHAPES[1], (0.5 * SHAPES[2] + SHAPES[3]) / 1000)
    covariates = pd.DataFrame(
        {
            "age": 40 + first[:, 0] + generator.normal(size=size),
            "setting": generator.choice(["rural", "urban", "mixed"], size, p=[0.5, 0.3, 0.2]),
        },
        study.ids,
    )
    mean = sum(np.trapezoid(x * beta, T) for x, beta in zip(values, betas, strict=True))
    mean = mean + 0.8 * covariates["age"] + 3 * (covariates["setting"] == "urban")
    y = solver_for(line_weights(size)).solve(
        0.4, mean.to_numpy() + 0.2 * generator.normal(size=size)
    )
    curves = tuple(Curves(f"X{k}", study.ids, T, pd.Index(T), x) for k, x in enumerate(values))
    study = with_train(study, curves=curves, outcome=pd.Series(y, study.ids))
    return fit_study(replace(study, covariates=covariates), line_weights(size), components=4), betas


def test_two_known_betas_and_known_covariate_effects_are_recovered(two_curves):
    fits, betas = two_curves
    assert len(fits.models) == 4
    for model in fits.models.values():
        for found, true in zip(model.fit.betas(), betas, strict=True):
            assert np.abs(found - true).max() < 0.05 * np.abs(true).max()
        table = coefficient_table(model.fit, model.uncertainty).set_index("term")
        table.loc["ρ"] = model.uncertainty.parameters.table().loc[0]
        truths = {
            "ρ": 0.4,
            "age": 0.8,
            "setting: urban (against rural)": 3,
            "setting: mixed (against rural)": 0,
        }
        for term, truth in truths.items():
            assert table.loc[term, "se"] < 0.06
            assert abs(table.loc[term, "estimate"] - truth) < 3 * table.loc[term, "se"]


def test_effects_are_what_raising_a_covariate_does(two_curves):
    model = two_curves[0].models["RFPC"]
    problem = model.fit.data
    table = effect_table(model).set_index(["term", "effect"])
    older = problem.covariates.assign(age=problem.covariates["age"] + 1)
    change = model.fit.predict(problem.curves, older, problem.weights) - model.fitted
    assert table.loc[("age", "Total"), "estimate"] == pytest.approx(change.mean())
    integral = np.trapezoid(model.fit.betas()[0], T) / (1 - model.fit.estimate.rho)
    assert table.loc[("X0, one more throughout", "Total"), "estimate"] == pytest.approx(
        integral, rel=1e-3
    )


def test_the_roughness_penalty_smooths_beta():
    sample = simulate(SimulationSettings(outliers=0))
    (curves,) = sample.study.train.curves
    noise = np.random.default_rng(0).normal(size=curves.values.shape) * 4
    study = with_train(sample.study, curves=(replace(curves, values=curves.values + noise),))
    rough, smooth = (fit_study(study, sample.weights, components=4, smoothing=s) for s in (0, 0.3))
    for name in rough.models:
        bends = [(np.diff(f.models[name].fit.betas()[0], 2) ** 2).sum() for f in (rough, smooth)]
        assert bends[1] < 0.2 * bends[0]


def test_one_method_failing_leaves_the_other_three():
    analysis = small_analysis()
    (curves,) = analysis.study().train.curves
    values = curves.values.copy()
    values[:90] = 0
    study = with_train(analysis.study(), curves=(replace(curves, values=values),))
    fits = fit_study(study, analysis.weights())
    assert list(fits.models) == ["FPC", "FPLS", "RFPLS"]
    assert any(
        line.startswith("RFPC: could not be fitted. More than half") for line in cautions(fits)
    )


def _constant_curves(study):
    (curves,) = study.train.curves
    return with_train(study, curves=(replace(curves, values=curves.values[[0] * 160]),))


def _three_times(study):
    (c,) = study.train.curves
    return with_train(study, curves=(Curves("X", c.ids, c.t[:3], c.times[:3], c.values[:, :3]),))


@pytest.mark.parametrize(
    ("spoil", "choices", "message"),
    [
        (_constant_curves, {}, "same curve.*Choose another"),
        (_three_times, {}, "3 time points.*longer window"),
        (lambda s: with_train(s, curves=()), {}, "needs a curve"),
        (
            lambda s: with_train(s, outcome=s.train.outcome * 0 + 2),
            {},
            "is 2 in every area.*Choose",
        ),
        (lambda s: s, {"components": 41}, "K = 41 is too large.*smaller K"),
        (lambda s: s, {"basis_size": 52}, "52 functions.*40 or less"),
        (lambda s: s.subset(s.ids[:5]), {}, "5 areas are too few.*Add areas"),
        (lambda s: replace(s, covariates=pd.DataFrame({"a": 1.0}, s.ids)), {}, "a is constant"),
        (lambda s: replace(s, covariates=s.train.outcome.to_frame()), {}, "outcome exactly"),
    ],
)
def test_bad_input_gets_cause_and_remedy(spoil, choices, message):
    study = spoil(small_analysis().study())
    with pytest.raises(CurveMapError, match=message):
        fit_study(study, small_analysis().weights().subset(study.ids), **choices)
