"""FGP's and RFGP's estimates and covariance, against their formulas with n by n matrices."""

import numpy as np
import pytest
from scipy import integrate, linalg, optimize, stats
from scipy.special import logsumexp, softmax

from core.models.evaluation.simulation import simulate
from core.models.forms import smoothing
from core.models.robust import smooth_weights, smooth_weights_variance
from core.settings.model import SimulationSettings
from core.study import Curves
from tests.models.studies import fit_study, with_train

LENGTHS = (0.05, 0.1, 0.2, 0.4, 0.8)
SIGNALS = np.exp(np.arange(-6, 14.1, 0.5))


def weight(z):
    step = np.clip((np.abs(z) - 2.5) / 1.5, 0, 1)
    return 1 - step**2 * (3 - 2 * step)


def normal_mean(function):
    return integrate.quad(lambda z: function(z) * stats.norm.pdf(z), 0, 4, points=[2.5])[0]


KAPPA = normal_mean(lambda z: weight(z) * z**2) / normal_mean(weight)


def grid_points(y, free, curves, places, count):
    """For each length and signal: its log weight, σ², and the coefficients' mean and covariance.

    The coefficients of `free` have flat priors, and each costs one of the `count` areas' degrees of
    freedom.
    """
    contrasts, to_free = linalg.null_space(free.T), np.linalg.pinv(free)
    u, response, degrees = contrasts.T @ curves, contrasts.T @ y, count - free.shape[1]
    spread = np.vstack([-to_free @ curves, np.eye(len(places))])
    flat = linalg.block_diag(to_free @ to_free.T, np.zeros((len(places),) * 2))
    points = []
    for length in LENGTHS:
        distances = np.sqrt(3) * np.abs(places[:, None] - places) / length
        kernel = (1 + distances) * np.exp(-distances)
        sizes, axes = np.linalg.eigh(u @ kernel @ u.T)
        for signal in SIGNALS:
            tau = signal * count / sizes.sum()
            # The contrasts' covariance is σ² (I + τ U K Uᵀ), with these eigenvalues.
            totals, seen, cross = 1 + tau * sizes, response @ axes, tau * kernel @ (u.T @ axes)
            square = seen**2 @ (1 / totals)
            log = np.log(signal**0.5 / (1 + signal))
            log -= (np.log(totals).sum() + degrees * np.log(square)) / 2
            mean = spread @ (cross @ (seen / totals)) + np.pad(to_free @ y, (0, len(places)))
            within = spread @ (tau * kernel - cross / totals @ cross.T) @ spread.T + flat
            points.append((log, square / degrees, mean, square / degrees * within))
    return [np.array(part) for part in zip(*points, strict=True)]


def dense_posterior(fit):
    """The means and covariance of ρ, the intercept, the covariate and β(t); σ; and the residuals.

    RFGP's are for its final weights and residuals, which must then reproduce themselves.
    """
    (curves,), y, w = fit.data.curves, fit.data.y, fit.data.weights.toarray()
    weights, kappa = fit.area_weights, KAPPA if fit.method.robust else 1
    integrands = np.trapezoid(curves.values[:, :, None] * np.eye(len(curves.t)), curves.t, axis=1)
    own = np.column_stack([np.ones(len(y)), fit.data.covariates, integrands])
    nuisance = w @ ((1 - weights) * fit.estimate.innovations)

    def regression(rho):
        filtered = own - rho * w @ own if fit.form.name == "error" else own
        return np.column_stack([y - rho * w @ y, nuisance, filtered])

    def at(rho):
        # The last row is the prior of the nuisance's coefficient: normal, with a deviation near 2.
        prior = fit.estimate.sigma / 2 * np.eye(2 + own.shape[1])[1]
        rows = np.vstack([regression(rho) * np.sqrt(weights)[:, None], prior])
        logs, *rest = grid_points(rows[:, 0], rows[:, 1:4], rows[:, 4:], curves.t, weights.sum())
        spatial = weights.mean() * np.linalg.slogdet(np.eye(len(y)) - rho * w)[1]
        return logsumexp(logs) + spatial, softmax(logs), *rest

    rho = optimize.minimize_scalar(
        lambda rho: -at(rho)[0], bounds=(-0.9, 0.99), options={"xatol": 1e-7}
    ).x
    step = 1e-3
    below, (height, shares, variances, means, covariances), above = (
        at(rho + side * step) for side in (-1, 0, 1)
    )
    mean = shares @ means
    within, between = np.tensordot(shares, covariances, 1), np.cov(means.T, aweights=shares, ddof=0)
    slopes = np.append(1, (above[1] @ above[3] - below[1] @ below[3])[1:] / (2 * step))
    through_rho = np.outer(slopes, slopes) * step**2 / (2 * height - below[0] - above[0])
    covariance = linalg.block_diag(0, (within + between)[1:, 1:]) + through_rho
    return (
        np.append(rho, mean[1:]),
        covariance / kappa**2,
        np.sqrt(shares @ variances / kappa),
        regression(rho) @ np.append(1, -mean),
    )


def test_the_weights_and_their_kappa():
    z = np.array([0, 2.5, -2.875, 3.25, 4, -9])
    assert smooth_weights(z) == pytest.approx([1, 1, 27 / 32, 0.5, 0, 0])
    assert smooth_weights_variance() == pytest.approx(KAPPA, rel=1e-6)


@pytest.mark.parametrize("form", ["lag", "error"])
@pytest.mark.parametrize("method", ["FGP", "RFGP"])
def test_estimates_and_their_covariance(method, form, monkeypatch):
    monkeypatch.setattr(smoothing, "SETTLED", 1e-6)
    sample = simulate(SimulationSettings(areas=50, outliers=0), covariate=1.0)
    (whole,), outcome = sample.study.train.curves, sample.study.train.outcome
    curves = Curves("X", whole.ids, whole.t[::10], whole.times[::10], whole.values[:, ::10])
    misreported = np.zeros(50)
    misreported[[7, 22, 40]] = 12, -9, {"lag": 4.6, "error": 5.2}[form]
    study = with_train(sample.study, curves=(curves,), outcome=outcome + misreported)
    model = fit_study(study, sample.weights, methods=[method], form=form).models[method]
    fit, uncertainty = model.fit, model.uncertainty
    assert fit.converged

    means, covariance, sigma, residuals = dense_posterior(fit)
    parts = uncertainty.parameters[:1], uncertainty.coefficients, uncertainty.betas[0]
    root, errors = np.vstack([part.root for part in parts]), np.sqrt(covariance.diagonal())
    assert np.hstack([part.value for part in parts]) == pytest.approx(means, abs=1e-4)
    assert (root @ root.T - covariance) / np.outer(errors, errors) == pytest.approx(0, abs=1e-4)
    assert fit.estimate.sigma == pytest.approx(sigma, rel=1e-5)
    assert fit.residuals == pytest.approx(residuals / sigma, abs=1e-4)
    if method == "RFGP":
        assert fit.area_weights == pytest.approx(weight(residuals / sigma), abs=1e-4)
        assert fit.area_weights[[7, 22]] == pytest.approx(0) and 0.05 < fit.area_weights[40] < 0.99
