"""What a fit of counts gives."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from .likelihood import MAX_LOG_MEAN, check_expected
from .marginals import LogRiskMixture
from .predictive import count_quantiles

LIMITS = (0.025, 0.975)


class PosteriorSummary(NamedTuple):
    """A posterior median, standard deviation and central 95% interval."""

    estimate: float
    se: float
    low: float
    high: float


class Prediction(NamedTuple):
    """The mean count, and whole numbers between which it lies with a chance of at least 95%."""

    mean: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class CountPosterior:
    """Everything is averaged over σ and φ. Vectors have one value for each area, unless stated."""

    coefficients: Floats
    """Posterior means on the log scale: the k fixed columns', then the p smooth ones'."""
    covariance: Floats
    sigma: PosteriorSummary
    phi: PosteriorSummary
    """All zero without a spatial part."""
    risk: Floats
    """The median relative risk. `low` and `high` are its 95% limits."""
    low: Floats
    high: Floats
    effects: Floats
    """The mean of the log risk that the columns leave unexplained."""
    z: Floats
    """The normal score of each count, as the other areas predict it; NaN where it is unknown."""
    weights: Floats
    """From 0 to 1; all 1 unless the fit is robust."""
    problem: str
    """Empty, or a clause that says why these numbers cannot be trusted."""
    effect_variance: float
    """The variance of the random effect of an area about which nothing is known."""
    log_risks: LogRiskMixture

    def exceeds(self, threshold: float = 1.0) -> Floats:
        """The probability that each area's relative risk is above the threshold."""
        return self.log_risks.above(np.log(threshold) if threshold > 0 else -np.inf)

    def predict(self, columns: Floats, expected: Floats) -> Prediction:
        """Counts from m by k + p columns and m expected counts, the random effect being unknown.

        The limits allow for the coefficients' uncertainty, the random effect and Poisson noise.
        A row with a missing value gives NaN.
        """
        columns, expected = np.asarray(columns, dtype=float), np.asarray(expected, dtype=float)
        check_expected(expected)
        rows = np.isfinite(columns).all(axis=1)
        columns = columns[rows]
        centres = np.log(expected[rows]) + columns @ self.coefficients
        uncertainty = np.einsum("ij,ij->i", columns @ self.covariance, columns)
        spreads = np.sqrt(np.maximum(uncertainty, 0) + self.effect_variance)
        predictions = np.full((3, len(expected)), np.nan)
        predictions[0, rows] = np.exp(np.minimum(centres + self.effect_variance / 2, MAX_LOG_MEAN))
        predictions[1:, rows] = [count_quantiles(level, centres, spreads) for level in LIMITS]
        return Prediction(*predictions)
