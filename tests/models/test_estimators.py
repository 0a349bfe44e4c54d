import numpy as np
import pytest
from scipy import integrate, stats

from core.analysis import Analysis
from core.base.errors import CurveMapError
from core.models.forms.estimators import Regression, huber_m, maximum_likelihood
from core.models.forms.search import find_rho
from core.models.robust import huber_variance
from core.solvers import solver_for
from core.views.fits.sentences import cautions
from tests.models.studies import WEIGHTS, fit_study, robust_equations, small_analysis, with_train


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("method", ["RFPC", "RFPLS"])
def test_the_papers_three_equations_are_zero(weights, method):
    fit = small_analysis(weights).fits().models[method].fit
    at_answer = np.append(fit.estimate.theta, [fit.estimate.sigma, fit.estimate.rho])
    assert np.abs(robust_equations(fit, at_answer)).max() < 1e-6
    assert np.abs(robust_equations(fit, at_answer * 1.01)).max() > 0.1


def test_the_consistency_constant_is_the_normal_mean():
    mean = integrate.quad(lambda e: min(e**2, 1.65**2) * stats.norm.pdf(e), -10, 10)[0]
    assert huber_variance(1.65) == pytest.approx(mean)


@pytest.mark.parametrize("weights", WEIGHTS)
def test_huge_huber_constants_give_the_likelihood_fit(weights):
    fit = small_analysis(weights).fits().models["RFPC"].fit
    regression = Regression(fit.data.y, fit.matrix, fit.data.weights)
    robust, classical = huber_m(regression, (1e6, 1e6, 1e6)), maximum_likelihood(regression)
    assert robust.failure == ""
    assert robust.rho == pytest.approx(classical.rho, abs=1e-8)
    assert robust.sigma == pytest.approx(classical.sigma, rel=1e-8)
    assert robust.theta == pytest.approx(classical.theta, rel=1e-7)
    assert abs(robust.rho - fit.estimate.rho) > 0.01


def test_without_weights_the_likelihood_fit_is_least_squares():
    fit = small_analysis().fits().models["FPC"].fit
    estimate = maximum_likelihood(Regression(fit.data.y, fit.matrix, None))
    assert estimate.rho == 0
    assert estimate.theta == pytest.approx(np.linalg.lstsq(fit.matrix, fit.data.y)[0])


def test_the_search_looks_on_both_sides_and_admits_to_finding_nothing():
    solver = solver_for(small_analysis().weights())
    assert find_rho(lambda rho: rho + 0.4, 0.2, solver) == (pytest.approx(-0.4), True)
    rho, found = find_rho(lambda rho: 1.0, 0.2, solver)
    assert not found
    assert 0.9999 < rho < 1


def test_weights_that_link_all_areas_equally_are_refused():
    analysis = small_analysis()
    everyone = Analysis(analysis.settings.changed("weights", {"kind": "knn", "neighbours": 159}))
    with pytest.raises(CurveMapError, match=r"ρ cannot be estimated\. Choose fewer neighbours"):
        everyone.fits()


def test_an_outcome_of_mostly_zeros_gets_a_warning_not_a_confident_fit():
    analysis = small_analysis()
    outcome = analysis.study().train.outcome
    sparse = outcome.where(outcome > outcome.quantile(0.93), 0.0)
    fits = fit_study(with_train(analysis.study(), outcome=sparse), analysis.weights())
    assert fits.models["FPC"].fit.converged
    assert not fits.models["RFPC"].fit.converged
    assert np.isnan(fits.models["RFPC"].uncertainty.parameters.se[0])
    said = " ".join(cautions(fits))
    assert "did not converge" in said
    assert "92% of areas have the outcome 0" in said
