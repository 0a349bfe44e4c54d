"""Two estimators of y = ρWy + Zθ + ε: maximum likelihood, and the Huber M-estimator."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.cache import cached_property
from ...base.errors import CurveMapError
from ...solvers import solver_for
from ...weights.matrix import Weights
from ..robust import huber, huber_variance, huber_weights
from .search import find_rho

Constants = tuple[float, float, float]

EQUATION_TOLERANCE = 1e-6
SOLVED, FAR_FROM_ROOT = 1e-8, 0.1
MAX_STEPS = 500
# A scale this far below the outcome's spread is rounding error.
COLLAPSED = 1e-9


@dataclass(frozen=True, eq=False)
class Estimate:
    theta: Floats
    sigma: float
    rho: float
    innovations: Floats
    """(I − ρW)y − Zθ."""
    failure: str = ""
    """Why the estimate does not solve its equations; empty if it does."""
    area_weights: Floats | None = None
    root: Floats | None = None
    """Of the covariance of (ρ, σ, θ), where the estimator gives it on its way."""
    nuisance: Floats | None = None
    """A further column that was in the fit, and is not in θ."""
    island_lag: float = 0.0
    """What stands in for Wy in an area with no neighbours."""


@dataclass(frozen=True, eq=False)
class Regression:
    """y − ρWy on Z, or in the error form on Z − ρWZ. Without W, ρ is held at zero."""

    y: Floats
    matrix: Floats
    weights: Weights | None
    known_lag: Floats | None = None
    """Wy, where that is known already."""
    lagged_matrix: Floats | None = None
    """WZ, in the error form."""

    @cached_property
    def lagged(self) -> Floats:
        if self.known_lag is not None:
            return self.known_lag
        return np.zeros_like(self.y) if self.weights is None else self.weights.lag(self.y)

    @cached_property
    def _factors(self) -> Any:
        return np.linalg.qr(self.matrix)

    @property
    def frame(self) -> Any:
        """Orthonormal columns, in which every test of convergence is free of the units."""
        return self._factors.Q

    @property
    def triangle(self) -> Any:
        return self._factors.R

    def lagged_errors(self, theta: Floats) -> Floats:
        """What ρ multiplies: Wy, or in the error form W(y − Zθ)."""
        return self.lagged - (0 if self.lagged_matrix is None else self.lagged_matrix @ theta)

    def with_nuisance(self, column: Floats) -> "Regression":
        """The error form with a further column, which ρ does not filter."""
        assert self.lagged_matrix is not None
        lagged = np.column_stack([self.lagged_matrix, 0 * column])
        return replace(self, matrix=np.column_stack([self.matrix, column]), lagged_matrix=lagged)

    def filtered(self, rho: float) -> "Regression":
        """The error form at one ρ, as an ordinary regression. The other forms stay as they are."""
        if self.lagged_matrix is None:
            return self
        return Regression(self.y - rho * self.lagged, self.matrix - rho * self.lagged_matrix, None)

    def unexplained(self, values: Floats) -> Floats:
        return values - self.frame @ (values @ self.frame)

    def estimate(self, rho: float, innovations: Floats, sigma: float, failure: str) -> Estimate:
        explained = self.y - rho * self.lagged - innovations
        theta = np.linalg.solve(self.triangle, explained @ self.frame)
        return Estimate(theta, float(sigma), rho, innovations, failure)


SCALE_COLLAPSES = "its robust scale collapses to zero, as most areas are fitted exactly"
NO_ROOT = "its equation for ρ has no root within the bounds that W allows"


def check_not_exact(regression: Regression) -> None:
    if regression.unexplained(regression.y).std() <= COLLAPSED * regression.y.std():
        raise CurveMapError(
            "The curves and covariates reproduce the outcome exactly, so there is no error to "
            "model. Check that the outcome is not computed from them, or choose a smaller K."
        )


def check_identified(regression: Regression) -> None:
    """Raise if Wy says nothing about ρ."""
    outcome, lagged = (
        regression.unexplained(regression.y),
        regression.unexplained(regression.lagged),
    )
    if (outcome @ lagged) ** 2 >= (1 - 1e-12) * (outcome @ outcome) * (lagged @ lagged) > 0:
        raise CurveMapError(
            "The neighbours' mean follows exactly from each area's own outcome, as when every "
            "area neighbours all the others equally, so ρ cannot be estimated. Choose fewer "
            "neighbours or a narrower band."
        )


def maximum_likelihood(regression: Regression) -> Estimate:
    outcome, lagged = (
        regression.unexplained(regression.y),
        regression.unexplained(regression.lagged),
    )
    check_not_exact(regression)
    rho, has_root = 0.0, True
    if regression.weights is not None:
        solver = solver_for(regression.weights)

        def slope(rho: float) -> float:
            residuals = outcome - rho * lagged
            gain = float(residuals @ lagged) / float(residuals @ residuals)
            return len(outcome) * gain - solver.trace(rho)

        rho, has_root = find_rho(slope, 0.0, solver)
    innovations = outcome - rho * lagged
    sigma = np.sqrt(np.mean(innovations**2))
    return regression.estimate(rho, innovations, sigma, "" if has_root else NO_ROOT)


def huber_m(regression: Regression, constants: Constants) -> Estimate:
    """A bracketed root of the equation for ρ, with θ and σ solved for at each ρ."""
    start = maximum_likelihood(regression)
    profile = _Profile(regression, constants, start)
    rho, has_root = 0.0, True
    if regression.weights is not None:
        rho, has_root = find_rho(profile.rho_equation, start.rho, solver_for(regression.weights))
    innovations, sigma, settled = profile.at(rho)
    if sigma <= profile.least_sigma:
        failure = SCALE_COLLAPSES
    elif not has_root:
        failure = NO_ROOT
    elif not settled or abs(profile.rho_equation(rho)) > EQUATION_TOLERANCE:
        failure = "its three equations do not hold at the best values found"
    else:
        failure = ""
    return regression.estimate(rho, innovations, sigma, failure)


def centred_rho(regression: Regression, constants: Constants, estimate: Estimate) -> float | None:
    """The M-estimate of ρ for the outcome less its median; None where that hardly differs.

    With unequal constants for θ and ρ, the clipped errors in the equation for ρ do not sum to
    zero, so the outcome's level leaks into it.
    """
    level = np.median(regression.y)
    leak = level * huber(estimate.innovations / estimate.sigma, constants[2]).sum()
    if abs(leak) < 0.3 * np.linalg.norm(regression.unexplained(regression.lagged)):
        return None
    centred = huber_m(replace(regression, y=regression.y - level, known_lag=None), constants)
    return None if centred.failure else centred.rho


class _Profile:
    """θ and σ as functions of ρ. Each solution starts from the one before."""

    def __init__(self, regression: Regression, constants: Constants, start: Estimate) -> None:
        self.regression, self.constants = regression, constants
        self.least_sigma = COLLAPSED * start.sigma
        self._size = len(regression.y)
        self._sigma = self._first_sigma = start.sigma
        self._offset = np.zeros(regression.frame.shape[1])
        self._own = regression.unexplained(regression.y)
        self._lagged = regression.unexplained(regression.lagged)
        self._target = self._size * huber_variance(constants[1])
        self._rho_equations: dict[float, float] = {}

    def _equations(self, standardised: Floats) -> Floats:
        location, scale = (huber(standardised, c) for c in self.constants[:2])
        excess = (scale @ scale - self._target) / np.sqrt(self._size)
        return np.append(location @ self.regression.frame, excess)

    def at(self, rho: float) -> tuple[Floats, float, bool]:
        """The innovations, σ, and whether the equations for θ and σ hold."""
        frame, (first, second, _) = self.regression.frame, self.constants
        base = self._own - rho * self._lagged
        offset = self._offset
        sigma = self._sigma if self._sigma > self.least_sigma else self._first_sigma
        for _ in range(MAX_STEPS):
            standardised = (base - frame @ offset) / sigma
            equations = self._equations(standardised)
            misfit = np.linalg.norm(equations)
            if misfit < 1e-10 or sigma <= self.least_sigma:
                break
            # Newton's step is exact once the clipped areas are known; until then, reweight.
            columns = np.column_stack([frame, standardised])
            inner = 2 * standardised * (np.abs(standardised) < second) / np.sqrt(self._size)
            slopes = np.vstack([frame.T * (np.abs(standardised) < first), inner]) @ columns
            step = np.linalg.lstsq(slopes, equations)[0]
            trial = offset + sigma * step[:-1], sigma * (1 + step[-1])
            if step[-1] > -0.9 and (
                np.linalg.norm(self._equations((base - frame @ trial[0]) / trial[1])) < 0.7 * misfit
            ):
                offset, sigma = trial
            else:
                weighted = frame.T * huber_weights(standardised, first)
                offset = np.linalg.solve(weighted @ frame, weighted @ base)
                sigma *= np.sqrt(1 + equations[-1] * np.sqrt(self._size) / self._target)
        self._offset, self._sigma = offset, sigma
        return base - frame @ offset, sigma, bool(misfit < EQUATION_TOLERANCE)

    def rho_equation(self, rho: float) -> float:
        """The third equation, over the size of its terms."""
        weights, constant = self.regression.weights, self.constants[2]
        if weights is None:
            return 0.0
        if rho not in self._rho_equations:
            innovations, sigma, _ = self.at(rho)
            clipped = huber(innovations / sigma, constant)
            solver = solver_for(weights)
            expected = solver.trace(rho) * huber_variance(constant)
            is_near = any(abs(seen) < 1 for seen in self._rho_equations.values())
            for rough in (True, False) if solver.has_rough_answers and not is_near else (False,):
                # G Zθ = Wy − G ε, so one solve serves both terms.
                excess = solver.apply_multiplier(rho, innovations / sigma - clipped, rough=rough)
                pull = self.regression.lagged / sigma - excess
                size = np.linalg.norm(pull - pull.mean()) + abs(expected)
                value = float((clipped @ pull - expected) / (size or 1.0))
                if abs(value) > FAR_FROM_ROOT:
                    break
            # An exact zero ends the search, which spares it some last, idle steps.
            self._rho_equations[rho] = value if abs(value) > SOLVED else 0.0
        return self._rho_equations[rho]
