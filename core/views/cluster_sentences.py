"""Sentences on a test for clusters: what it found, and its cautions."""

from collections import Counter

import numpy as np
import pandas as pd

from ..analysis import Analysis
from ..analysis.clusters import Clusters, chosen_variable
from ..analysis.variables import is_count
from ..base.text import count_noun, format_number, join_words
from ..statistics.corrections import areas_needed, needed_permutations
from ..statistics.statistic import Autocorrelation

FOLLOWS_POPULATION = 0.8
"""At this rank correlation with population, a map mostly shows where people live."""
LOOKS_LIKE_COUNTS = 50
"""Rates seldom reach this many times their median, and counts in unequal areas do."""


def p_text(p: float) -> str:
    return f"{p:.2g}" if p >= 1e-4 else f"{p:.1e}"


def meaning(result: Autocorrelation) -> str:
    """One sentence with the global result, and how many areas pass the local test."""
    bound = "≤" if result.p <= 2 / (result.global_permutations + 1) else "="
    numbers = f"{result.statistic.title} = {format_number(result.overall, 3)}"
    numbers += f", p {bound} {p_text(result.p)}"
    if result.p > result.level:
        overall = "Overall, neighbouring areas are about as alike as chance would make them"
    else:
        direction = "more" if result.overall > result.expected else "less"
        overall = f"Neighbouring areas are {direction} alike than chance would make them"
    counts = Counter[tuple[str, str]]()
    for name, kind in result.statistic.kinds.items():
        counts[kind.singular, kind.plural] += int((result.local["cluster"] == name).sum())
    found = [f"{count_noun(n, 'area')} {words[n > 1]}" for words, n in counts.items() if n]
    return f"{overall} ({numbers}); {join_words(found) or 'no single area passes the local test'}."


def result_notices(result: Autocorrelation) -> list[str]:
    notices = []
    if result.lone_value:
        notices.append(
            "All areas but one have the same value. One area makes no cluster, so none is marked, "
            "whatever the p-values."
        )
    if result.islands.any():
        islands = result.ids[result.islands]
        notices.append(
            f"Not tested, for lack of neighbours: {count_noun(len(islands), 'area')} "
            f"({join_words(islands)})."
        )
    if shortfall := too_few_permutations(result):
        notices.append(shortfall)
    return notices


def too_few_permutations(result: Autocorrelation) -> str | None:
    """A notice where the number of permutations, not the data, may be why nothing passes."""
    tests = int((~result.islands).sum())
    min_p = 2 / (result.permutations + 1)
    together = areas_needed(tests, result.permutations, result.level)
    if together <= 1 or (result.local["p_adjusted"] <= result.level).any():
        return None
    if result.correction == "fdr" and min_p <= result.level:
        if np.nanmin(result.local_p) > 10 * min_p:
            return None
        limit = f"nothing passes the false discovery rate until {together:,} areas reach it"
    elif result.correction != "none":
        limit = "no area can pass at this level and correction"
    elif min_p > result.level:
        limit = "no area can pass at this level"
    else:
        return None
    needed = needed_permutations(tests, result.correction, result.level)
    return (
        f"With {result.permutations:,} permutations the smallest possible p is {p_text(min_p)}, "
        f"and {limit}. With {needed:,} permutations a single area could pass."
    )


def cluster_notices(found: Clusters) -> list[str]:
    """Notices on the variable that was tested, then on the result."""
    variable, notices = found.variable, []
    values = variable.values()
    if len(missing := values.index[values.isna()]):
        notices.append(
            f"Left out of the test, for lack of a population: {count_noun(len(missing), 'area')} "
            f"({join_words(missing)})."
        )
    negative = int((variable.counts() < 0).sum())
    if negative and variable.choices.measure == "smoothed-rate":
        notices.append(f"Smoothing took {count_noun(negative, 'negative count')} as zero.")
    return notices + result_notices(found.result)


def rates_hint(analysis: Analysis) -> str | None:
    """Advice to use rates, where the chosen variable mostly follows population."""
    variable, data = chosen_variable(analysis), analysis.settings.data
    if variable.choices.measure != "values" or not is_count(data, variable.choices):
        return None
    counts, population = pd.Series(variable.counts()), variable.study.population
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
    people = pd.Series(population.to_numpy(float))
    if people.nunique() < 3:
        return None
    with np.errstate(invalid="ignore", divide="ignore"):
        correlation = counts[people.notna()].rank().corr(people.dropna().rank())
    if correlation >= FOLLOWS_POPULATION:
        return (
            f"This variable mostly follows population (rank correlation {correlation:.2f}), so "
            "its map mostly shows where people live. Use rates to compare risk."
        )
    return None
