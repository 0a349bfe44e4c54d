"""Predictions from newly loaded curves."""

from dataclasses import dataclass

import pandas as pd

from ...base.errors import CurveMapError
from ...base.progress import Progress, silent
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
    if not columns:
        raise CurveMapError(notices[-1])
    return Forecast(new.areas.subset(ids), pd.concat(columns.values(), axis=1), tuple(notices))
