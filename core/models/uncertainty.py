"""Standard errors, intervals, bands and spatial effects."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..base.arrays import Floats
from ..base.threads import one_thread
from ..solvers import solver_for
from .fit import Fit
from .robust import huber, huber_variance

Z_95 = float(ndtri(0.975))
SIGMA, RHO = -2, -1
EFFECTS = ("Direct", "Indirect", "Total")


@dataclass(frozen=True, eq=False)
class Band:
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Standard errors of the rows of `scalar_estimates`, and a 95% band for each curve."""

    errors: Floats
    bands: tuple[Band, ...]
    source: Literal["information", "sandwich", "bootstrap"]

    @property
    def rho_se(self) -> float:
        return float(self.errors[0])


def scalar_names(fit: Fit) -> list[str]:
    return ["ρ", "Intercept", *(term.name for term in fit.problem.terms)]


def _scalar_map(fit: Fit) -> Floats:
    """From (θ, σ, ρ) to ρ, the intercept for uncentred curves, and the covariates' coefficients."""
    identity = np.eye(len(fit.estimate.theta) + 2)
    rows = identity[[RHO, *range(1 + len(fit.problem.terms))]]
    rows[1, fit.score_columns.start : SIGMA] = -fit.components.centre @ fit.components.rotation
    return rows


def _parameters(fit: Fit) -> Floats:
    return np.append(fit.estimate.theta, [fit.estimate.sigma, fit.estimate.rho])


def scalar_estimates(fit: Fit) -> Floats:
    return _scalar_map(fit) @ _parameters(fit)


def _errors(rows: Floats, covariance: Floats) -> Floats:
    variances = np.einsum("ij,jk,ik->i", rows, covariance, rows)
    return np.sqrt(np.where(variances >= 0, variances, np.nan))


def from_covariance(fit: Fit, covariance: Floats) -> Uncertainty:
    scores = slice(fit.score_columns.start, SIGMA)
    bands = []
    for beta, shapes in zip(fit.betas(), fit.component_shapes(), strict=True):
        reach = Z_95 * _errors(shapes, covariance[scores, scores])
        bands.append(Band(beta - reach, beta + reach))
    errors = _errors(_scalar_map(fit), covariance)
    return Uncertainty(errors, tuple(bands), "sandwich" if fit.method.robust else "information")


def coefficient_table(fit: Fit, uncertainty: Uncertainty) -> pd.DataFrame:
    estimates, reach = scalar_estimates(fit), Z_95 * uncertainty.errors
    low, high = estimates - reach, estimates + reach
    high[0] = np.minimum(high[0], 1.0)
    if low[0] < -1 and fit.problem.weights is not None:
        low[0] = max(low[0], solver_for(fit.problem.weights).lower_bound)
    columns = {"estimate": estimates, "se": uncertainty.errors, "low": low, "high": high}
    return pd.DataFrame({"term": scalar_names(fit), **columns})


@one_thread()
def covariance_of(fit: Fit) -> Floats:
    """Of (θ, σ, ρ), given the components. All NaN where the fit solves no equations."""
    size = len(fit.estimate.theta) + 2
    if fit.estimate.problem:
        return np.full((size, size), np.nan)
    # In an orthonormal frame and in units of σ, the matrices are well scaled for any data.
    frame, triangle = np.linalg.qr(fit.design)
    back = np.eye(size)
    back[:SIGMA, :SIGMA] = np.linalg.inv(triangle) * fit.estimate.sigma
    back[SIGMA, SIGMA] = fit.estimate.sigma
    try:
        if fit.method.robust:
            bread, meat = sandwich_parts(fit, frame)
            inverse = np.linalg.inv(bread)
            scaled = inverse @ meat @ inverse.T
        else:
            scaled = np.linalg.inv(_information(fit, frame))
    except np.linalg.LinAlgError:
        return np.full((size, size), np.nan)
    return back @ scaled @ back.T


