"""Which method does best, judged on the fairest errors at hand, and by what margin."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from ...analysis import Analysis
from ...analysis.steps import VALIDATION
from ...base.errors import CurveMapError
from ...base.text import format_number, join_words, percent
from ...models.evaluation.margins import equal_regions, margins
from ...models.evaluation.scores import BASELINE, area_losses, same_value
from ...models.evaluation.validation import AS_FITTED, WITHOUT_WEIGHTS
from ...study.observed import Measured
from .errors import cell_text, losing_to_baseline
from .grids import single_trim, trim_heading

# Errors this close are a tie for any practical purpose.
TIE = 0.02
NOTHING = "No method converged, so there is nothing to compare."
FLATTERED = (
    "These errors come from the areas that the models were fitted to, which flatters the more "
    "flexible methods. Cross-validation or a test window is fairer."
)


class Contest(NamedTuple):
    verb: str
    target: str
    by_trim: dict[float, pd.DataFrame]
    """The `margins` for the least and the most trimming. Empty where no method converged."""


def _margins(
    analysis: Analysis, observed: Measured, predictions: Mapping[str, pd.Series], trim: float
) -> pd.DataFrame:
    areas, losses = analysis.study().areas, area_losses(observed, predictions)
    regions = analysis.cache.get("equal regions", areas.digest, lambda: equal_regions(areas))
    rivals = [name for name in predictions if name != BASELINE]
    return margins(losses, regions[areas.ids.get_indexer(losses.index)], trim, rivals)


def contest(analysis: Analysis) -> Contest:
    """On the test window; without one on held-out regions, or failing that on the fitted areas."""
    study, fits, trims = analysis.study(), analysis.fits(), analysis.settings.compare.trims
    held_out = {}
    if study.test is None and analysis.is_wanted(VALIDATION):
        with suppress(CurveMapError):  # The cross-validation's own section gives the reason.
            held_out = analysis.run(VALIDATION).of(AS_FITTED)
    fitted = {n: m.fitted if m.predicted is None else m.predicted for n, m in fits.models.items()}
    predictions = {n: p for n, p in (held_out or fitted).items() if n not in fits.unconverged}
    observed, by_trim = study.periods[-1].observed, {}
    for trim in sorted({min(trims), max(trims)}) if predictions else ():
        same = (
            analysis.run(VALIDATION).same_value(trim) if held_out else same_value(study, trim)[-1]
        )
        by_trim[trim] = _margins(analysis, observed, predictions | {BASELINE: same}, trim)
    if study.test or held_out:
        return Contest("predict", "unseen regions" if held_out else "the test window", by_trim)
    return Contest("fit", "the data", by_trim)


def _is_close(table: pd.DataFrame) -> pd.Series:
    return (table["low"] <= 1) | (table["ratio"] <= 1 + TIE)


def verdict(analysis: Analysis) -> str:
    """Without the figures. A method is best only if it clearly beats every other."""
    verb, target, by_trim = contest(analysis)
    claims = {trim: _claim(table, verb, target) for trim, table in by_trim.items()}
    if len(claims) > 1 and len(set(claims.values())) == 1:
        return f"With or without the worst-fitted areas, {claims[min(claims)]}."
    where = {trim: f"Without the worst {percent(trim)} of areas" for trim in claims if trim}
    sentences = [f"{where.get(trim, 'Over all areas')}, {claims[trim]}." for trim in claims]
    return " ".join(sentences) or NOTHING


def _claim(table: pd.DataFrame, verb: str, target: str) -> str:
    leaders = list(table.index[_is_close(table)])
    if BASELINE in leaders:
        better = "better" if table.loc[BASELINE, "ratio"] <= 1 else "clearly better"
        return f"no method {verb}s {target} {better} than giving every area the same value does"
    if len(table) == 2:
        return f"{leaders[0]} {verb}s {target} better than giving every area the same value does"
    if len(leaders) == 1:
        return f"{leaders[0]} {verb}s {target} best"
    names = "the methods" if len(leaders) == len(table) - 1 > 2 else join_words(leaders, len(table))
    return f"it is too close to call which of {names} {verb}s {target} best"


def margin_grid(analysis: Analysis) -> tuple[pd.DataFrame, str]:
    """Each method's error and its margin as text, and a caption."""
    verb, target, by_trim = contest(analysis)
    error = "mean Poisson deviance" if analysis.study().kind.is_count else "mean squared error"
    columns = {}
    for trim, table in by_trim.items():
        columns[f"Error, {trim_heading(trim).lower()}"] = table["error"].map(
            lambda value: cell_text("MSE", value)
        )
        columns[f"Against the lowest method, {trim_heading(trim).lower()}"] = table.apply(
            _margin, axis=1
        )
    caption = (
        f"The {error} in {'fitting' if verb == 'fit' else 'predicting'} {target}. The 95% "
        "intervals come from leaving out whole regions, as neighbours are alike."
    )
    grid = pd.DataFrame(columns).reset_index(names="Method")
    return grid, f"{caption} {FLATTERED}" if verb == "fit" else caption


def _margin(row: pd.Series) -> str:
    ratios = row[["ratio", "low", "high"]]
    if (ratios == 1).all():
        return "lowest"
    if row["ratio"] >= 3 or row["high"] >= 10:
        return "{} times ({} to {})".format(*(format_number(one, 2) for one in ratios))
    return "{:+z.0%} ({:+z.0%} to {:+z.0%})".format(*(ratios - 1)).replace("-", "−")


def validation_sentence(analysis: Analysis) -> str:
    """Whether neighbours help the method that has the lowest error in held-out regions."""
    trim, validation = single_trim(analysis), analysis.run(VALIDATION)
    if not (spatial := validation.of(AS_FITTED)):
        return "No spatial model converged in every region."
    spatial[BASELINE] = validation.same_value(trim)
    errors = _margins(analysis, validation.observed, spatial, trim)["error"]
    best = errors.drop(BASELINE).idxmin()
    sentence = (
        f"With {percent(trim)} trimmed, the lowest error in held-out regions is {best}'s, "
        f"{format_number(errors[best])}.{losing_to_baseline(errors[best], errors[BASELINE])}"
    )
    if (plain := validation.of(WITHOUT_WEIGHTS).get(best)) is None:
        return sentence
    pair = _margins(analysis, validation.observed, {"with": spatial[best], "without": plain}, trim)
    helps = "neighbours help" if pair["error"].idxmin() == "with" else "neighbours do not help"
    return (
        f"{sentence} With {analysis.fits().form.without_weights} it is "
        f"{format_number(pair.loc['without', 'error'])}, so with these weights "
        f"{'it is too close to call whether neighbours help' if _is_close(pair).all() else helps}."
    )
