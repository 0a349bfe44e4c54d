"""Predictions from newly loaded curves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.errors import CurveMapError
from ...base.notices import Notice, Remedy, warning
from ...base.progress import Progress, silent
from ...base.text import count_noun, join_words
from ...preparing.new_curves import NewCurves
from ...settings.weights import WeightsSettings
from ...study import Areas, Curves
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
    notices += held_notices(fits, curves, new.areas.named[ids], "new curves")
    if not columns:
        raise CurveMapError(notices[-1])
    return Forecast(new.areas.subset(ids), pd.concat(columns.values(), axis=1), tuple(notices))


def held_notices(
    fits: Fits, curves: Sequence[Curves], names: pd.Series, what: str, remedy: Remedy | None = None
) -> list[Notice]:
    """Names the areas whose predictions some method held, the furthest out first.

    A few lie just outside by chance, so it is a warning only where a risk is changed twofold.
    """
    excess = np.abs([one.fit.excess_log_risk(curves) for one in fits.models.values()]).max(axis=0)
    if not (count := int(np.count_nonzero(excess))):
        return []
    text = (
        f"For {count_noun(count, 'area')}, the {what} imply a risk beyond any in the training "
        "data, so it is held at the edge of that range. Do not rely on those predictions: "
        f"{join_words(names.iloc[np.argsort(-excess, kind='stable')[:count]])}."
    )
    return [warning(text, remedy) if excess.max() > np.log(2) else Notice(text)]
