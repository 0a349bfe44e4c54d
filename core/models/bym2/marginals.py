"""Each area's log risk, with its own count's exact likelihood in place of the normal one."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.special import ndtr, ndtri, roots_hermitenorm

from ...base.arrays import Floats, Integers
from ...base.progress import tick
from .laplace import Moments
from .likelihood import Counts

NODES, NODE_WEIGHTS = roots_hermitenorm(20)
NODE_WEIGHTS /= NODE_WEIGHTS.sum()


@dataclass(frozen=True, eq=False)
class Marginals:
    means: Floats
    spreads: Floats
    skews: Floats
    log_correction: float
    """What Laplace's method missed of the log evidence. It matters where most counts are zero."""


def exact_marginals(counts: Counts, moments: Moments) -> Marginals:
    """By quadrature over the normal posterior, weighted by the ratio of the two likelihoods."""
    spreads, at = np.sqrt(moments.variances), moments.expansion
    values = moments.means + spreads * NODES[:, None]
    offsets = values - moments.mode
    normal = at.value + offsets * (at.slope + moments.shift - at.curvature * offsets / 2)
    logs = np.array([counts.expand(row).value for row in values]) - normal
    largest = logs.max(axis=0)
    shares = np.exp(logs - largest) * NODE_WEIGHTS[:, None]
    totals = shares.sum(axis=0)
    first, second, third = NODES ** np.arange(1, 4)[:, None] @ shares / totals
    variances = np.maximum(second - first**2, 1e-4)
    return Marginals(
        moments.means + spreads * first,
        spreads * np.sqrt(variances),
        (third - 3 * first * second + 2 * first**3) / variances**1.5,
        float((largest + np.log(totals)).sum() + moments.shift_evidence),
    )


class LogRiskMixture:
    """For each area, a weighted mixture of shifted lognormals with the marginals' moments."""

    def __init__(self, weights: Floats, marginals: list[Marginals]) -> None:
        self.weights = weights
        self.means = np.column_stack([each.means for each in marginals])
        self.spreads = np.column_stack([each.spreads for each in marginals])
        skews = np.column_stack([each.skews for each in marginals])
        # A lognormal's skewness is c³ + 3c, for c its coefficient of variation.
        variation = 2 * np.sinh(np.arcsinh(skews / 2) / 3)
        self._variation = np.where(np.abs(variation) < 1e-8, 1e-8, variation)
        self._shapes = np.sign(self._variation) * np.sqrt(np.log1p(self._variation**2))

    def _scores(self, values: Floats | float, rows: Integers | slice) -> Floats:
        scaled = self._variation[rows] * (values - self.means[rows]) / self.spreads[rows]
        with np.errstate(divide="ignore"):
            return np.log1p(np.maximum(scaled, -1)) / self._shapes[rows] + self._shapes[rows] / 2

    def above(self, value: float) -> Floats:
        return np.minimum(ndtr(-self._scores(value, slice(None))) @ self.weights, 1)

    def quantile(self, level: float) -> Floats:
        def excess(values: Floats, rows: Integers) -> Floats:
            tick(0.1)
            return ndtr(self._scores(values[:, None], rows)) @ self.weights - level

        scores = np.expm1(self._shapes * (ndtri(level) - self._shapes / 2)) / self._variation
        each = self.means + scores * self.spreads
        bracket = (each.min(axis=1) - 1e-6, each.max(axis=1) + 1e-6)
        rows = np.arange(len(each))
        return find_root(excess, bracket, args=(rows,), tolerances={"xatol": 1e-9}).x