def _spatial_terms(fit: Fit) -> tuple[Floats, float, float, float]:
    """G Zθ / σ, tr G, tr GG, and tr GG + tr GᵀG."""
    assert fit.problem.weights is not None
    solver, estimate = solver_for(fit.problem.weights), fit.estimate
    mean = solver.apply_multiplier(estimate.rho, fit.design @ estimate.theta / estimate.sigma)
    square = solver.trace_of_square(estimate.rho)
    return mean, solver.trace(estimate.rho), square, 2 * square + solver.asymmetry(estimate.rho)


def _information(fit: Fit, frame: Floats) -> Floats:
    mean, trace, _, quadratic = _spatial_terms(fit)
    information = np.eye(frame.shape[1] + 2)
    information[RHO, :SIGMA] = information[:SIGMA, RHO] = mean @ frame
    information[SIGMA, SIGMA] = 2 * len(frame)
    information[RHO, SIGMA] = information[SIGMA, RHO] = 2 * trace
    information[RHO, RHO] = mean @ mean + quadratic
    return information


def sandwich_parts(fit: Fit, frame: Floats) -> tuple[Floats, Floats]:
    """Minus the slope of the three robust equations, and their variance, both from the data.

    For normal errors the slope averages to the paper's matrix B. Taken from the data, it also
    knows that a clipped area, however large its leverage, carries no information.
    """
    assert fit.problem.weights is not None
    weights, estimate = fit.problem.weights, fit.estimate
    size, count = frame.shape
    errors = estimate.innovations / estimate.sigma
    first, second, third = (huber(errors, c) for c in fit.problem.settings.huber)
    free = [np.abs(errors) < c for c in fit.problem.settings.huber]
    mean, trace, square, quadratic = _spatial_terms(fit)
    forwards = solver_for(weights).apply_multiplier(estimate.rho, third)
    backwards = solver_for(weights).apply_multiplier(estimate.rho, third, transposed=True)
    spread = float(np.mean(third**2))

    error_slopes = np.column_stack([frame, errors, fit.problem.lagged / estimate.sigma])
    responses = [frame.T * free[0], 2 * second * free[1], (mean + forwards + backwards) * free[2]]
    bread = np.vstack(responses) @ error_slopes
    bread[RHO, :SIGMA] -= backwards @ frame
    bread[RHO, SIGMA] += mean @ third
    bread[RHO, RHO] += huber_variance(fit.problem.settings.huber[2]) * square
    bread[RHO, RHO] -= backwards @ (mean + forwards)

    # G's diagonal enters through its mean; its variation is of second order.
    diagonal = trace / size
    shares = np.column_stack(
        [
            frame * first[:, None],
            second**2 - np.mean(second**2),
            mean * third + diagonal * (third**2 - spread),
        ]
    )
    meat = shares.T @ shares
    meat[RHO, RHO] += spread**2 * (quadratic - 2 * size * diagonal**2)
    return bread, meat * size / (size - count - 1)


def effect_table(fit: Fit, covariance: Floats, curve_names: list[str]) -> pd.DataFrame:
    """Effects of one unit more of each curve throughout the window, and of each covariate."""
    blocks = fit.problem.coordinates.blocks()
    rows = np.zeros((len(blocks), len(covariance)))
    for row, (basis, block) in zip(rows, blocks, strict=True):
        row[fit.score_columns.start : SIGMA] = basis.integrals @ fit.components.rotation[block]
    names = [f"{name}, one more throughout" for name in curve_names] + scalar_names(fit)[2:]
    factors, slopes = fit.multipliers
    records = []
    for name, row in zip(names, np.vstack([rows, _scalar_map(fit)[2:]]), strict=True):
        coefficient = row @ _parameters(fit)
        gradients = np.outer(factors, row)
        gradients[:, RHO] = coefficient * slopes
        errors = _errors(gradients, covariance)
        for kind, factor, se in zip(EFFECTS, factors, errors, strict=True):
            value = coefficient * factor
            records.append((name, kind, value, se, value - Z_95 * se, value + Z_95 * se))
    return pd.DataFrame(records, columns=["term", "effect", "estimate", "se", "low", "high"])
