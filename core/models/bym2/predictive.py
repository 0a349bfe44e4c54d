"""The distribution of a Poisson count whose log mean is normal."""

import numpy as np
from scipy.special import digamma, gammainc, gammaincc, ndtr, ndtri, roots_hermitenorm, softmax

from ...base.arrays import Floats
from ...base.progress import tick
from .likelihood import MAX_LOG_MEAN

NODES, NODE_WEIGHTS = roots_hermitenorm(24)
NODE_WEIGHTS /= NODE_WEIGHTS.sum()
MAX_SCORE = 37.0


def tail(counts: Floats, centres: Floats, spreads: Floats, above: bool = False) -> Floats:
    """P(Y ≤ count), or P(Y > count), where the log mean has that centre and standard deviation.

    Y ≤ count when a gamma variable of shape count + 1 exceeds the mean. Quadrature is accurate
    over the narrower of the two variables, with the other integrated exactly.
    """
    chances = ((counts < 0) == above).astype(float)
    shapes = counts + 1
    inside = np.isfinite(counts) & (counts >= 0)
    narrow = spreads < 1 / np.sqrt(np.maximum(shapes, 1))

    rows = inside & narrow
    means = np.exp(np.minimum(centres[rows, None] + spreads[rows, None] * NODES, MAX_LOG_MEAN))
    chances[rows] = (gammainc if above else gammaincc)(shapes[rows, None], means) @ NODE_WEIGHTS

    rows = inside & ~narrow
    shape = shapes[rows, None]
    logs = digamma(shape) - np.log(shape) + NODES / np.sqrt(shape)
    densities = shape * (logs - np.expm1(logs)) + NODES**2 / 2 + np.log(NODE_WEIGHTS)
    scores = (logs + np.log(shape) - centres[rows, None]) / spreads[rows, None]
    chances[rows] = (softmax(densities, axis=1) * ndtr(-scores if above else scores)).sum(axis=1)
    return chances


def normal_scores(low: Floats, high: Floats, centres: Floats, spreads: Floats) -> Floats:
    """The normal quantile of the mid-p of each count, or of its interval."""
    below = (tail(low - 1, centres, spreads) + tail(high, centres, spreads)) / 2
    scores = ndtri(np.minimum(below, 1))
    # Far up, the chance below rounds to 1.
    rows = below > 0.99
    ends = [tail(end[rows], centres[rows], spreads[rows], above=True) for end in (low - 1, high)]
    scores[rows] = -ndtri((ends[0] + ends[1]) / 2)
    return np.clip(scores, -MAX_SCORE, MAX_SCORE)


def count_quantiles(level: float, centres: Floats, spreads: Floats) -> Floats:
    """The least count with P(Y ≤ count) ≥ level, for levels from 0.01 to 0.99."""
    least, most = (np.exp(np.minimum(centres + z * spreads, MAX_LOG_MEAN)) for z in (-3, 3))
    short = np.floor(np.maximum(least - 4 * np.sqrt(least), 0)) - 1
    enough = np.ceil(most + 4 * np.sqrt(most) + 4)
    while len(rows := np.flatnonzero(enough - short > np.maximum(1, 1e-12 * enough))):
        tick(0.1)
        middle = np.floor(np.sqrt((short[rows] + 2) * (enough[rows] + 2))) - 2
        middle = np.clip(middle, short[rows] + 1, enough[rows] - 1)
        reached = tail(middle, centres[rows], spreads[rows]) >= level
        enough[rows[reached]], short[rows[~reached]] = middle[reached], middle[~reached]
    return enough
