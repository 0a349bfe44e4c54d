"""What the table of trimmed errors says, in cells and in words."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..base.text import format_number, join_words, percent
from ..models.evaluation.scores import BASELINE, MEASURES
from ..models.fitting import Fits

ERRORS = ("MSE", "MSPE", "Deviance", "Deviance p")
# Errors this close are a tie for any practical purpose.
TIE = 0.02


def cell_text(measure: str, value: float) -> str:
    if measure in ERRORS:
        return f"{value:.3e}" if value >= 1e10 else format_number(value)
    if not np.isfinite(value):
        return "–"
    return (
        f"{value:.3f}"
        if abs(value) < 100
        else f"{value:,.0f}"
        if abs(value) < 1e7
        else f"{value:.1e}"
    ).replace("-", "−")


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


def findings(table: pd.DataFrame, fits: Fits) -> list[str]:
    """A few plain sentences on the table. Methods that did not converge take no part."""
    baseline = table.xs(BASELINE, level="method")
    table = table.drop(index=[*fits.unconverged, BASELINE], level="method")
    if table.empty:
        return ["No method converged, so there is nothing to compare."]
    tested = "MSPE" in table
    error, r2 = ("MSPE", "R²p") if tested else ("MSE", "R²")
    # Squared errors of rates are mostly the smallest areas' noise, which the deviance allows for.
    deviance = MEASURES["test" if tested else "train"]["deviance"]
    error = deviance if deviance in table else error
    task = "predicting the test window" if tested else "fitting the training window"
    trims = table.index.unique("trim")
    sentences = []
    for trim in dict.fromkeys([trims.min(), trims.max()]):
        errors = table.loc[trim, error].sort_values()
        leaders = errors.index[errors <= errors.iloc[0] * (1 + TIE)]
        where = f"Without the worst {percent(trim)} of areas" if trim else "Over all areas"
        verb = "is best" if len(leaders) == 1 else f"are best, within {TIE:.0%} of each other,"
        figure = f"{error} {format_number(errors.iloc[0])}"
        sentence = f"{where}, {join_words(leaders)} {verb} at {task} ({figure})"
        if len(leaders) < len(errors):
            behind = _relative(errors.iloc[len(leaders)] / errors.iloc[0])
            sentence += f"; the next, {errors.index[len(leaders)]}, has an error {behind}"
        sentences.append(
            f"{sentence}.{losing_to_baseline(errors.iloc[0], baseline.loc[trim, error])}"
        )

    least = table.loc[trims.min()]
    if useless := list(least.index[least[r2] < 0]):
        sentences.append(
            f"{r2} is negative for {join_words(useless, len(useless))}: giving every area the "
            "mean outcome would do better. A high squared correlation does not change that, as "
            "it ignores bias."
        )
    if least[error].min() > 100 * baseline.loc[trims.min(), error]:
        sentences.append(
            "Errors this large usually come from a few areas whose curves lie far outside those "
            "that the models were fitted to. The trimmed errors describe the other areas."
        )
    scale, fitted = fits.form.scale, [fits.models[name].fit for name in least.index]
    classical = {fit.method.name: fit.parameters[scale] for fit in fitted if not fit.method.robust}
    robust = [fit.parameters[scale] for fit in fitted if fit.method.robust]
    if classical and robust and (ratio := min(classical.values()) / max(robust)) > 1.25:
        sentences.append(
            f"The classical fits' {scale.symbol} is at least {format_number(ratio, 2)} times the "
            "robust fits', a sign that a minority of outlying areas weighs heavily on "
            f"{join_words(classical)}."
        )
    if not tested:
        sentences.append(
            "These errors come from the areas the models were fitted to, which flatters PLS most. "
            "Cross-validation or a test window gives a fairer comparison."
        )
    return sentences


def _relative(ratio: float) -> str:
    return f"{format_number(ratio, 2)} times as large" if ratio >= 2 else f"{ratio - 1:.0%} larger"


def losing_to_baseline(error: float, baseline: float) -> str:
    """To follow a sentence that calls a method the best; empty if that needs no warning."""
    if error <= baseline:
        return ""
    return f" But giving every area the same value does better still ({format_number(baseline)})."
