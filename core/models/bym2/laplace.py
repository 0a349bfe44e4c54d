"""The posterior of the coefficients and log risks at one σ and φ."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.cache import cached_property
from ...base.progress import tick
from .columns import Columns
from .likelihood import Counts, Expansion
from .regression import CoefficientPosterior
from .spatial import NoSpatialCovariance, SpatialCovariance

Spatial = SpatialCovariance | NoSpatialCovariance
MAX_FACTORISATIONS = 60
MAX_STEP = 2.0
SMALL_STEP = 0.4


@dataclass(frozen=True, eq=False)
class Moments:
    coefficients: Floats
    covariance: Floats
    means: Floats
    """Of each area's log risk."""
    variances: Floats
    left_out_means: Floats
    """Of each area's log risk, given the other areas' counts alone."""
    left_out_variances: Floats
    mode: Floats
    expansion: Expansion
    """Of the log likelihood at the mode."""
    shift: Floats
    """What was added to its slope, to move the mode to the mean."""
    shift_evidence: float
    """What that adds to the log evidence."""


class Conditional(NamedTuple):
    """The model at one σ and φ."""

    counts: Counts
    columns: Columns
    spatial: Spatial
    spatial_variance: float
    own_variances: Floats


class Approximation:
    """The normal model that has the counts' slope and curvature at `log_risks`.

    Each area's own effect is merged into its working variance, which leaves the shared part
    Xβ + σ√φ u. It holds until `spatial` is next updated.
    """

    def __init__(self, given: Conditional, log_risks: Floats) -> None:
        counts, columns, spatial, spatial_variance, own_variances = given
        self.log_risks = log_risks
        self.expansion = counts.expand(log_risks)
        self._counts, self._spatial = counts, spatial
        self._spatial_variance, self._own_variances = spatial_variance, own_variances
        # The share of a change in the shared part that reaches the log risk.
        self._passed = 1 / (1 + self.expansion.curvature * own_variances)
        self._precisions = self.expansion.curvature * self._passed
        spatial.update(spatial_variance * self._precisions)
        weighted = columns.values.T * self._precisions
        # How the shared part moves with each coefficient, once u has adjusted.
        self._responses = spatial.times(weighted)
        self._responses *= -spatial_variance
        self._responses += columns.values.T
        information = weighted @ self._responses.T
        self.regression = CoefficientPosterior((information + information.T) / 2, columns)
        self._data = self.expansion.slope + self.expansion.curvature * log_risks

    def _score(self, data: Floats) -> Floats:
        return self._responses @ (self._passed * data)

    def _shared(self, data: Floats, coefficients: Floats) -> Floats:
        spatial = self._spatial_variance * self._spatial.times(self._passed * data)
        return coefficients @ self._responses + spatial

    def _with_own(self, data: Floats, shared: Floats) -> Floats:
        return self._passed * (shared + self._own_variances * data)

    def step(self, log_risks: Floats | None = None) -> Floats:
        """Newton's step; or one from other log risks nearby, with the same curvature."""
        data = self._data
        if log_risks is None:
            log_risks = self.log_risks
        else:
            data = self._counts.expand(log_risks).slope + self.expansion.curvature * log_risks
        shared = self._shared(data, self.regression.mean(self._score(data)))
        return (self._with_own(data, shared) - log_risks) * self._counts.informative

    def log_evidence(self) -> float:
        """The log probability of the counts at this σ and φ, up to a constant."""
        slope, at, passed = self.expansion.slope, self.log_risks, self._passed
        direct = passed * slope * (self._own_variances * slope - 2 * at) - self._precisions * at**2
        data = passed * self._data
        spatial = self._spatial_variance * data @ self._spatial.times(data)
        twice = (direct + np.log(passed)).sum() + spatial + self._spatial.log_determinant()
        regression = self.regression.log_evidence(self._score(self._data))
        return float(self.expansion.value.sum() + twice / 2 + regression)

    @cached_property
    def _uncertainty(self) -> tuple[Floats, Floats]:
        """The coefficients' covariance, and the variance of each area's shared part."""
        covariance = self.regression.covariance(self._score(self._data))
        through = np.einsum("ij,ij->j", covariance @ self._responses, self._responses)
        return covariance, through + self._spatial_variance * self._spatial.variances()

    def mode_coefficients(self) -> Floats:
        return self.regression.mean(self._score(self._data))

    def coefficients(self, shift: Floats) -> Floats:
        """Their means, when `shift` is added to the slope of each area's log likelihood."""
        return self.mode_coefficients() + self._uncertainty[0] @ self._score(shift)

    def moments(self, model_variance: float, shift: Floats | None = None) -> Moments:
        """`model_variance` is that of an area's own effect, before any robust increase."""
        covariance, shared_variances = self._uncertainty
        variances = self._passed * (self._passed * shared_variances + self._own_variances)
        if shift is None:
            # The likelihood is skewed, so the mean lies off the mode by about ½ V (third ∘ diag V).
            shift = self.expansion.third * variances / 2
        coefficients = self.coefficients(shift)
        data = self._data + shift
        shared = self._shared(data, coefficients)

        # An area that alone sets a coefficient cannot be predicted from the others.
        unexplained = 1 - self._precisions * shared_variances
        left_out = shared_variances / np.maximum(unexplained, 1e-9)
        pull = (self._passed * data - self._precisions * shared) * (unexplained > 1e-9)
        means = self._with_own(data, shared)
        return Moments(
            coefficients,
            covariance,
            means,
            variances,
            shared - left_out * pull,
            left_out + model_variance,
            self.log_risks,
            self.expansion,
            shift,
            float(shift @ (means - self.log_risks + self.step())) / 2,
        )


