"""The posterior density of σ and φ, as a function of a point.

A point holds the normal quantiles of σ and φ in their priors. Its own prior is then standard
normal, so that even with few cases its posterior has short tails and needs few grid points.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from ...base.arrays import Floats
from ...base.progress import tick
from .columns import Columns
from .laplace import Conditional, Moments, Spatial, approach_mode, find_mode
from .likelihood import Counts
from .marginals import Marginals, exact_marginals
from .regression import CoefficientPosterior
from .spatial import NoSpatialCovariance, SpatialCovariance
from .structure import Structure

SIGMA_RATE = -np.log(0.01)
MANY_COLUMNS = 10
MAX_MODES = 30
MAX_SHIFTS = 10
SETTLED, UNSETTLED = 0.05, 0.3
"""What the coefficients may still move, in standard errors: the aim, and the most allowed."""


def sigma_of(points: Floats) -> Floats:
    return -log_ndtr(-points[..., 0]) / SIGMA_RATE


def phi_of(points: Floats) -> Floats:
    """Without a spatial part, a point has one coordinate."""
    return ndtr(points[..., 1]) if points.shape[-1] > 1 else np.zeros(points.shape[:-1])


class Mode(NamedTuple):
    """What one point leaves for the points near it to start from."""

    point: Floats
    log_risks: Floats
    coefficients: Floats
    regression: CoefficientPosterior


class CountModel:
    """The working state of one fit."""

    def __init__(self, counts: Counts, columns: Columns, structure: Structure | None) -> None:
        self.counts, self.columns = counts, columns
        self.dimensions = 1 if structure is None else 2
        self.extra_variances = np.zeros(len(counts))
        """What a robust fit adds to the variance of each area's own effect."""
        self.converged = True
        """Whether the estimates settled at the point last visited."""
        self._spatial: Spatial = (
            NoSpatialCovariance() if structure is None else SpatialCovariance(structure)
        )
        self._start = counts.rough_log_risks()
        self._modes: list[Mode] = []

    def first_point(self) -> Floats:
        spread = np.clip(self._start[self.counts.informative].std(), 0.05, 2)
        return np.array([-ndtri(np.exp(-SIGMA_RATE * 0.7 * spread)), 0.0])[: self.dimensions]

    def set_extra_variances(self, variances: Floats) -> None:
        self.extra_variances = variances
        self._start, self._modes = self._approximation.log_risks, []

    def log_density(self, point: Floats) -> float:
        sigma, phi = float(sigma_of(point)), float(phi_of(point))
        self._own_variance = sigma**2 * (1 - phi)
        own_variances = self._own_variance + self.extra_variances
        given = Conditional(self.counts, self.columns, self._spatial, sigma**2 * phi, own_variances)
        start = self._start
        if self._modes:
            nearest = min(self._modes, key=lambda mode: np.abs(mode.point - point).sum())
            start = nearest.log_risks
            if len(nearest.coefficients) > MANY_COLUMNS:
                start = approach_mode(given, start, nearest.coefficients, nearest.regression)
        approximation, self.converged = find_mode(given, start)
        self._approximation = approximation
        mode = Mode(
            point,
            approximation.log_risks,
            approximation.mode_coefficients(),
            approximation.regression,
        )
        self._modes = [*self._modes[1 - MAX_MODES :], mode]
        return approximation.log_evidence() - float(point @ point) / 2

    def moments(self) -> Moments:
        """At the point last visited."""
        return self._approximation.moments(self._own_variance)

    def corrected_moments(self) -> tuple[Moments, Marginals]:
        """The same, shifted until the means agree with those under the exact likelihoods.

        The first shift can overshoot by a standard error where many counts are intervals.
        """
        moments = self.moments()
        errors = np.sqrt(np.maximum(moments.covariance.diagonal(), np.finfo(float).tiny))
        marginals, shift, gap = self._next_shift(moments, errors)
        share = 1.0
        for _ in range(MAX_SHIFTS):
            if gap < SETTLED:
                break
            tried = moments.shift + share * (shift - moments.shift)
            trial = self._approximation.moments(self._own_variance, tried)
            shifted = self._next_shift(trial, errors)
            if shifted[2] < gap:
                moments, (marginals, shift, gap) = trial, shifted
            else:
                share /= 2
        self.converged &= gap < UNSETTLED
        return moments, marginals

    def _next_shift(self, moments: Moments, errors: Floats) -> tuple[Marginals, Floats, float]:
        """The exact marginals, the shift they call for, and how far it moves the coefficients."""
        tick()
        marginals = exact_marginals(self.counts, moments)
        shift = moments.shift + (marginals.means - moments.means) / moments.variances
        moved = self._approximation.coefficients(shift) - moments.coefficients
        return marginals, shift, float((np.abs(moved) / errors).max())
