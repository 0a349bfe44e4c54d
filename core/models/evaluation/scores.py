"""Trimmed errors."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...study import Study
from ..fitting import Fits

MEASURES = {
    "train": {"mse": "MSE", "r2": "R²", "corr2": "Corr²"},
    "test": {"mse": "MSPE", "r2": "R²p", "corr2": "Corr²p"},
}
BASELINE = "Same value everywhere"


@dataclass(frozen=True)
class Score:
    trim: float
    mse: float
    r2: float
    """1 − MSE / variance of the kept outcomes. Negative where the mean would do better."""
    corr2: float
    """The squared correlation of observed and predicted, which is blind to bias."""


def _kept_count(size: int, trim: float) -> int:
    # Rounding keeps 100 × 0.29 from counting as 28.
    return size - math.floor(round(size * trim, 8))


def trimmed_errors(
    observed: pd.Series, predicted: pd.Series, trims: Iterable[float]
) -> list[float]:
    """The MSE alone, for many trims."""
    errors = np.sort((observed - predicted.reindex(observed.index)).to_numpy(float) ** 2)
    return [float(errors[: _kept_count(len(errors), trim)].mean()) for trim in trims]


def trimmed_score(observed: pd.Series, predicted: pd.Series, trim: float) -> Score:
    """Scores without the floor(n · trim) largest squared errors. NaN where one is not defined."""
    y, guess = observed.to_numpy(float), predicted.reindex(observed.index).to_numpy(float)
    errors = (y - guess) ** 2
    kept = np.argsort(errors, kind="stable")[: _kept_count(len(y), trim)]
    y, guess, mse = y[kept], guess[kept], float(errors[kept].mean())
    varies = np.ptp(y) > 0
    r2 = 1 - mse / y.var() if varies else math.nan
    corr2 = np.corrcoef(y, guess)[0, 1] ** 2 if varies and np.ptp(guess) > 0 else math.nan
    return Score(trim, mse, float(r2), float(corr2))


def best_constant(observed: pd.Series, trim: float) -> float:
    """The one value with the least trimmed error: the mean of the closest-lying outcomes."""
    y, kept = np.sort(observed.to_numpy(float)), _kept_count(len(observed), trim)
    # Sums run outwards from the middle, so that no far outlier rounds the others away.
    middle = len(y) // 2
    powers = np.array([y - y[middle], (y - y[middle]) ** 2])
    below, above = powers[:, :middle][:, ::-1].cumsum(axis=1), powers[:, middle:].cumsum(axis=1)
    running = np.hstack([-below[:, ::-1], np.zeros((2, 1)), above])
    sums, squares = running[:, kept:] - running[:, :-kept]
    return float(y[middle] + sums[np.argmin(squares - sums**2 / kept)] / kept)


def with_baseline(table: pd.DataFrame, baseline: Callable[[float], pd.DataFrame]) -> pd.DataFrame:
    """`baseline` gives the row of a trim, which goes after the methods' rows."""
    return pd.concat(
        [part for trim, rows in table.groupby("trim") for part in (rows, baseline(trim))]
    )


def score_table(
    observed: pd.Series, predictions: Mapping[str, pd.Series], trims: Iterable[float], window: str
) -> pd.DataFrame:
    """A row per trim and method, with the measures named for the training or the test window."""
    rows = [
        {"method": name, **vars(trimmed_score(observed, predicted, trim))}
        for trim in sorted(set(trims))
        for name, predicted in predictions.items()
    ]
    return pd.DataFrame(rows).set_index(["trim", "method"]).rename(columns=MEASURES[window])


def window_scores(
    study: Study,
    fitted: Mapping[str, pd.Series],
    predicted: Mapping[str, pd.Series | None],
    trims: Collection[float],
) -> pd.DataFrame:
    """The training window's scores, beside the test window's where there is one."""
    table = score_table(study.train.outcome, fitted, trims, "train")
    if study.test is None:
        return table
    return table.join(score_table(study.test.outcome, predicted, trims, "test"))


def comparison_table(study: Study, fits: Fits, trims: Collection[float]) -> pd.DataFrame:
    """The methods' scores, and those of the best single value for the training window."""
    fitted = {name: model.fitted for name, model in fits.models.items()}
    predicted = {name: model.predicted for name, model in fits.models.items()}

    def baseline(trim: float) -> pd.DataFrame:
        same = {BASELINE: pd.Series(best_constant(study.train.outcome, trim), study.ids)}
        return window_scores(study, same, same, [trim])

    return with_baseline(window_scores(study, fitted, predicted, trims), baseline)
