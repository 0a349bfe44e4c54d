"""Trimmed errors."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Score:
    trim: float
    mse: float
    r2: float
    """1 − MSE / variance of the kept outcomes. Negative where the mean would do better."""
    corr2: float
    """The squared correlation of observed and predicted, which is blind to bias."""


def trimmed_score(observed: pd.Series, predicted: pd.Series, trim: float) -> Score:
    """Scores without the floor(n · trim) largest squared errors. NaN where one is not defined."""
    y, guess = observed.to_numpy(float), predicted.reindex(observed.index).to_numpy(float)
    errors = (y - guess) ** 2
    # Rounding keeps 100 × 0.29 from counting as 28.
    kept = np.argsort(errors, kind="stable")[: len(y) - math.floor(round(len(y) * trim, 8))]
    y, guess, mse = y[kept], guess[kept], float(errors[kept].mean())
    varies = np.ptp(y) > 0
    r2 = 1 - mse / y.var() if varies else math.nan
    corr2 = np.corrcoef(y, guess)[0, 1] ** 2 if varies and np.ptp(guess) > 0 else math.nan
    return Score(trim, mse, float(r2), float(corr2))
