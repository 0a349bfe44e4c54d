"""The error and Durbin forms."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import core
from benchmarks import designs
from core.analysis import Analysis
from core.analysis.steps import FORM_COMPARISON, VALIDATION
from core.models.evaluation.bootstrap import bootstrap
from core.models.evaluation.form_comparison import compare_forms, score_tests
from core.settings import Source, new_study
from core.settings.model import BootstrapSettings
from core.views.comparison.forms import forms_sentence
from core.views.tables import effect_table
from tests.models.studies import EXTENSIONS, SMALL, fit_study, small_settings, with_train

SPATIALREG = EXTENSIONS["spatialreg_FPC_3_components"]
FORMS = ("error", "durbin")


@cache
def in_form(form):
    return Analysis(new_study(small_settings()).changed("model.form", form), workers=1)


@pytest.mark.parametrize("form", FORMS)
def test_spatialreg(form):
    expected = SPATIALREG[form]
    model = core.compare(small_settings().changed("model.form", form))["models"]["FPC"]
    assert model["rho"] == pytest.approx(expected["rho"], abs=1e-4)
    for key in ("rho_se", "sigma"):
        assert model[key] == pytest.approx(expected[key], rel=1e-4)
    assert ("neighbours_beta_low" in model) == (form == "durbin")
    for key in {"beta", "neighbours_beta"} & set(expected):
        assert model[key][::5] == pytest.approx(expected[key], rel=1e-3)


def test_likelihoods_and_score_tests_are_spatialregs_and_spdeps():
    analysis = Analysis(small_settings().changed("model.methods", ["RFPC"]))
    found = analysis.run(FORM_COMPARISON)
    wanted = [
        [SPATIALREG[form][key] for key in ("log_likelihood", "aic")] for form in ("lag", *FORMS)
    ]
    assert found.likelihoods().to_numpy() == pytest.approx(np.array(wanted), abs=1e-5)
    assert found.score_tests["statistic"].to_dict() == pytest.approx(
        SPATIALREG["rao_score_tests"], rel=1e-5
    )
    assert found.score_tests.loc["RLMlag", "p"] == pytest.approx(0.1582, abs=1e-4)
    assert forms_sentence(found).startswith(
        "The data do not choose between Spatial lag and Spatial error"
    )


@pytest.mark.parametrize("weights", ["knn:5", "inverse-distance"])
def test_the_score_test_for_errors_with_other_kinds_of_w(weights):
    analysis = Analysis(small_settings(weights).changed("model.methods", ["FPC"]))
    fit, w = analysis.fits().models["FPC"].fit, analysis.weights().toarray()
    errors = fit.data.y - fit.matrix @ np.linalg.lstsq(fit.matrix, fit.data.y)[0]
    expected = (errors @ w @ errors / errors.var()) ** 2 / np.trace(w @ w + w.T @ w)
    assert score_tests(fit.data).loc["LMerr", "statistic"] == pytest.approx(expected)


@pytest.mark.parametrize(("form", "label"), [("error", "Spatial error"), ("durbin", "Durbin")])
def test_the_true_form_has_the_likelihood_to_be_named(form, label):
    study, weights = designs.draw(designs.Scenario(form=form, nearest=True), 0)
    found = compare_forms(study, fit_study(study, weights, methods=["FPC"], components=3))
    assert found.likelihoods()["AIC"].idxmin()[0] == label
    assert label in forms_sentence(found)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("method", ["FPC", "RFPLS", "RFGP"])
def test_effects_are_what_raising_a_covariate_does(form, method):
    analysis = in_form(form)
    study = replace(
        analysis.study(), covariates=analysis.study().areas.attributes[["lat"]].astype(float)
    )
    model = fit_study(study, analysis.weights(), methods=[method], form=form).models[method]
    data, table = model.fit.data, effect_table(model).set_index(["term", "effect"])["estimate"]
    changes = np.array(
        [
            model.fit.predict(data.curves, data.covariates + one[:, None], data.weights)
            - model.fitted
            for one in np.eye(160)
        ]
    )
    assert table["lat", "Direct"] == pytest.approx(np.trace(changes) / 160)
    assert table["lat", "Total"] == pytest.approx(changes.sum() / 160)


def test_durbins_effects_have_the_errors_of_the_delta_method():
    model = in_form("durbin").fits().models["FPC"]
    w, found = model.fit.data.weights.toarray(), model.uncertainty
    parts = [found.sides[0].integrals[0], found.sides[1].integrals[0], found.parameters[0]]

    def effects(own, neighbours, rho):
        spread = np.linalg.solve(np.eye(160) - rho * w, own * np.eye(160) + neighbours * w)
        return np.array([np.trace(spread), spread.sum() - np.trace(spread), spread.sum()]) / 160

    at = np.array([part.value for part in parts])
    slopes = np.array([effects(*at + s) - effects(*at - s) for s in 1e-6 * np.eye(3)]).T / 2e-6
    errors = np.linalg.norm(slopes @ [part.root for part in parts], axis=1)
    assert effect_table(model)["se"].tolist() == pytest.approx(errors, rel=1e-5)


def test_the_error_form_predicts_from_an_areas_own_curve_alone():
    for model in in_form("error").fits().models.values():
        curves = model.fit.data.curves[0]
        own = model.uncertainty.coefficients.value[0] + np.trapezoid(
            curves.values * model.fit.betas()[0], curves.t
        )
        assert model.fitted.tolist() == pytest.approx(own, abs=0.1)


def test_with_huge_huber_constants_the_error_forms_intervals_are_near_the_likelihoods():
    study, weights = designs.draw(designs.Scenario(form="error", nearest=True, areas=390), 0)
    models = fit_study(
        study, weights, methods=["FPC", "RFPC"], form="error", components=5, huber=(99, 99, 99)
    ).models
    classical, robust = (model.uncertainty for model in models.values())
    assert robust.parameters.value == pytest.approx(classical.parameters.value, rel=1e-4)
    assert robust.parameters.se[0] == pytest.approx(classical.parameters.se[0], rel=0.15)
    assert robust.betas[0].se == pytest.approx(classical.betas[0].se, rel=0.2)


@pytest.mark.parametrize("form", FORMS)
def test_the_further_steps(form):
    settings = in_form(form).settings.changed("model.methods", ["FPC", "FGP"])
    analysis = Analysis(
        settings.changed("new_data.curves", [{"file": Source.from_path(SMALL / "curves.csv")}]),
        workers=1,
    )
    models = analysis.fits().models
    assert len(analysis.run(VALIDATION).predictions) == 4
    for name, model in models.items():
        assert analysis.forecast().predictions[name].tolist() == pytest.approx(
            model.fitted.tolist()
        )


@pytest.mark.parametrize("form", FORMS)
def test_on_normal_errors_the_bootstrap_agrees_with_the_formulas(form):
    fits = designs.fit(designs.Scenario(("FPC",), form=form, nearest=True), 0)
    formula = fits.models["FPC"].uncertainty
    resampled = bootstrap(fits, BootstrapSettings(draws=199), workers=1).uncertainties["FPC"]
    assert resampled.parameters.se[0] == pytest.approx(formula.parameters.se[0], rel=0.25)
    assert resampled.sides[-1].betas[0].se == pytest.approx(formula.sides[-1].betas[0].se, rel=0.25)


def test_misreported_outcomes_do_not_drive_the_error_forms_rho_to_1():
    study, weights = designs.draw(designs.Scenario(form="error", nearest=True, areas=390), 0)
    spoiled = with_train(study, outcome=study.train.outcome + 30 * (np.arange(390) % 30 == 0))
    clean, found = (
        fit_study(s, weights, methods=["RFPC"], form="error").models["RFPC"]
        for s in (study, spoiled)
    )
    assert found.fit.estimate.rho == pytest.approx(clean.fit.estimate.rho, abs=0.1)
    assert found.uncertainty.parameters.se[0] < 0.1


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_the_robust_methods_recover_the_truth_among_outliers(form):
    """benchmarks/accuracy.py has the coverage of their intervals."""
    scenario = designs.Scenario(("RFPC", "RFGP"), outliers=0.1, form=form, nearest=True)
    found = designs.summary([designs.one_run(scenario, run) for run in range(10)])
    assert found["rho"].tolist() == pytest.approx([0.5, 0.5], abs=0.06)
    assert found.loc["RFGP", "ise"] <= 0.06
    assert found.loc["RFPC", "ise"] <= 0.5
