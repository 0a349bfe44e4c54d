"""What the table of trimmed errors says, in cells and in words."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...base.text import format_number, join_words, percent
from ...models.evaluation.scores import BASELINE, MEASURES
from ...models.fitting import Fits

ERRORS = {
    "MSE": "the mean squared error",
    "MSPE": "the mean squared error of the predictions",
    "Deviance": "the error of the fitted counts, allowing for each area's size",
    "Deviance p": "the error of the predicted counts, allowing for each area's size",
}
# Errors this close are a tie for any practical purpose.
TIE = 0.02
NOTHING = "No method converged, so there is nothing to compare."


def cell_text(measure: str, value: float) -> str:
    if measure in ERRORS:
        return f"{value:.3e}" if value >= 1e10 else format_number(value)
    if not np.isfinite(value):
        return "–"
    style = "z.3f" if abs(value) < 100 else ",.0f" if abs(value) < 1e7 else ".1e"
    return format(value, style).replace("-", "−")


def best_cells(table: pd.DataFrame, unconverged: Iterable[str] = ()) -> pd.DataFrame:
    """True for each trim's best value of each measure, and for any that reads the same."""
    rivals = table.drop(index=list(unconverged), level="method", errors="ignore")
    by_trim, best = rivals.groupby("trim"), {}
    for measure in table.columns:
        leaders = by_trim[measure].transform("min" if measure in ERRORS else "max")
        best[measure] = [
            pd.notna(value) and cell_text(measure, value) == cell_text(measure, leader)
            for value, leader in zip(rivals[measure], leaders, strict=True)
        ]
    return pd.DataFrame(best, rivals.index, dtype=bool).reindex(table.index, fill_value=False)


def deciding_error(table: pd.DataFrame) -> str:
    """The column by which methods are ranked."""
    measures = MEASURES["test" if "MSPE" in table else "train"]
    # Squared errors of rates are mostly the smallest areas' noise, which the deviance allows for.
    return measures["deviance" if measures["deviance"] in table else "mse"]


def error_key(table: pd.DataFrame) -> str:
    error = deciding_error(table)
    return f"Methods are ranked by {error}, {ERRORS[error]}."


def _contest(table: pd.DataFrame, fits: Fits) -> list[tuple[float, pd.Series, list[str], str]]:
    """For the least and the most trimming: the sorted errors, the leaders, and any warning.

    Methods that did not converge take no part.
    """
    errors, trims, found = table[deciding_error(table)], table.index.unique("trim"), []
    for trim in dict.fromkeys([trims.min(), trims.max()]):
        own = errors[trim].drop([*fits.unconverged, BASELINE]).sort_values()
        if len(own):
            leaders = list(own.index[own <= own.iloc[0] * (1 + TIE)])
            found.append(
                (trim, own, leaders, losing_to_baseline(own.iloc[0], errors[trim, BASELINE]))
            )
    return found


def _where(trim: float) -> str:
    return f"Without the worst {percent(trim)} of areas" if trim else "Over all areas"


def verdict(table: pd.DataFrame, fits: Fits) -> str:
    """Which methods are best, without the figures."""
    verb, what = ("predict", " the test window") if "MSPE" in table else ("fit", " the data")
    contest, sentences = _contest(table, fits), list[str]()
    useless = "better than giving every area the same value does"
    if len(contest) > 1 and all(warning for *_, warning in contest):
        return f"No method {verb}s{what} {useless}, with or without the worst areas."
    for trim, _, leaders, warning in contest:
        names, task = join_words(leaders, len(leaders)), "" if sentences else what
        best = f"{names} {verb}{'s' * (len(leaders) == 1)}{task} best"
        claim = f"no method {verb}s{task} {useless}" if warning else best
        sentences.append(f"{_where(trim)}, {claim}.")
    return " ".join(sentences) or NOTHING


def findings(table: pd.DataFrame, fits: Fits) -> list[str]:
    """A few plain sentences on the table."""
    if not (contest := _contest(table, fits)):
        return [NOTHING]
    tested, baseline = "MSPE" in table, table.xs(BASELINE, level="method")
    table = table.drop(index=[*fits.unconverged, BASELINE], level="method")
    error, r2 = deciding_error(table), "R²p" if tested else "R²"
    task = "predicting the test window" if tested else "fitting the training window"
    trims, sentences = table.index.unique("trim"), []
    for trim, errors, leaders, warning in contest:
        verb = "is best" if len(leaders) == 1 else f"are best, within {TIE:.0%} of each other,"
        figure = f"{error} {format_number(errors.iloc[0])}"
        sentence = f"{_where(trim)}, {join_words(leaders)} {verb} at {task} ({figure})"
        if len(leaders) < len(errors):
            behind = _relative(errors.iloc[len(leaders)] / errors.iloc[0])
            sentence += f"; the next, {errors.index[len(leaders)]}, has an error {behind}"
        sentences.append(f"{sentence}.{warning}")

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
            f"A few outlying areas seem to weigh heavily on {join_words(classical)}: the spread "
            f"that is left unexplained ({scale.symbol}) is at least {format_number(ratio, 2)} "
            "times that of the robust methods."
        )
    if not tested:
        sentences.append(
            "These errors come from the areas that the models were fitted to, which flatters the "
            "more flexible methods. Cross-validation or a test window gives a fairer comparison."
        )
    return sentences


def _relative(ratio: float) -> str:
    return f"{format_number(ratio, 2)} times as large" if ratio >= 2 else f"{ratio - 1:.0%} larger"


def losing_to_baseline(error: float, baseline: float) -> str:
    """To follow a sentence that calls a method the best; empty if that needs no warning."""
    if error <= baseline:
        return ""
    return f" But giving every area the same value does better still ({format_number(baseline)})."
