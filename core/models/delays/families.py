"""Counts and other outcomes: their working weights, and how unusual each value is."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from ...base.arrays import Floats, Mask

FULL_WEIGHT_TO, NO_WEIGHT_FROM, LEAST_WEIGHT = 3.0, 4.5, 1e-4
_LOG_LIMIT = 60.0
# Tail probabilities are slow, and a count with smaller residuals than this keeps its full weight.
_PLAINLY_USUAL = 2.5
# The middle 90% of a normal distribution has this share of its variance.
_UNTRIMMED, _UNTRIMMED_VARIANCE = 0.9, 0.623


def robust_weights(normal_scores: Floats) -> Floats:
    slope = NO_WEIGHT_FROM - FULL_WEIGHT_TO
    return np.clip((NO_WEIGHT_FROM - normal_scores) / slope, LEAST_WEIGHT, 1)


@dataclass(frozen=True, eq=False)
class NormalFamily:
    """Least squares. Arrays are by area and time, and `weights` are 0 where a cell is not used."""

    outcome: Floats
    weights: Floats
    spread: float = 0.0
    """What the robust method estimates: the residuals' scale, or k for counts."""

    def start(self) -> Floats:
        """A first linear predictor."""
        return self.outcome

    def mean(self, predictor: Floats) -> Floats:
        return predictor

    def working(self, mean: Floats) -> tuple[Floats, Floats]:
        """The working weights, and their products with the working residuals."""
        return self.weights, self.weights * (self.outcome - mean)

    def curvature(self, mean: Floats) -> Floats | float:
        """What a Newton step multiplies the working weights by."""
        return 1.0

    def loss(self, predictor: Floats, mean: Floats) -> float:
        return float(np.vdot(self.weights, (self.outcome - mean) ** 2))

    def reweighted(self, mean: Floats, used: Mask, n_parameters: int, trim: bool) -> Self:
        distances = np.abs(self.outcome - mean)
        typical = distances[used]
        # Cells that are fitted exactly, such as an area of zeros, say nothing of the scale.
        typical = typical[typical > 1e-7 * typical.mean()]
        if not len(typical):
            return self
        scale = float(np.median(typical) / special.ndtri(0.75))
        return replace(self, weights=used * robust_weights(distances / scale), spread=scale)


@dataclass(frozen=True, eq=False)
class CountFamily(NormalFamily):
    """The log link, and the working variance μ + kμ², where k is `spread`."""

    def start(self) -> Floats:
        totals = (self.weights * self.outcome).sum(axis=1, keepdims=True)
        means = (totals + 0.1) / (self.weights.sum(axis=1, keepdims=True) + 0.1)
        return np.log((self.outcome + means) / 2)

    def mean(self, predictor: Floats) -> Floats:
        return np.exp(predictor.clip(-_LOG_LIMIT, _LOG_LIMIT))

    def working(self, mean: Floats) -> tuple[Floats, Floats]:
        share = self.weights / (1 + self.spread * mean) if self.spread else self.weights
        return share * mean, share * (self.outcome - mean)

    def curvature(self, mean: Floats) -> Floats | float:
        # The floor keeps a step from overshooting where the mean is far above the count.
        k = self.spread
        return np.maximum((1 + k * self.outcome) / (1 + k * mean), 0.5) if k else 1.0

    def loss(self, predictor: Floats, mean: Floats) -> float:
        k, y = self.spread, self.outcome
        cumulant = (y + 1 / k) * np.log1p(k * mean) if k else mean
        return float(np.vdot(self.weights, cumulant - y * predictor.clip(max=_LOG_LIMIT)))

    def reweighted(self, mean: Floats, used: Mask, n_parameters: int, trim: bool) -> Self:
        """With `trim`, k ignores the largest residuals, which could otherwise hide each other."""
        y, mu, weights = self.outcome[used], mean[used], self.weights[used]
        squares, free_share = (y - mu) ** 2 / mu, 1 - n_parameters / len(y)
        if trim:
            sizes = squares / (1 + self.spread * mu)
            weights = (sizes <= np.quantile(sizes, _UNTRIMMED)).astype(float)
            free_share *= _UNTRIMMED_VARIANCE
        k = _pearson_k(weights * squares, mu, weights.sum() * free_share, self.spread)
        updated = np.zeros_like(mean)
        updated[used] = robust_weights(count_scores(y, mu, k))
        return replace(self, weights=updated, spread=k)


def _pearson_k(squares: Floats, mean: Floats, freedom: float, k: float) -> float:
    """The k ≥ 0 at which Σ squares / (1 + kμ) equals the degrees of freedom."""
    if freedom <= 0 or squares.sum() <= freedom:
        return 0.0
    for _ in range(100):
        shrink = 1 / (1 + k * mean)
        terms = squares * shrink
        statistic = terms.sum()
        # Newton's method on the reciprocal, which is nearly straight in k.
        step = statistic * (statistic / freedom - 1) / (terms @ (mean * shrink))
        k = max(k + step, k / 10)
        if abs(step) <= 1e-4 * k:
            break
    return float(k)


def count_scores(y: Floats, mean: Floats, k: float) -> Floats:
    """The normal score of each count's smaller tail, or 0 where that is plainly below 3."""
    k = max(k, 1e-10)
    size, scores = 1 / k, np.zeros(len(y))
    high = np.flatnonzero(y - mean > _PLAINLY_USUAL * np.sqrt(mean + k * mean**2))
    odds = k * mean[high]
    scores[high] = -special.ndtri(special.betainc(y[high], size, odds / (1 + odds)))
    # A zero has a chance of at least exp(−μ), so only a large mean can make a count too low.
    low = np.flatnonzero((y < mean) & (mean > 6))
    count, mu = y[low], mean[low]
    deviance = special.xlogy(count, count / mu) - (count + size) * np.log1p(
        (count - mu) / (mu + size)
    )
    low = low[2 * deviance > _PLAINLY_USUAL**2]
    scores[low] = -special.ndtri(special.betainc(size, y[low] + 1, 1 / (1 + k * mean[low])))
    return scores
