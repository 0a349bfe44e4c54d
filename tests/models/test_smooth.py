"""FGP and RFGP: the reference, their invariances, and short versions of the accuracy benchmark."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from benchmarks import designs
from core.analysis import Analysis
from core.analysis.steps import BOOTSTRAP, COMPONENT_SEARCH, SENSITIVITY, VALIDATION
from core.models.evaluation.outliers import outlying_ids
from core.models.evaluation.validation import AS_FITTED
from core.models.forms import smoothing
from core.settings import new_study
from core.solvers import solver_for
from core.study import Curves
from core.views.fits.sentences import cautions
from tests.models.studies import (
    EXPECTED,
    EXTENSIONS,
    fit_study,
    small_analysis,
    small_settings,
    with_train,
)

SMOOTH = ("FGP", "RFGP")


@pytest.fixture(scope="module")
def analysis():
    return Analysis(new_study(small_settings()), workers=1)


@pytest.mark.parametrize("method", SMOOTH)
def test_the_reference(analysis, method):
    expected, model = EXTENSIONS["smooth"][method], analysis.fits().models[method]
    beta, errors = model.uncertainty.betas[0][::5], np.array(expected["beta_se"])
    assert model.fit.converged and model.fit.design.components is None
    assert model.fit.estimate.rho == pytest.approx(expected["rho"], abs=0.01)
    assert model.fit.estimate.sigma == pytest.approx(expected["sigma"], rel=0.02)
    assert model.uncertainty.parameters.se[0] == pytest.approx(expected["rho_se"], rel=0.15)
    assert (beta.value - expected["beta"]) / errors == pytest.approx(np.zeros(11), abs=0.3)
    assert (beta.high - beta.low) / 3.92 == pytest.approx(errors, rel=0.15)


def test_rfgp_sets_exactly_the_planted_outliers_aside(analysis):
    fit = analysis.fits().models["RFGP"].fit
    assert (
        list(fit.data.outcome.index[fit.area_weights < 0.5]) == EXPECTED["true"]["planted_outliers"]
    )
    assert set(outlying_ids(fit)) >= set(EXPECTED["true"]["planted_outliers"])


def test_the_papers_four_do_not_change_beside_them(analysis):
    for name, model in small_analysis().fits().models.items():
        assert analysis.fits().models[name].fit.values == pytest.approx(model.fit.values, rel=1e-9)


def test_another_k_keeps_the_smooth_fits(analysis):
    before = analysis.fits().models
    after = Analysis(analysis.settings.changed("model.components", 2), analysis.cache).fits().models
    assert [name for name in after if after[name] is before[name]] == list(SMOOTH)


@pytest.mark.parametrize("form", ["lag", "error", "durbin"])
@pytest.mark.parametrize(
    "weights", [{"kind": "queen"}, {"kind": "band", "band_km": 55}], ids=["queen", "islands"]
)
def test_no_zero_or_unit_matters(form, weights):
    analysis = Analysis(small_settings().changed("weights", weights))
    study = replace(
        analysis.study(), covariates=analysis.study().areas.attributes[["lat"]].astype(float)
    )
    (curves,) = study.train.curves
    other = with_train(
        replace(study, covariates=study.covariates * 1000 + 2e6),
        curves=(replace(curves, values=(curves.values + 500) * 1e-5, t=curves.t * 365 + 1),),
        outcome=(study.train.outcome + 5000) * 1e4,
    )
    first, second = (
        fit_study(s, analysis.weights(), methods=SMOOTH, form=form).models for s in (study, other)
    )
    for name in SMOOTH:
        assert second[name].fit.estimate.rho == pytest.approx(
            first[name].fit.estimate.rho, abs=1e-5
        )
        assert (second[name].fitted / 1e4 - 5000).tolist() == pytest.approx(
            first[name].fitted.tolist(), abs=1e-3
        )
        beta = second[name].uncertainty.betas[0].times(365e-9)
        assert beta.high == pytest.approx(first[name].uncertainty.betas[0].high, abs=1e-3)


def test_each_of_two_curves_has_its_own_prior():
    scenario = designs.Scenario(rough=True, areas=390)
    (study, weights), other = (
        designs.draw(scenario, 0),
        designs.draw(scenario, 1)[0].train.curves[0],
    )
    # The second curve has no bearing on the outcome, and other times and units.
    idle = Curves("Idle", study.ids, other.t[::4], other.times[::4], 1000 * other.values[:, ::4])
    age = pd.Series(np.random.default_rng(0).normal(40, 5, 390), study.ids)
    outcome = study.train.outcome + solver_for(weights).solve(0.5, 0.8 * age.to_numpy())
    study = with_train(
        replace(study, covariates=age.to_frame("age")),
        curves=(*study.train.curves, idle),
        outcome=outcome,
    )
    for model in fit_study(study, weights, methods=SMOOTH).models.values():
        (beta, none), slope = model.uncertainty.betas, model.uncertainty.coefficients[1]
        assert np.abs(beta.value - designs.BETAS["sine"]).mean() < 0.12
        assert np.abs(1000 * none.value).max() < 0.1
        assert np.median(1000 * none.se) < 0.6 * np.median(beta.se)
        assert abs(slope.value - 0.8) < 3 * slope.se < 0.04


def test_the_further_steps(analysis):
    steps = Analysis(
        analysis.settings.changed("model.methods", ("FPC", "RFGP")).changed("bootstrap.draws", 19),
        workers=1,
    )
    held_out = steps.run(VALIDATION).table(AS_FITTED, [0.1])["MSPE"]
    assert held_out[0.1, "RFGP"] < held_out[0.1, "FPC"]
    assert list(steps.run(COMPONENT_SEARCH).errors_by_count(0.1)) == ["FPC"]
    assert steps.run(COMPONENT_SEARCH).notices == ()
    assert all(one["RFGP"].converged for one in steps.run(SENSITIVITY).outcomes.values())
    assert list(steps.run(BOOTSTRAP).uncertainties) == ["FPC"]
    assert steps.run(BOOTSTRAP).notices[0].startswith("RFGP: the posterior intervals stay")


def test_a_k_that_is_too_large_leaves_the_smooth_fits_standing(analysis):
    found = core.compare(analysis.settings.changed("model.components", 41))
    assert list(found["models"]) == list(SMOOTH)
    assert "K = 41 is too large" in found["failures"]["RFPC"]


def test_weights_that_do_not_settle_say_so(analysis, monkeypatch):
    monkeypatch.setattr(smoothing, "MAX_ROUNDS", 1)
    fits = fit_study(analysis.study(), analysis.weights(), methods=SMOOTH)
    assert fits.unconverged == ["RFGP"]
    assert np.isnan(fits.models["RFGP"].uncertainty.betas[0].se).all()
    assert cautions(fits)[0].startswith(
        "RFGP: did not converge, because its weights did not settle"
    )


def test_an_outcome_of_mostly_zeros_fails_for_rfgp_alone(analysis):
    outcome = analysis.study().train.outcome
    study = with_train(
        analysis.study(), outcome=outcome.where(outcome > outcome.quantile(0.8), 0.0)
    )
    fits = fit_study(study, analysis.weights(), methods=SMOOTH)
    assert list(fits.models) == ["FGP"]
    assert "collapses to zero" in fits.failures["RFGP"]


def summary(runs, **choices):
    scenario = designs.Scenario(("RFGP",), **choices)
    return designs.summary([designs.one_run(scenario, run) for run in range(runs)]).loc["RFGP"]


@pytest.mark.slow
@pytest.mark.parametrize("outliers", [0, 0.3])
def test_rfgp_on_the_papers_design(outliers):
    found = summary(30, outliers=outliers)
    assert found["ise"] <= 0.06
    assert found["sigma"] == pytest.approx(1, rel=0.05)
    assert found["band"] >= 0.93
    assert found["width"] == pytest.approx(2.1, rel=0.15)


@pytest.mark.slow
def test_misreported_outcomes_leave_rho_alone():
    assert summary(30, misreported=0.05, nearest=True)["rho"] == pytest.approx(0.5, abs=0.05)


@pytest.mark.slow
def test_a_period_is_named_where_there_is_one_and_hardly_ever_otherwise():
    assert summary(10, rough=True, beta="bump")["named"] > 0.95
    assert summary(40, rough=True, beta="zero")["named"] <= 0.05
