"""The widths of intervals, against formulas written out with dense matrices."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.models.evaluation.bootstrap import bootstrap
from core.models.evaluation.simulation import simulate
from core.settings.model import BootstrapSettings, SimulationSettings
from core.views.tables import effect_table
from tests.models.studies import fit_study, with_train


@pytest.fixture(scope="module")
def fits():
    sample = simulate(SimulationSettings(outliers=0, rho=0.6), covariate=3.0)
    found = fit_study(sample.study, sample.weights, components=3)
    return replace(found, models={"FPC": found.models["FPC"]})


def textbook_covariance(fit):
    """Of (θ, ρ, σ²): the inverse of the lag model's information matrix (Ord 1975)."""
    z, w, estimate = fit.matrix, fit.data.weights.toarray(), fit.estimate
    g, variance = w @ np.linalg.inv(np.eye(len(z)) - estimate.rho * w), estimate.sigma**2
    slopes = np.column_stack([z, g @ z @ estimate.theta, np.zeros(len(z))])
    information = slopes.T @ slopes / variance
    information[-2, -2] += np.trace(g @ g + g.T @ g)
    information[-2, -1] = information[-1, -2] = np.trace(g) / variance
    information[-1, -1] = len(z) / (2 * variance**2)
    return np.linalg.inv(information)


def textbook_reach(fit):
    shapes = fit.design.shapes[0]
    return 1.959964 * np.sqrt(np.diag(shapes @ textbook_covariance(fit)[2:5, 2:5] @ shapes.T))


def test_the_band_by_formula(fits):
    model = fits.models["FPC"]
    band, beta = model.uncertainty.betas[0], model.fit.betas()[0]
    assert band.high - beta == pytest.approx(textbook_reach(model.fit), rel=1e-5)
    assert beta - band.low == pytest.approx(textbook_reach(model.fit), rel=1e-5)


def test_on_normal_errors_the_bootstraps_band_is_as_wide_as_the_formulas(fits):
    band = bootstrap(fits, BootstrapSettings(draws=399), workers=1).uncertainties["FPC"].betas[0]
    reach = (band.high - band.low) / 2
    assert reach == pytest.approx(textbook_reach(fits.models["FPC"].fit), rel=0.2)


def test_the_effects_errors_include_the_uncertainty_of_rho(fits):
    model = fits.models["FPC"]
    w = model.fit.data.weights.toarray()

    def effects(coefficient, rho):
        spread = coefficient * np.linalg.inv(np.eye(len(w)) - rho * w)
        direct, total = np.trace(spread) / len(w), spread.sum() / len(w)
        return np.array([direct, total - direct, total])

    at = np.array([model.fit.estimate.theta[1], model.fit.estimate.rho])
    slopes = np.array([effects(*at + s) - effects(*at - s) for s in 1e-6 * np.eye(2)]).T / 2e-6
    covariance = textbook_covariance(model.fit)[np.ix_([1, 5], [1, 5])]
    table = effect_table(model).set_index("term").loc["x"]
    errors = np.sqrt(np.diag(slopes @ covariance @ slopes.T))
    assert table["estimate"].tolist() == pytest.approx(effects(*at))
    assert table["se"].tolist() == pytest.approx(errors, rel=1e-5)
    assert (table["high"] - table["low"]).tolist() == pytest.approx(3.919928 * errors, rel=1e-5)


def test_the_bootstrap_allows_for_areas_that_pull_the_fit_to_themselves():
    """With 30 columns for 60 areas, uncorrected errors would be 30% too small."""
    sample = simulate(SimulationSettings(areas=60, outliers=0, rho=0))
    random = np.random.default_rng(0)
    covariates = pd.DataFrame(random.normal(size=(60, 26)), sample.study.ids).add_prefix("x")
    study = with_train(sample.study, outcome=sample.study.train.outcome + 9 * covariates["x0"])
    fits = fit_study(replace(study, covariates=covariates), sample.weights, components=3)
    fits = replace(fits, models={"FPC": fits.models["FPC"]})
    fit = fits.models["FPC"].fit
    inverse = np.linalg.pinv(fit.matrix)
    leverage = np.diag(fit.matrix @ inverse)
    hc2 = np.sqrt(inverse**2 @ (fit.estimate.innovations**2 / (1 - leverage)))[1:27]
    errors = (
        bootstrap(fits, BootstrapSettings(draws=399), workers=1)
        .uncertainties["FPC"]
        .coefficients.se
    )
    assert np.median(errors[1:] / hc2) == pytest.approx(1, abs=0.06)
