"""Which areas a fit finds unusual, in outcome or in curve."""

import numpy as np
import pandas as pd

from .fit import Fit
from .robust import MAD_TO_SD, chi_square_cutoffs, huber_weights, lengths, median_or_mean

RESIDUAL_CUTOFF = 2.5
REGULAR, VERTICAL, GOOD_LEVERAGE, BAD_LEVERAGE = KINDS = (
    "Regular",
    "Vertical outlier",
    "Good leverage point",
    "Bad leverage point",
)


def distance_cutoff(fit: Fit) -> float:
    """The score distance that 97.5% of normal curves stay within."""
    return float(np.sqrt(chi_square_cutoffs(fit.components.count)[1]))


def outlier_table(fit: Fit) -> pd.DataFrame:
    """By id: the standardised innovation, score distance, weights and kind of each area."""
    residual = fit.estimate.innovations / fit.estimate.sigma
    scores = fit.design[:, fit.score_columns]
    if fit.method.robust:
        scores = scores - np.median(scores, axis=0)
        spreads = np.array([MAD_TO_SD * median_or_mean(np.abs(column)) for column in scores.T])
        weight = huber_weights(residual, fit.problem.settings.huber[0])
    else:
        spreads, weight = scores.std(axis=0), np.ones(len(residual))
    distance = lengths(scores / spreads)
    outlying = np.abs(residual) > RESIDUAL_CUTOFF
    kind = np.array(KINDS)[outlying + 2 * (distance > distance_cutoff(fit))]
    table = pd.DataFrame(
        {
            "residual": residual,
            "distance": distance,
            "weight": weight,
            "outlying": outlying,
            "kind": kind,
        },
        fit.problem.outcome.index,
    )
    if fit.components.case_weights is not None:
        table["component_weight"] = fit.components.case_weights
    return table


def outlying_ids(fit: Fit) -> list[str]:
    table = outlier_table(fit)
    return list(table.index[table["outlying"]])