def approach_mode(
    given: Conditional, log_risks: Floats, coefficients: Floats, regression: CoefficientPosterior
) -> Floats:
    """Log risks nearer the mode, from the coefficients and regression of a nearby σ and φ.

    Newton's step needs a sparse solution for every column. These steps need two each.
    """
    counts, columns, spatial, spatial_variance, own_variances = given
    curvature = counts.expand(log_risks).curvature
    passed = 1 / (1 + curvature * own_variances)
    precisions, size = passed * curvature, 1.0
    spatial.update(spatial_variance * precisions)

    def shared_part(data: Floats, coefficients: Floats) -> Floats:
        linear = columns.values @ coefficients
        return linear + spatial_variance * spatial.times(passed * data - precisions * linear)

    while size > 5e-4:
        data = counts.expand(log_risks).slope + curvature * log_risks
        slope = (passed * data - precisions * shared_part(data, coefficients)) @ columns.values
        coefficients = regression.mean(slope + regression.information @ coefficients)
        target = passed * (shared_part(data, coefficients) + own_variances * data)
        step = (target - log_risks) * counts.informative
        if not np.abs(step).max() < 0.8 * size:
            break
        log_risks, size = log_risks + step, np.abs(step).max()
    return log_risks


def find_mode(given: Conditional, log_risks: Floats) -> tuple[Approximation, bool]:
    """The approximation at the mode, starting from `log_risks`, and whether that was reached."""
    limits, previous = np.full(len(log_risks), MAX_STEP), np.zeros(len(log_risks))
    # `approach_mode` gets no nearer than this with a smooth term, whose prior it takes as it was.
    tolerance = 0.01 if given.columns.roots.size else 0.003
    for done in range(MAX_FACTORISATIONS):
        tick()
        mode = Approximation(given, log_risks)
        step = mode.step()
        size = np.abs(step).max()
        # The evidence is out by less than half the weighted sum of the steps that remain.
        exposure = mode.expansion.curvature * (given.spatial_variance + given.own_variances)
        if size < tolerance and abs(step @ (exposure / (1 + exposure) ** 2)) < 0.01:
            return mode, True
        if done > 10:
            # An interval's likelihood is nearly straight on both sides, where steps can cycle.
            limits = np.where(step * previous < 0, limits / 2, np.minimum(limits * 1.2, MAX_STEP))
        log_risks, previous = log_risks + np.clip(step, -limits, limits), step
        # Near the mode, more steps with the same factors cost far less than new factors.
        while 3e-4 < size < SMALL_STEP:
            step = mode.step(log_risks)
            if not np.abs(step).max() < 0.7 * size:
                break
            log_risks, size = log_risks + step, np.abs(step).max()
    return mode, False
