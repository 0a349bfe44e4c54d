"""Predictions from newly loaded curves."""

from dataclasses import dataclass

import pandas as pd

from ...base.errors import CurveMapError
from ...base.notices import warning
from ...base.progress import Progress, silent
from ...base.text import count_noun, join_words
from ...preparing.new_curves import NewCurves
from ...settings.weights import WeightsSettings
from ...study import Areas
from ...weights.build import build_weights
from ..covariates import check_known_levels
from ..fitting import Fits


@dataclass(frozen=True, eq=False)
class Forecast:
    areas: Areas
    predictions: pd.DataFrame
    """A row per area and a column per method, each followed by its limits if it has any."""
    notices: tuple[str, ...]


def forecast(
    fits: Fits,
    studied: Areas,
    new: NewCurves,
    choice: WeightsSettings,
    progress: Progress = silent,
) -> Forecast:
    """The study's W serves the study's areas; other areas get a W built by the same rule."""
    weights, notices = fits.data.weights, list(new.notices)
    assert weights is not None
    if new.expected is not None:
        weights = None  # A count is predicted from the area's own data.
    elif new.areas.digest != studied.digest:
        weights = build_weights(new.areas, choice, progress)
        notices += [
            f"These are not exactly the study's areas, so W was built anew among the "
            f"{len(weights):,} with new curves: {weights.description}.",
            *weights.notices,
        ]
    ids = new.areas.ids if weights is None else weights.ids
    covariates = new.covariates.reindex(ids)
    check_known_levels(fits.data.covariates, covariates)
    curves = [one.subset(ids) for one in new.curves]
    columns = {}
    for name, model in fits.models.items():
        try:
            if model.fit.failure:
                raise CurveMapError("It did not converge.")
            columns[name] = model.fit.forecast(curves, covariates, weights, new.expected)
        except CurveMapError as error:
            notices.append(f"{name} makes no prediction. {error}")
    if new.expected is not None and columns:
        notices += _beyond_the_data(fits, columns, new.expected, new.areas.named)
    if not columns:
        raise CurveMapError(notices[-1])
    return Forecast(new.areas.subset(ids), pd.concat(columns.values(), axis=1), tuple(notices))


def _beyond_the_data(
    fits: Fits, columns: dict[str, pd.DataFrame], expected: pd.Series, names: pd.Series
) -> list[str]:
    """Risk grows exponentially with the curve, so one wild curve gives an absurd count."""
    assert fits.data.counts is not None
    highest = (fits.data.outcome / fits.data.counts["expected"]).max()
    counts = pd.concat([table[name] for name, table in columns.items()], axis=1).max(axis=1)
    if not len(wild := names[counts > 2 * highest * expected]):
        return []
    return [
        warning(
            f"Do not rely on the predictions for {count_noun(len(wild), 'area')}: "
            f"{join_words(wild)}. Their curves imply over twice the highest risk in the training "
            "data; check them for reporting faults."
        )
    ]
