from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from core.models.evaluation.bootstrap import bootstrap
from core.models.evaluation.outliers import outlier_table, outlying_ids
from core.models.evaluation.simulation import SHAPES, fit_sample, simulate
from core.models.forms.covariance import sandwich_parts
from core.settings.model import BootstrapSettings, SimulationSettings
from core.solvers import solver_for
from tests.models.studies import EXPECTED, fit_study, robust_equations, small_analysis, with_train


def test_the_bread_is_the_slope_of_the_equations():
    fit = small_analysis("knn:5").fits().models["RFPC"].fit
    answer = np.append(fit.estimate.theta, [fit.estimate.sigma, fit.estimate.rho])
    # The bread is per σ of θ and of σ itself.
    steps = 1e-6 * np.diag([fit.estimate.sigma] * (len(answer) - 1) + [1])
    slopes = [robust_equations(fit, answer + s) - robust_equations(fit, answer - s) for s in steps]
    assert sandwich_parts(fit.regression, fit.estimate, fit.data.settings.huber, fit.matrix)[
        0
    ] == pytest.approx(-np.array(slopes).T / 2e-6, abs=1e-4)


@pytest.mark.slow
def test_on_normal_errors_the_bread_is_the_papers_and_the_efficiency_is_near_95_percent():
    design = SimulationSettings(areas=2000, outliers=0, components=5)
    models = fit_sample(simulate(design), design).models
    fit = models["RFPC"].fit
    bread = sandwich_parts(
        fit.regression, fit.estimate, fit.data.settings.huber, np.linalg.qr(fit.matrix)[0]
    )[0]
    assert np.diag(bread)[:-2] == pytest.approx(np.full(6, 2 * norm.cdf(1.4) - 1), rel=0.06)
    scale = 2 * 2000 * (2 * norm.cdf(2.4) - 1 - 2 * 2.4 * norm.pdf(2.4))
    assert bread[-2, -2] == pytest.approx(scale, rel=0.06)
    ratio = models["RFPC"].uncertainty.parameters.se[0] / models["FPC"].uncertainty.parameters.se[0]
    assert ratio == pytest.approx(0.95**-0.5, rel=0.15)


@pytest.mark.parametrize("method", ["RFPC", "RFPLS"])
def test_planted_outliers_are_named(method):
    fit = small_analysis().fits().models[method].fit
    assert outlying_ids(fit) == EXPECTED["true"]["planted_outliers"]
    assert outlier_table(fit).loc[outlying_ids(fit), "weight"].max() < 0.5


def test_leverage_points_and_vertical_outliers_are_told_apart():
    sample = simulate(SimulationSettings(outliers=0, rho=0))
    (curves,), y = sample.study.train.curves, sample.study.train.outcome.copy()
    values = curves.values.copy()
    values[0] = 0
    values[1:3] = 20 * SHAPES[0], 7 * SHAPES[1]
    extra = np.array([20, 0, 40])
    y.iloc[:3] = np.trapezoid(values[:3] * np.sin(2 * np.pi * curves.t), curves.t) + extra
    study = with_train(sample.study, curves=(replace(curves, values=values),), outcome=y)
    fit = fit_study(study, sample.weights, components=5).models["RFPC"].fit
    kinds = outlier_table(fit)["kind"]
    assert kinds.iloc[:3].tolist() == [
        "Vertical outlier",
        "Good leverage point",
        "Bad leverage point",
    ]


def test_the_bootstrap_is_seeded_whatever_the_workers():
    fits, settings = small_analysis().fits(), BootstrapSettings(draws=19)
    alone, shared = (bootstrap(fits, settings, workers=n).uncertainties for n in (1, 2))
    other = bootstrap(fits, settings.changed("seed", 1), workers=1).uncertainties
    for name in fits.models:
        assert alone[name].parameters.se == pytest.approx(shared[name].parameters.se, rel=1e-12)
        assert alone[name].betas[0].low == pytest.approx(shared[name].betas[0].low, rel=1e-12)
        assert alone[name].parameters.se[0] != pytest.approx(other[name].parameters.se[0])


def test_the_bootstrap_respects_unequal_variances():
    sample = simulate(SimulationSettings(areas=200, outliers=0, noise=1e-3), covariate=1.0)
    x = sample.study.covariates["x"].to_numpy()
    errors = x**2 * np.random.default_rng(0).normal(size=len(x))
    outcome = sample.study.train.outcome + solver_for(sample.weights).solve(0.5, errors)
    fits = fit_study(with_train(sample.study, outcome=outcome), sample.weights, components=3)
    fits = replace(fits, models={"FPC": fits.models["FPC"]})
    model, centred = fits.models["FPC"], x - x.mean()
    white = np.linalg.norm(centred * model.fit.estimate.innovations) / (centred @ centred)
    resampled = (
        bootstrap(fits, BootstrapSettings(draws=399)).uncertainties["FPC"].coefficients.se[1]
    )
    assert resampled == pytest.approx(white, rel=0.15)
    assert resampled > 1.5 * model.uncertainty.coefficients.se[1]


def test_the_bootstrap_redoes_the_pls_components():
    fits = small_analysis().fits()
    method, seen = fits.models["FPLS"].fit.method, []

    def design(data):
        seen.append(data.y[0])
        return method.design(data)

    fit = replace(fits.models["FPLS"].fit, method=replace(method, design=design))
    watched = replace(fits, models={"FPLS": replace(fits.models["FPLS"], fit=fit)})
    bootstrap(watched, BootstrapSettings(draws=19), workers=1)
    assert len(set(seen)) == 19
