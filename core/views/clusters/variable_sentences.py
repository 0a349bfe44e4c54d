"""Sentences on the variable that is mapped: what it means, and what may mislead."""

import re

import numpy as np
import pandas as pd

from ...analysis import Analysis
from ...analysis.clusters import chosen_variable
from ...analysis.variables import MappedVariable, is_count, time_labels
from ...base.arrays import rank_correlation
from ...base.notices import warning
from ...base.text import count_noun, join_words
from ...settings.data import DataSettings
from ...study.observed import PER_PEOPLE

FOLLOWS_POPULATION = 0.8
"""At this rank correlation with population, a map mostly shows where people live."""
LOOKS_LIKE_COUNTS = 50
"""Rates seldom reach this many times their median, and counts in unequal areas do."""
RARE = 0.05
"""Where more areas than this are out of range, the variable is taken to be of another kind."""
_AMOUNT = re.compile(
    r"death|case|rate|count|incidence|mortality|prevalence|admission|per.?100|percent|%", re.I
)
_PERCENTAGE = re.compile(r"percent|%", re.I)
_SIGNED = re.compile(r"excess|change|growth|differen|anomal|\bnet\b|\blog", re.I)


def explanation(variable: MappedVariable) -> str | None:
    """How to read a peak time or a score."""
    if variable.is_amount:
        return None
    curves = variable.curves
    if variable.choices.variable == "peak-time":
        start = f"Day 1 is the window's first day ({time_labels(curves.times[:1])[0]}). "
        rising = "These curves keep rising, so the fastest rise takes the place of the peak. "
        return (
            (rising if variable.is_of_rise else "")
            + (start if isinstance(curves.times, pd.DatetimeIndex) else "")
            + "Of several waves, the highest counts. A hot spot is a region that came late."
        )
    components, number = variable.components(), variable.choices.component - 1
    shape, labels = components.shapes[:, number], time_labels(curves.times)
    parts = {
        f"higher around {labels[shape.argmax()]}": shape.max(),
        f"lower around {labels[shape.argmin()]}": -shape.min(),
    }
    strong = [words for words, size in parts.items() if size > 0.25 * np.abs(shape).max()]
    if shape.min() > 0:
        strong = [f"higher throughout, most of all around {labels[shape.argmax()]}"]
    share = components.shares[number]
    part = "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"
    return (
        f"This principal component holds {part} of the differences between the curves. "
        f"A high score means a curve that is {' and '.join(strong)}."
    )


def impossible_values(variable: MappedVariable, data: DataSettings) -> list[str]:
    """Warnings of values that no count, rate or percentage can have."""
    is_outcome = variable.choices.variable == "outcome"
    series = data.outcome if is_outcome else data.curves[variable.choices.curve]
    if not variable.is_amount or series is None or series.log or _SIGNED.search(series.name or ""):
        return []
    values, title = variable.values().dropna(), variable.title
    is_rate = series.per_100k or variable.choices.measure != "values"
    is_amount = (
        is_rate or _AMOUNT.search(title) or (is_outcome and variable.study.outcome_from_counts)
    )
    faults = {
        "negative, which no count or rate can be": (values < 0) & bool(is_amount),
        "above the whole population": (values > PER_PEOPLE) & is_rate,
        "above 100%": (values > 100) & bool(_PERCENTAGE.search(title)),
    }
    names, notices = variable.study.areas.named, []
    for fault, is_faulty in faults.items():
        if 0 < is_faulty.sum() <= max(1, RARE * len(values)):
            worst = values[is_faulty].sort_values(key=np.abs, ascending=False)
            listed = join_words(f"{names[id_]} ({x:,.6g})" for id_, x in worst.items())
            notices.append(
                f"In {count_noun(len(worst), 'area')}, {title}"
                f"{variable.when and f' ({variable.when})'} is {fault}: {listed}. Such values are "
                "mapped and tested as they are. Correct the file, or leave those areas out."
            )
    return [warning(text) for text in notices]


def rates_hint(analysis: Analysis) -> str | None:
    """Advice to use rates, where the chosen variable mostly follows population."""
    variable, data = chosen_variable(analysis), analysis.settings.data
    if variable.choices.measure != "values" or not is_count(variable.study, data, variable.choices):
        return None
    counts, population = variable.values(), variable.study.population
    if counts.nunique() < 3:
        return None
    if population is None:
        typical = counts[counts > 0].median()
        if (counts < 0).mean() < 0.05 and counts.max() > LOOKS_LIKE_COUNTS * typical:
            return (
                "If these are counts, their map mostly shows where people live. "
                "Add a population to the data to see rates."
            )
        return None
    correlation = rank_correlation(counts, population)
    if population.nunique() >= 3 and correlation >= FOLLOWS_POPULATION:
        return (
            f"This variable mostly follows population (rank correlation {correlation:.2f}), so "
            "its map mostly shows where people live. Use rates to compare risk."
        )
    return None
