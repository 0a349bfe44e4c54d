"""The table of trimmed errors, and what it says in words."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np
import pandas as pd

from ..base.text import format_number, join_words
from ..models.evaluation.scores import trimmed_score
from ..models.fit import METHODS
from ..models.results import Fits
from ..study import Study

MEASURES = {
    "train": {"mse": "MSE", "r2": "R²", "corr2": "Corr²"},
    "test": {"mse": "MSPE", "r2": "R²p", "corr2": "Corr²p"},
}
ERRORS = ("MSE", "MSPE")
# Errors this close are a tie for any practical purpose.
TIE = 0.02


def percent(trim: float) -> str:
    return f"{100 * trim:.4g}%"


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


def comparison_table(study: Study, fits: Fits, trims: Iterable[float]) -> pd.DataFrame:
    fitted = {name: model.fitted for name, model in fits.models.items()}
    predicted = {name: model.predicted for name, model in fits.models.items()}
    return window_scores(study, fitted, predicted, tuple(trims))


def cell_text(measure: str, value: float) -> str:
    if measure in ERRORS:
        return format_number(value)
    if not np.isfinite(value):
        return "–"
    return (f"{value:.3f}" if abs(value) < 100 else f"{value:,.0f}").replace("-", "−")


def best_cells(table: pd.DataFrame, unconverged: Iterable[str] = ()) -> pd.DataFrame:
    """True for each trim's best value of each measure, and for any that reads the same."""
    rivals = table.drop(index=list(unconverged), level="method", errors="ignore")
    best = pd.DataFrame(False, table.index, table.columns)
    for measure in table.columns:
        leader = rivals[measure].groupby("trim").transform("min" if measure in ERRORS else "max")
        for place, value in rivals[measure].dropna().items():
            best.loc[place, measure] = cell_text(measure, value) == cell_text(
                measure, leader[place]
            )
    return best


def unconverged(fits: Fits) -> list[str]:
    return [name for name, model in fits.models.items() if not model.fit.converged]


def findings(table: pd.DataFrame, fits: Fits) -> list[str]:
    """A few plain sentences on the table. Methods that did not converge take no part."""
    table = table.drop(index=unconverged(fits), level="method")
    if table.empty:
        return ["No method converged, so there is nothing to compare."]
    tested = "MSPE" in table
    error, r2 = ("MSPE", "R²p") if tested else ("MSE", "R²")
    task = "predicting the test window" if tested else "fitting the training window"
    trims = table.index.unique("trim")
    sentences = []
    for trim in dict.fromkeys([trims.min(), trims.max()]):
        errors = table.loc[trim, error].sort_values()
        leaders = errors.index[errors <= errors.iloc[0] * (1 + TIE)]
        where = f"Without the worst {percent(trim)} of areas" if trim else "Over all areas"
        verb = "is best" if len(leaders) == 1 else f"are best, within {TIE:.0%} of each other,"
        sentence = f"{where}, {join_words(leaders)} {verb} at {task} ({error} {format_number(errors.iloc[0])})"
        if len(leaders) < len(errors):
            behind = _relative(errors.iloc[len(leaders)] / errors.iloc[0])
            sentence += f"; the next, {errors.index[len(leaders)]}, has an error {behind}"
        sentences.append(sentence + ".")

    least = table.loc[trims.min()]
    if useless := list(least.index[least[r2] < 0]):
        sentences.append(
            f"{r2} is negative for {join_words(useless)}: giving every area the mean outcome "
            "would do better. A high squared correlation does not change that, as it ignores "
            "bias."
        )
    sigmas = {
        robust: [
            fits.models[n].fit.estimate.sigma for n in least.index if METHODS[n].robust == robust
        ]
        for robust in (False, True)
    }
    if all(sigmas.values()) and (ratio := min(sigmas[False]) / max(sigmas[True])) > 1.25:
        sentences.append(
            f"The classical fits' σ is at least {format_number(ratio, 2)} times the robust fits', "
            "a sign that a minority of outlying areas weighs heavily on FPC and FPLS."
        )
    if not tested:
        sentences.append(
            "These errors come from the areas the models were fitted to, which flatters PLS most. "
            "Cross-validation or a test window gives a fairer comparison."
        )
    return sentences


def _relative(ratio: float) -> str:
    return f"{format_number(ratio, 2)} times as large" if ratio >= 2 else f"{ratio - 1:.0%} larger"
