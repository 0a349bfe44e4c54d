"""Robust weights, from how well the other areas predict each count."""

import numpy as np

from ...base.arrays import Floats
from ..robust import MAD_TO_SD, smooth_weights
from .likelihood import Counts
from .model import CountModel
from .peak import Peak, find_peak
from .predictive import normal_scores

MAX_EXTRA_VARIANCE = 100.0
MAX_ROUNDS = 60
SETTLED = 0.01


def left_out_scores(counts: Counts, means: Floats, variances: Floats) -> Floats:
    """z of each count, from the left-out moments of its log risk. It is 0 for an unknown count."""
    return normal_scores(counts.low, counts.high, means + counts.log_expected, np.sqrt(variances))


def settle_weights(model: CountModel, peak: Peak) -> tuple[Floats, Peak, bool]:
    """Reweight the model, last evaluated at `peak`. Gives the weights, peak and whether settled."""
    counts = model.counts
    weights, damping, previous = np.ones(len(counts)), np.ones(len(counts)), np.zeros(len(counts))
    moved = 0.0
    for done in range(MAX_ROUNDS):
        moments = model.moments()
        scores = left_out_scores(counts, moments.left_out_means, moments.left_out_variances)
        if not done:
            # Many faulty counts inflate σ and hide each other, but leave the others' z too small.
            scores /= np.clip(MAD_TO_SD * np.median(np.abs(scores[counts.informative])), 0.5, 1)
        change = smooth_weights(scores) - weights
        settled = np.abs(change).max() < SETTLED
        if settled and not moved:
            return weights, peak, True
        if done > 2:
            # Neighbours can take turns at being the outlier.
            damping = np.where(change * previous < 0, damping / 2, np.minimum(1.5 * damping, 1))
        weights, previous = weights + damping * change, change
        extra = (1 - weights) / np.maximum(weights, 1e-12) * moments.left_out_variances
        model.set_extra_variances(np.minimum(extra, MAX_EXTRA_VARIANCE))
        # σ and φ are costly to find, and small changes of weight hardly move them.
        moved += np.abs(damping * change).sum()
        if settled or moved > 0.03 * np.sqrt(len(counts)):
            peak = find_peak(model.log_density, peak, steps=3)
            moved = 0.0
        else:
            model.log_density(peak.point)
    return weights, peak, False
