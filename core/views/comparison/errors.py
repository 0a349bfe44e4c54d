"""What the table of trimmed errors says, in cells and in words."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...base.text import format_number, join_words
from ...models.evaluation.scores import BASELINE, MEASURES
from ...models.fitting import Fits

ERRORS = ("MSE", "MSPE", "Deviance", "Deviance p")
MEANINGS = {
    "MSE": "the mean squared error; lower is better",
    "R²": "the share of the outcome's variance that is explained; below 0, the mean does better",
    "Corr²": "the squared correlation of observed and fitted values, which ignores bias",
    "Deviance": "the mean Poisson deviance of the known counts, which allows for an area's size",
}
MEANINGS |= {
    tested: f"the {fitted} of predictions"
    for fitted, tested in zip(MEASURES["train"].values(), MEASURES["test"].values(), strict=True)
}
TABLE_NOTE = (
    "“Trimmed” leaves out the areas that each method fits worst. The best values are shaded."
)


def measure_meanings(table: pd.DataFrame) -> str:
    """For print, where a heading has no help."""
    return " ".join(f"{name} is {MEANINGS[name]}." for name in table.columns)


def measure_help(name: str) -> str:
    """Empty for a heading that is no measure."""
    fitted = dict(zip(MEASURES["test"].values(), MEASURES["train"].values(), strict=True)).get(name)
    return " ".join(f"{one} is {MEANINGS[one]}." for one in (name, fitted) if one in MEANINGS)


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


def remarks(table: pd.DataFrame, fits: Fits) -> list[str]:
    """What else the table shows, besides which method is best."""
    error, untrimmed = "MSPE" if "MSPE" in table else "MSE", table.loc[table.index[0][0]]
    least, sentences = untrimmed.drop(index=[*fits.unconverged, BASELINE]), []
    if least[error].min() > 100 * untrimmed.loc[BASELINE, error]:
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
    return sentences


def losing_to_baseline(error: float, baseline: float) -> str:
    """To follow a sentence that calls a method the best; empty if that needs no warning."""
    if error <= baseline:
        return ""
    return f" But giving every area the same value does better still ({format_number(baseline)})."
