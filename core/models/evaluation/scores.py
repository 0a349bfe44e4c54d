"""Trimmed errors."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy.special import kl_div

from ...base.errors import CurveMapError
from ...study import Study
from ...study.observed import Measured, kept_count
from ..fitting import Fits

MEASURES = {
    "train": {"mse": "MSE", "r2": "R²", "corr2": "Corr²", "deviance": "Deviance"},
    "test": {"mse": "MSPE", "r2": "R²p", "corr2": "Corr²p", "deviance": "Deviance p"},
}
BASELINE = "Same value everywhere"
Prediction: TypeAlias = pd.Series | Callable[[float], pd.Series]
"""By id; or, where it depends on the trim, a function of that."""


@dataclass(frozen=True)
class Score:
    trim: float
    mse: float
    r2: float
    """1 − MSE / variance of the kept outcomes. Negative where the mean would do better."""
    corr2: float
    """The squared correlation of observed and predicted, which is blind to bias."""


def trimmed_errors(
    observed: pd.Series, predicted: pd.Series, trims: Iterable[float]
) -> list[float]:
    """The MSE alone, for many trims."""
    errors = np.sort((observed - predicted.reindex(observed.index)).to_numpy(float) ** 2)
    return [float(errors[: kept_count(len(errors), trim)].mean()) for trim in trims]


def trimmed_score(observed: pd.Series, predicted: pd.Series, trim: float) -> Score:
    """Scores without the floor(n · trim) largest squared errors. NaN where one is not defined."""
    y, guess = observed.to_numpy(float), predicted.reindex(observed.index).to_numpy(float)
    errors = (y - guess) ** 2
    kept = np.argsort(errors, kind="stable")[: kept_count(len(y), trim)]
    y, guess, mse = y[kept], guess[kept], float(errors[kept].mean())
    varies = np.ptp(y) > 0
    r2 = 1 - mse / y.var() if varies else math.nan
    both_vary = varies and np.ptp(guess) > 1e-12 * np.abs(guess).max()
    corr2 = np.corrcoef(y, guess)[0, 1] ** 2 if both_vary else math.nan
    return Score(trim, mse, float(r2), float(corr2))


def with_baseline(table: pd.DataFrame, baseline: Callable[[float], pd.DataFrame]) -> pd.DataFrame:
    """`baseline` gives the row of a trim, which goes after the methods' rows."""
    return pd.concat(
        [part for trim, rows in table.groupby("trim") for part in (rows, baseline(trim))]
    )


def area_losses(observed: Measured, predictions: Mapping[str, pd.Series]) -> pd.DataFrame:
    """By id and method, what methods are ranked by: the squared error or the Poisson deviance.

    Squared errors of rates are mostly the smallest areas' noise, which the deviance allows for.
    """
    values, exposure = observed.values, observed.exposure
    predicted = pd.DataFrame(predictions).reindex(values.index)
    if exposure is None:
        return predicted.sub(values, axis=0) ** 2
    counts = observed.outcome[values.index].to_numpy(float)[:, None]
    deviances = 2 * kl_div(counts, predicted.mul(exposure[values.index], axis=0).to_numpy())
    return pd.DataFrame(deviances, values.index, predicted.columns)


def score_table(
    observed: Measured, predictions: Mapping[str, Prediction], trims: Iterable[float], window: str
) -> pd.DataFrame:
    """A row per trim and method, with the measures named for the training or the test window."""
    values, exposure, rows = observed.values, observed.exposure, []
    if values.empty:
        raise CurveMapError(
            "Every count in a window is suppressed or unknown, so predictions cannot be scored. "
            "Choose a longer window, or no test window."
        )
    for trim in sorted(set(trims)):
        for name, given in predictions.items():
            predicted = given(trim) if callable(given) else given
            rows.append({"method": name, **vars(trimmed_score(values, predicted, trim))})
            if exposure is not None:
                deviances = np.sort(area_losses(observed, {name: predicted})[name])
                rows[-1]["deviance"] = float(deviances[: kept_count(len(values), trim)].mean())
    return pd.DataFrame(rows).set_index(["trim", "method"]).rename(columns=MEASURES[window])


def window_scores(
    study: Study,
    fitted: Mapping[str, Prediction],
    predicted: Mapping[str, Prediction | None],
    trims: Collection[float],
) -> pd.DataFrame:
    """The training window's scores, beside the test window's where there is one."""
    windows = zip(
        [period.observed for period in study.periods], (fitted, predicted), MEASURES, strict=False
    )
    return pd.concat(
        [score_table(one, values, trims, window) for one, values, window in windows], axis=1
    )


def same_value(study: Study, trim: float) -> list[pd.Series]:
    """For each window, as a prediction: the best single value for the training window."""
    value = pd.Series(study.train.observed.best_constant(trim), study.ids)
    return [period.observed.on_scale(value) for period in study.periods]


def comparison_table(study: Study, fits: Fits, trims: Collection[float]) -> pd.DataFrame:
    """The methods' scores, and those of the `same_value` everywhere."""

    def baseline(window: int) -> dict[str, Prediction]:
        return {BASELINE: lambda trim: same_value(study, trim)[window]}

    fitted = {name: model.fitted for name, model in fits.models.items()}
    predicted = {name: model.predicted for name, model in fits.models.items()}
    return window_scores(study, fitted | baseline(0), predicted | baseline(-1), trims)
