"""The coefficients' posterior for normal data, averaged over the smooth term's priors."""

import numpy as np

from ...base.arrays import Floats
from ..designs.prior import LOG_PRIOR, SIGNAL_TO_NOISE
from .columns import Columns


class CoefficientPosterior:
    """For the log likelihood `score · β − ½ βᵀ information β`, at any score.

    One eigendecomposition for each root serves every τ.
    """

    def __init__(self, information: Floats, columns: Columns) -> None:
        self.information = information
        k = self._fixed = columns.fixed
        root = np.linalg.cholesky(information[:k, :k])
        inverse = np.linalg.inv(root)
        self._fixed_covariance = inverse.T @ inverse
        self._log_volume = -float(np.log(root.diagonal()).sum())
        self._smooth = bool(columns.roots.size)
        if not self._smooth:
            return
        slopes = self._fixed_covariance @ information[:k, k:]
        # How all the coefficients move with the smooth ones.
        self._lift = np.vstack([-slopes, np.eye(slopes.shape[1])])
        remaining = information[k:, k:] - information[k:, :k] @ slopes
        values, vectors = np.linalg.eigh(columns.roots.mT @ remaining @ columns.roots)
        values = np.maximum(values, 0)[:, None, :]
        self._bases = columns.roots @ vectors
        # From here on the axes are the root, τ and the eigenvector.
        scales = SIGNAL_TO_NOISE[:, None] * columns.informative / values.sum(axis=2, keepdims=True)
        self._variances = scales / (1 + scales * values)
        self._log_weights = LOG_PRIOR - np.log1p(scales * values).sum(axis=2) / 2

    def _mixture(self, score: Floats) -> tuple[Floats, Floats, float]:
        """Each prior's weight and posterior mean in its own basis, and the log evidence."""
        rotated = (score @ self._lift @ self._bases)[:, None, :]
        means = self._variances * rotated
        logs = self._log_weights + (means * rotated).sum(axis=2) / 2
        weights = np.exp(logs - logs.max())
        return weights / weights.sum(), means, float(logs.max() + np.log(weights.sum()))

    def mean(self, score: Floats) -> Floats:
        mean = np.zeros(len(score))
        mean[: self._fixed] = self._fixed_covariance @ score[: self._fixed]
        if self._smooth:
            weights, means, _ = self._mixture(score)
            mean += self._lift @ (self._bases @ (weights[:, None, :] @ means).mT).sum(axis=0)[:, 0]
        return mean

    def covariance(self, score: Floats) -> Floats:
        covariance = np.zeros((len(score), len(score)))
        covariance[: self._fixed, : self._fixed] = self._fixed_covariance
        if self._smooth:
            weights, means, _ = self._mixture(score)
            within = (self._bases * (weights[:, None, :] @ self._variances)) @ self._bases.mT
            points = (means @ self._bases.mT).reshape(weights.size, -1)
            points -= weights.ravel() @ points
            smooth = within.sum(axis=0) + points.T * weights.ravel() @ points
            covariance += self._lift @ smooth @ self._lift.T
        return covariance

    def log_evidence(self, score: Floats) -> float:
        """The log of the likelihood's integral over the prior, up to a constant."""
        fixed = score[: self._fixed]
        evidence = self._log_volume + float(fixed @ self._fixed_covariance @ fixed) / 2
        return evidence + (self._mixture(score)[2] if self._smooth else 0.0)
