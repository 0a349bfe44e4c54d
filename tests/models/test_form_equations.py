"""Robust fits and the Durbin form, against their equations written out with dense matrices."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, optimize, sparse, stats

from core.analysis import Analysis
from core.models.evaluation.simulation import simulate
from core.settings.model import SimulationSettings
from core.weights.matrix import Weights
from tests.models.studies import fit_study, robust_equations, small_settings, with_train

SIZE, HUBER = 120, (1.4, 2.4, 0.9)
RING = sum(np.roll(np.eye(SIZE), step, axis=1) for step in (-2, -1, 1, 2)) / 4


def ring_fit(form, misreported=0, huber=HUBER):
    """Heavy-tailed errors on a ring, whose equal row and column sums make the sandwich exact."""
    study = simulate(SimulationSettings(areas=SIZE, outliers=0, rho=0, noise=1e-3)).study
    errors = np.linalg.solve(np.eye(SIZE) - 0.5 * RING, stats.t.rvs(8, size=SIZE, random_state=0))
    errors[::20] += misreported
    study = with_train(study, outcome=study.train.outcome + errors)
    weights = Weights(study.ids, sparse.csr_array(RING), "ring")
    choices = {"methods": ["RFPC"], "form": form, "components": 5, "huber": huber}
    return fit_study(study, weights, **choices).models["RFPC"].fit


def filtered_columns(fit, rho):
    nuisance = [] if fit.estimate.nuisance is None else [fit.estimate.nuisance]
    return np.column_stack([fit.matrix - rho * RING @ fit.matrix, *nuisance])


def error_equations(fit, parameters):
    """For θ, σ and ρ, each with its own Huber constant."""
    *theta, sigma, rho = parameters
    y, g = fit.data.y, RING @ np.linalg.inv(np.eye(SIZE) - rho * RING)
    errors = (y - rho * RING @ y - filtered_columns(fit, rho) @ theta) / sigma
    first, second, third = (np.clip(errors, -c, c) for c in HUBER)
    third -= third.mean()
    normal = integrate.quad(lambda e: min(e, HUBER[1]) ** 2 * stats.norm.pdf(e), 0, 12)[0] * 2
    return np.append(
        filtered_columns(fit, fit.estimate.rho).T @ first,
        [second @ second - SIZE * normal, third @ g @ third - np.trace(g) * third.var()],
    )


@pytest.mark.parametrize(
    ("form", "huber", "equations"),
    [("error", HUBER, error_equations), ("lag", (1.4, 2.4, 1.65), robust_equations)],
)
def test_the_equations_are_zero_and_give_the_sandwich(form, huber, equations):
    fit = ring_fit(form, huber=huber)
    theta, sigma, rho = fit.estimate.theta, fit.estimate.sigma, fit.estimate.rho
    answer = np.append(theta, [sigma, rho])
    assert equations(fit, answer) == pytest.approx(0, abs=1e-4)
    steps = 1e-6 * np.eye(len(answer))
    slopes = np.array([equations(fit, answer + s) - equations(fit, answer - s) for s in steps]).T

    # Each equation is a sum over areas; ρ's also has the products of two areas' clipped errors.
    g = RING @ np.linalg.inv(np.eye(SIZE) - rho * RING)
    first, second, third = (np.clip(fit.residuals, -c, c) for c in huber)
    if form == "error":
        columns, for_rho, variance = filtered_columns(fit, rho), 0 * third, third.var()
    else:
        columns, variance = fit.matrix, np.mean(third**2)
        for_rho = g @ columns @ theta / sigma * third + g.diagonal() * (third**2 - variance)
    terms = np.column_stack([columns * first[:, None], second**2 - np.mean(second**2), for_rho])
    meat, pairs = terms.T @ terms, np.triu(g + g.T, 1)
    meat[-1, -1] += variance**2 * (pairs**2).sum()
    inverse = np.linalg.inv(slopes / 2e-6)
    covariance = inverse @ meat @ inverse.T * SIZE / (SIZE - len(theta) - 1)
    root = fit.covariance_root()[[*range(2, len(answer)), 1, 0]]
    assert root @ root.T == pytest.approx(covariance, rel=1e-4, abs=1e-9)


def test_misreported_outcomes_enter_the_error_form_by_what_huber_clips_off():
    fit = ring_fit("error", misreported=25)
    y, z, estimate = fit.data.y, fit.matrix, fit.estimate

    def without_neighbours(parameters):
        errors = (y - z @ parameters[:-1]) / parameters[-1]
        normal = stats.norm.expect(lambda e: min(e**2, HUBER[1] ** 2))
        scale = np.mean(np.minimum(errors**2, HUBER[1] ** 2)) - normal
        return np.append(z.T @ np.clip(errors, -HUBER[0], HUBER[0]) / SIZE, scale)

    *theta, sigma = optimize.fsolve(without_neighbours, [*estimate.theta, estimate.sigma])
    excess = (y - z @ theta - HUBER[0] * sigma) * (np.arange(SIZE) % 20 == 0)
    assert estimate.nuisance == pytest.approx(RING @ excess, abs=1e-5)

    explained = y - estimate.rho * RING @ y - estimate.innovations
    theta = np.linalg.lstsq(filtered_columns(fit, estimate.rho), explained)[0]
    assert theta[:-1] == pytest.approx(estimate.theta)
    at_answer = error_equations(fit, [*theta, estimate.sigma, estimate.rho])
    assert at_answer == pytest.approx(0, abs=1e-4)


def test_in_the_durbin_form_an_islands_neighbours_are_the_training_medians():
    analysis = Analysis(small_settings().changed("weights", {"kind": "band", "band_km": 55}))
    study, weights = analysis.study(), analysis.weights()
    study = replace(study, covariates=study.areas.attributes[["lat"]].astype(float))
    model = fit_study(study, weights, methods=["FPC"], form="durbin").models["FPC"]
    fit, w, y = model.fit, weights.toarray(), model.fit.data.y
    own = np.column_stack([study.covariates, fit.design.columns(fit.data.curves)])
    islands = ~w.any(axis=1, keepdims=True)
    assert islands.sum() > 3

    def columns(values):
        neighbours = np.where(islands, np.median(own, axis=0), w @ values)
        return np.column_stack([np.ones(160), values, neighbours])

    def regress(rho):
        return np.linalg.lstsq(columns(own), y - rho * w @ y)[:2]

    def deviance(rho):
        return 80 * np.log(regress(rho)[1][0]) - np.linalg.slogdet(np.eye(160) - rho * w)[1]

    rho = optimize.minimize_scalar(deviance, bounds=(-0.9, 0.9), options={"xatol": 1e-8}).x
    assert fit.estimate.rho == pytest.approx(rho, abs=1e-6)
    for rise in (0, 3):
        moved = columns(own + rise * np.eye(own.shape[1])[0])
        wanted = np.linalg.solve(np.eye(160) - rho * w, moved @ regress(rho)[0])
        predicted = fit.predict(fit.data.curves, fit.data.covariates + rise, weights)
        assert predicted.to_numpy() == pytest.approx(wanted, abs=1e-4)
