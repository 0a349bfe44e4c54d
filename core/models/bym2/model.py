"""The posterior density of σ and φ, as a function of a point (log σ, logit φ)."""

import numpy as np
from scipy.special import expit, log_expit

from ...base.arrays import Floats
from .columns import Columns
from .laplace import Moments, Spatial, find_mode
from .likelihood import Counts
from .spatial import NoSpatialCovariance, SpatialCovariance
from .structure import Structure

SIGMA_RATE = -np.log(0.01)


def sigma_of(points: Floats) -> Floats:
    return np.exp(points[..., 0])


def phi_of(points: Floats) -> Floats:
    """Without a spatial part, a point holds log σ alone."""
    return expit(points[..., 1]) if points.shape[-1] > 1 else np.zeros(points.shape[:-1])


class Model:
    """The working state of one fit."""

    def __init__(self, counts: Counts, columns: Columns, structure: Structure | None) -> None:
        self.counts, self.columns = counts, columns
        self.dimensions = 1 if structure is None else 2
        self.extra_variances = np.zeros(len(counts))
        """What a robust fit adds to the variance of each area's own effect."""
        self.converged = True
        """Whether the mode was reached at the point last visited."""
        self._spatial: Spatial = (
            NoSpatialCovariance() if structure is None else SpatialCovariance(structure)
        )
        self._start = counts.rough_log_risks()
        self._modes: list[tuple[Floats, Floats]] = []

    def first_point(self) -> Floats:
        spread = np.clip(self._start[self.counts.informative].std(), 0.05, 2)
        return np.array([np.log(0.7 * spread), 0.0])[: self.dimensions]

    def set_extra_variances(self, variances: Floats) -> None:
        self.extra_variances = variances
        self._start, self._modes = self._approximation.log_risks, []

    def log_density(self, point: Floats) -> float:
        sigma, phi = float(sigma_of(point)), float(phi_of(point))
        self._own_variance = sigma**2 * (1 - phi)
        nearest = min(self._modes, key=lambda mode: np.abs(mode[0] - point).sum(), default=None)
        self._approximation, self.converged = find_mode(
            self.counts,
            self.columns,
            self._spatial,
            sigma**2 * phi,
            self._own_variance + self.extra_variances,
            self._start if nearest is None else nearest[1],
        )
        self._modes.append((point, self._approximation.log_risks))
        prior = point[0] - SIGMA_RATE * sigma + (log_expit(point[1:]) + log_expit(-point[1:])).sum()
        return self._approximation.log_evidence() + float(prior)

    def moments(self) -> Moments:
        """At the point last visited."""
        return self._approximation.moments(self._own_variance)
