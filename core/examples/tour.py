"""A line on what to notice in an example.

Each is worked out from the results at hand, so it stays true when a setting is changed.
"""

import re
from collections.abc import Callable, Iterable

import pandas as pd

from ..analysis import Analysis
from ..base.arrays import rank_correlation
from ..base.errors import CurveMapError
from ..base.text import count_noun, join_words, plain_number
from ..weights.summary import neighbours_of
from . import Example

NAMED = 3
"""How many areas a line names."""
STRONG = 0.7
"""A rank correlation from which one map is said to mostly follow another."""


def what_to_notice(example: Example, page: str, analysis: Analysis) -> str:
    """Empty where the page has no line, or no results. Call it once the page has computed them."""
    if page not in LINES or not analysis.has_study():
        return ""
    try:
        return LINES[page](example, analysis)
    except CurveMapError:  # The page itself says what is wrong.
        return ""


def _listed(names: Iterable[str]) -> str:
    """A county's state goes in brackets, as its comma would be misread in a list."""
    return join_words((re.sub(r", (\w+( \w+)?)$", r" (\1)", name) for name in names), NAMED)


def _data(example: Example, analysis: Analysis) -> str:
    study = analysis.loaded().study
    outcome, names = study.train.outcome, study.areas.named

    def extreme(value: float) -> str:
        holders = names[outcome == value]
        place = holders.iloc[0] if len(holders) == 1 else count_noun(len(holders), study.area_noun)
        return f"{plain_number(value, 3)} in {place}"

    span = f"The map runs from {extreme(outcome.min())} to {extreme(outcome.max())}."
    if study.population is not None:
        correlation = rank_correlation(outcome, study.population)
        if correlation >= STRONG:
            return (
                f"{span} It mostly shows where the population is large (rank correlation "
                f"{correlation:.2f}), so it is no map of risk."
            )
    if not study.train.curves:
        return span
    curves = study.train.curves[0]
    correlation = rank_correlation(outcome, pd.Series(curves.values.mean(axis=1), curves.ids))
    return (
        f"{span} The rank correlation between this outcome and the average of each area's curve "
        f"is {plain_number(correlation, 2)}. The models ask which part of the curve matters."
    )


def _weights(example: Example, analysis: Analysis) -> str:
    if not analysis.has_weights():
        return ""
    weights, areas = analysis.weights(), analysis.loaded().study.areas
    area = example.landmark if example.landmark in weights.ids else weights.ids[0]
    name, others = areas.named[area], neighbours_of(weights, areas, area)["name"]
    if others.empty:
        return f"With these weights, {name} has no neighbour."
    return (
        "Nearby places tend to be alike, so each area is compared with its neighbours. Here "
        f"{_listed([name])} is compared with {_listed(others)}."
    )


LINES: dict[str, Callable[[Example, Analysis], str]] = {"data": _data, "weights": _weights}
"""The later pages open with their own answer, so they need no line."""
