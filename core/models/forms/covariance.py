"""The covariance of the likelihood's and the M-estimator's estimates, given the design."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...solvers import solver_for
from ..robust import huber, huber_variance
from ..uncertainty import IntervalSource, covariance_root
from .estimators import Constants, Estimate, Regression

SIGMA, RHO = -2, -1
INFORMATION = IntervalSource(
    "information",
    "information matrix, which assumes normal errors of equal variance and takes the components "
    "as given",
    assumes_normal=True,
)
SANDWICH = IntervalSource(
    "sandwich", "sandwich formula, which allows heavy tails and takes the components as given"
)


def root(regression: Regression, estimate: Estimate, constants: Constants | None) -> Floats:
    """A root of the covariance of (ρ, σ, θ). With Huber `constants`, it is the sandwich's."""
    size = len(estimate.theta) + 2
    if not estimate.failure:
        if estimate.root is not None:
            return estimate.root
        if estimate.nuisance is not None:
            wider = replace(estimate, theta=np.append(estimate.theta, 0), nuisance=None)
            return root(regression.with_nuisance(estimate.nuisance), wider, constants)[:-1]
        plain = regression.filtered(estimate.rho)
        # In an orthonormal frame and in units of σ, the matrices are well scaled for any data.
        back = np.zeros((size, size))
        back[0, RHO], back[1, SIGMA] = 1, estimate.sigma
        with suppress(np.linalg.LinAlgError):
            back[2:, :SIGMA] = np.linalg.inv(plain.triangle) * estimate.sigma
            if constants is None:
                information = _information(regression, estimate, plain.frame)
                return back @ covariance_root(np.linalg.inv(information))
            bread, meat = sandwich_parts(regression, estimate, constants, plain.frame)
            return back @ np.linalg.solve(bread, covariance_root(meat))
    return np.full((size, size), np.nan)


def _spatial_terms(
    regression: Regression, estimate: Estimate
) -> tuple[Floats, float, float, float]:
    """G Zθ / σ (zero in the error form), tr G, tr GG, and tr GG + tr GᵀG."""
    assert regression.weights is not None
    solver = solver_for(regression.weights)
    mean = np.zeros(len(regression.y))
    if regression.lagged_matrix is None:
        explained = regression.matrix @ estimate.theta / estimate.sigma
        mean = solver.apply_multiplier(estimate.rho, explained)
    square = solver.trace_of_square(estimate.rho)
    return mean, solver.trace(estimate.rho), square, 2 * square + solver.asymmetry(estimate.rho)


def _information(regression: Regression, estimate: Estimate, frame: Floats) -> Floats:
    mean, trace, _, quadratic = _spatial_terms(regression, estimate)
    information = np.eye(frame.shape[1] + 2)
    information[RHO, :SIGMA] = information[:SIGMA, RHO] = mean @ frame
    information[SIGMA, SIGMA] = 2 * len(frame)
    information[RHO, SIGMA] = information[SIGMA, RHO] = 2 * trace
    information[RHO, RHO] = mean @ mean + quadratic
    return information


def sandwich_parts(
    regression: Regression, estimate: Estimate, constants: Constants, frame: Floats
) -> tuple[Floats, Floats]:
    """Minus the slope of the three robust equations, and their variance, both from the data.

    For normal errors the slope averages to the paper's matrix B. Taken from the data, it also
    knows that a clipped area, however large its leverage, carries no information.
    """
    assert regression.weights is not None
    solver = solver_for(regression.weights)
    size, count = frame.shape
    errors = estimate.innovations / estimate.sigma
    first, second, third = (huber(errors, c) for c in constants)
    free = [np.abs(errors) < c for c in constants]
    if is_error := regression.lagged_matrix is not None:
        third = third - third.mean()
    mean, trace, square, quadratic = _spatial_terms(regression, estimate)
    forwards = solver.apply_multiplier(estimate.rho, third)
    backwards = solver.apply_multiplier(estimate.rho, third, transposed=True)
    spread = float(np.mean(third**2))

    # G's diagonal enters through its mean; its variation is of second order.
    diagonal = trace / size
    # The error form's equation for ρ takes the clipped errors' variance from the data.
    pull = mean + forwards + backwards - (2 * diagonal * third if is_error else 0)
    error_slopes = np.column_stack(
        [frame, errors, regression.lagged_errors(estimate.theta) / estimate.sigma]
    )
    bread = np.vstack([frame.T * free[0], 2 * second * free[1], pull * free[2]]) @ error_slopes
    bread[RHO, :SIGMA] -= 0 if is_error else backwards @ frame
    bread[RHO, SIGMA] += mean @ third
    bread[RHO, RHO] += (spread if is_error else huber_variance(constants[2])) * square
    bread[RHO, RHO] -= backwards @ (mean + forwards)

    per_area = mean * third + (0 if is_error else diagonal) * (third**2 - spread)
    shares = np.column_stack([frame * first[:, None], second**2 - np.mean(second**2), per_area])
    meat = shares.T @ shares
    meat[RHO, RHO] += spread**2 * (quadratic - 2 * size * diagonal**2)
    return bread, meat * size / (size - count - 1)
