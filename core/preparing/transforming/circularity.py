"""A warning where the outcome is computed from the very curves that are to explain it."""

from typing import get_args

import numpy as np

from ...base.arrays import Floats, Integers, rank_correlation
from ...base.notices import Notice, warning
from ...settings.data import Summary
from ...study import Period
from .transforms import summarised
from .variables import Variable

_ALMOST_ONE = 0.99999
"""A correlation that only arithmetic gives, with room for rounding."""


def circular_fits(
    curves: list[Variable], outcome: Variable, train: Period, setting: str, kept: Integers
) -> list[Notice]:
    """The outcome may be the same series, or a column of its totals, means or last values."""
    outcome_values = outcome.file_values(setting, kept)
    results = [train.outcome.to_numpy(float), outcome_values.sum(axis=1)]
    cautions = []
    for variable, prepared in zip(curves, train.curves, strict=True):
        given = variable.file_values(setting, kept)
        summaries = (
            summarised(values, summary)
            for values in (given, prepared.values)
            for summary in get_args(Summary)
        )
        if any(_is_proportional(summary, result) for summary in summaries for result in results):
            cautions.append(
                warning(
                    f"The outcome is computed from the curves themselves ({variable.name}), over "
                    "the same window. The fit is circular: it will look very good, and show "
                    "nothing. Choose another outcome, or one from a later period."
                )
            )
    return cautions


def _is_proportional(first: Floats, second: Floats) -> bool:
    known = ~np.isnan(first + second)
    first, second = first[known], second[known]
    if len(first) < 5 or not (np.ptp(first) and np.ptp(second)):
        return False
    # One huge area can make any two counts agree, so their order must agree as well.
    return np.corrcoef(first, second)[0, 1] > _ALMOST_ONE and rank_correlation(first, second) > 0.99
