"""The estimators of a design with a prior: FGP's, and RFGP's with its case weights."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Floats, Mask
from ...base.errors import CurveMapError
from ...base.progress import tick
from ...solvers import solver_for
from ..designs.extrapolation import Extrapolation
from ..designs.prior import Prior
from ..robust import smooth_weights, smooth_weights_variance
from ..uncertainty import IntervalSource, covariance_root
from .estimators import COLLAPSED, NO_ROOT, SCALE_COLLAPSES, Estimate, Regression
from .posterior import Mixture, Posterior
from .s_regression import s_regression
from .search import find_rho

POSTERIOR = IntervalSource(
    "posterior",
    "posterior under the smooth prior, which assumes normal errors of equal variance",
    True,
)
ROBUST_POSTERIOR = IntervalSource(
    "posterior", "posterior under the smooth prior, with outlying areas weighted down"
)
MAX_ROUNDS, PLAIN_ROUNDS, SETTLED = 150, 8, 2e-3
STEP = 1e-4
"""In ρ, for slopes and curvatures by differences."""


class _Columns:
    """[Z, y] less their medians, and what ρ multiplies. The fit is to `unlagged − ρ lagged`."""

    def __init__(self, regression: Regression, has_prior: Mask, prior: Prior) -> None:
        self.regression, self.has_prior, self.prior = regression, has_prior, prior
        weights, given = regression.weights, np.column_stack([regression.matrix, regression.y])
        self.centre = np.zeros(given.shape[1])
        # The intercept's column stays, and those under the prior are centred already.
        free = 1 + np.flatnonzero(np.append(~has_prior[1:], True))
        self.centre[free] = np.median(given[:, free], axis=0)
        self.unlagged, self.lagged = given - self.centre, regression.lagged[:, None]
        if regression.lagged_matrix is not None:
            self.lagged = np.column_stack([regression.lagged_matrix, self.lagged])
        # An island's neighbours count as typical, so that ρ is free of the outcome's zero.
        linked = np.zeros(len(given)) if weights is None else ~weights.islands
        self.lagged = self.lagged - np.outer(linked, self.centre[-self.lagged.shape[1] :])


class _Fit:
    """With given case weights. `nuisance` is a further column, which predictions leave out."""

    def __init__(
        self,
        columns: _Columns,
        weights: Floats,
        nuisance: Floats,
        *,
        ridge: float,
        first_rho: float,
    ) -> None:
        self.columns, self.weights, self.nuisance, self._ridge = columns, weights, nuisance, ridge
        weighted = np.column_stack([nuisance, columns.unlagged, columns.lagged])
        weighted *= np.sqrt(weights)[:, None]
        self._gram = weighted.T @ weighted
        self._solved: dict[float, Posterior] = {}
        self.rho, self.has_root = 0.0, True
        if (spatial := columns.regression.weights) is not None:
            self._solver = solver_for(spatial)
            self.rho, self.has_root = find_rho(self._slope, first_rho, self._solver, 1e-7)
        posterior, self.mixture = self._at(self.rho)
        slopes = np.append(-posterior.mean(self.mixture), 1.0)
        lagged = columns.lagged @ slopes[-columns.lagged.shape[1] :]
        self.residuals = slopes[0] * nuisance + columns.unlagged @ slopes[1:] - self.rho * lagged

    def _at(self, rho: float) -> tuple[Posterior, Mixture]:
        columns, width = self.columns, 1 + self.columns.unlagged.shape[1]
        with_lag = slice(width - columns.lagged.shape[1], width)
        rows = self._gram[:width].copy()
        rows[with_lag] -= rho * self._gram[width:]
        gram = rows[:, :width]
        gram[:, with_lag] -= rho * rows[:, width:]
        gram[0, 0] += self._ridge
        # Only in the error form do the columns change with ρ.
        key = 0.0 if columns.regression.lagged_matrix is None else rho
        if key not in self._solved:
            tick(0.1)
            has_prior = np.append(False, columns.has_prior)
            self._solved = {
                key: Posterior(gram[:-1, :-1], has_prior, columns.prior, self.weights.sum())
            }
        return self._solved[key], self._solved[key].given(gram[-1, :-1], gram[-1, -1])

    def _slope(self, rho: float) -> float:
        rise = self._at(rho + STEP)[1].evidence - self._at(rho - STEP)[1].evidence
        return rise / (2 * STEP) - self.weights.mean() * self._solver.trace(rho)

    def _uncentred(self, rho: float) -> tuple[Floats, Floats]:
        """θ for the columns as they were given, and the matrix that makes it from the centred θ."""
        posterior, mixture = self._at(rho)
        centre, is_error = self.columns.centre, self.columns.regression.lagged_matrix is not None
        back = np.eye(len(centre))[1:]
        back[0, 1:] -= centre[:-1]
        theta = back @ posterior.mean(mixture)
        theta[0] += centre[-1] * (1 if is_error else 1 - rho)
        return theta, back

    def estimate(self, kappa: float) -> Estimate:
        """`kappa` makes up for the weights, which trim the tails of normal errors too."""
        rho, (theta, back) = self.rho, self._uncentred(self.rho)
        root = np.zeros((2 + len(theta), 1 + len(theta)))
        root[2:, 1:] = covariance_root(back @ self._at(rho)[0].covariance(self.mixture) @ back.T)
        if self.columns.regression.weights is not None and self.has_root:
            sides = (rho - 10 * STEP, rho + 10 * STEP)
            bend = 2 * self.mixture.evidence - sum(self._at(side)[1].evidence for side in sides)
            spatial = self.weights.mean() * self._solver.trace_of_square(rho)
            curvature = bend / (10 * STEP) ** 2 + spatial
            low, high = (self._uncentred(side)[0] for side in sides)
            slopes = np.append([1, 0], (high - low) / (20 * STEP))
            root[:, 0] = slopes / np.sqrt(curvature if curvature > 0 else np.nan)
        sigma, failure = self.mixture.sigma / np.sqrt(kappa), "" if self.has_root else NO_ROOT
        return Estimate(
            theta,
            sigma,
            rho,
            self.residuals,
            failure,
            self.weights,
            root / kappa,
            island_lag=self.columns.centre[-1],
        )


def smooth_estimate(regression: Regression, has_prior: Mask, prior: Prior) -> Estimate:
    """`has_prior` marks the columns of Z that `prior` covers."""
    columns, size = _Columns(regression, has_prior, prior), len(regression.y)
    fit = _Fit(columns, weights=np.ones(size), nuisance=np.zeros(size), ridge=1.0, first_rho=0.0)
    return fit.estimate(kappa=1.0)


def robust_smooth_estimate(
    regression: Regression, has_prior: Mask, prior: Prior, scores: Floats
) -> Estimate:
    """`scores` are a few columns that stand in for those under the prior, at the start."""
    columns = _Columns(regression, has_prior, prior)
    spatial, kappa = regression.weights, smooth_weights_variance()
    y, start = (
        columns.unlagged[:, -1],
        np.column_stack([columns.unlagged[:, :-1][:, ~has_prior], scores]),
    )
    if spatial is not None and regression.lagged_matrix is not None:
        start = np.column_stack([start, spatial.lag(start[:, 1:])])
    residuals, sigma = s_regression(y, np.column_stack([start, columns.lagged[:, -1]]))
    if sigma <= COLLAPSED * y.std():
        raise CurveMapError(
            f"The fit fails because {SCALE_COLLAPSES}. Use larger areas or a longer window."
        )
    weights, rho, failure = smooth_weights(residuals / sigma), 0.0, "its weights did not settle"
    extrapolation = Extrapolation()
    for rounds in range(MAX_ROUNDS):
        # A misreported outcome does not spill over, yet it is in its neighbours' Wy.
        nuisance = 0 * y if spatial is None else spatial.lag((1 - weights) * residuals)
        # That column's coefficient lies between 0 and −ρ. A weak prior keeps it there as it fades.
        fit = _Fit(columns, weights, nuisance, ridge=sigma**2 / 4, first_rho=rho)
        moved = np.abs(fit.residuals - residuals) @ weights / weights.sum() / sigma
        residuals, sigma, rho = fit.residuals, fit.mixture.sigma / np.sqrt(kappa), fit.rho
        change = smooth_weights(residuals / sigma) - weights
        if max(np.abs(change).max(), moved) < SETTLED:
            failure = ""
            break
        # Redescending weights can creep or cycle.
        step = change if rounds < PLAIN_ROUNDS else extrapolation.step(weights, change)
        weights = np.clip(weights + step, 0, 1)
    estimate = fit.estimate(kappa)
    if fit.weights.mean() < 0.5:
        failure = "it sets more than half of the areas aside as outliers"
    return replace(estimate, failure=failure or estimate.failure)
