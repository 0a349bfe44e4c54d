"""Sentences on a test for clusters: what it found, and its cautions."""

from collections import Counter

import numpy as np

from ...analysis import Analysis
from ...analysis.clusters import Clusters
from ...base.text import count_noun, format_number, join_words, plural_of
from ...statistics.corrections import areas_needed, needed_permutations
from ...statistics.statistic import Autocorrelation
from .variable_sentences import explanation, impossible_values, rates_hint

FEW, MUCH, MIN_AREAS_FOR_HINT = 0.02, 0.4, 30
"""Of normal values, the most extreme 2% hold about 14% of the variance."""


def p_text(p: float) -> str:
    return f"{p:.2g}" if p >= 1e-4 else f"{p:.1e}"


def meaning(result: Autocorrelation, noun: str = "area") -> str:
    """One sentence with the global result, and how many areas pass the local test."""
    is_smallest = result.p <= 2 / (result.global_permutations + 1)
    statistic, areas = result.statistic.overall, plural_of(noun)
    numbers = f"{statistic.title}{' on ranks' if result.on_ranks else ''}"
    numbers += f" = {format_number(result.overall, 3)}"
    numbers += f", p {'≤' if is_smallest else '='} {p_text(result.p)}"
    if result.p > result.level and not is_smallest:
        overall = f"Overall, neighbouring {areas} are about as alike as chance would make them"
    else:
        is_alike = (result.overall > result.expected) == statistic.alike_is_high
        overall = f"Neighbouring {areas} are {'more' if is_alike else 'less'} alike than chance "
        overall += "would make them"
    counts = Counter[tuple[str, str]]()
    for name, kind in result.statistic.kinds.items():
        counts[kind.singular, kind.plural] += int((result.local["cluster"] == name).sum())
    phrases = [f"{count_noun(n, noun)} {words[n > 1]}" for words, n in counts.items() if n]
    local = join_words(phrases) or f"no single {noun} passes the local test"
    return f"{overall} ({numbers}); {local}."


def result_notices(result: Autocorrelation) -> list[str]:
    notices = list(result.notices)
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


def cluster_notices(tested: Clusters) -> list[str]:
    """Notices on the variable that was tested, then on the result."""
    variable, notices = tested.variable, []
    values = variable.values()
    if len(missing := values.index[values.isna()]):
        lack = "a peak" if variable.choices.variable == "peak-time" else "a population"
        notices.append(
            f"Left out of the test, for lack of {lack}: {count_noun(len(missing), 'area')} "
            f"({join_words(missing)})."
        )
    counts = variable.counts() if variable.is_amount else variable.curves.values
    if variable.choices.measure == "smoothed-rate" and (negative := int((counts < 0).sum())):
        notices.append(f"Smoothing took {count_noun(negative, 'negative count')} as zero.")
    return notices + result_notices(tested.result)


def all_notices(analysis: Analysis, tested: Clusters) -> list[str]:
    """For a command or a report: the warnings, notes and advice that the page spreads out."""
    variable = tested.variable
    advice = [explanation(variable), rates_hint(analysis), ranks_hint(tested.result)]
    impossible = impossible_values(variable, analysis.settings.data)
    return [*impossible, *cluster_notices(tested), *filter(None, advice)]


def ranks_hint(result: Autocorrelation) -> str | None:
    """Advice to test ranks, where a few areas hold much of the variance."""
    squares = np.sort(result.z**2)[::-1]
    if result.on_ranks or result.lone_value or len(squares) < MIN_AREAS_FOR_HINT:
        return None
    few = max(1, round(FEW * len(squares)))
    if (share := squares[:few].sum() / squares.sum()) < MUCH:
        return None
    return (
        f"Only {count_noun(few, 'area')} of {len(squares):,} {'holds' if few == 1 else 'hold'} "
        f"{share:.0%} of the variance, which can hide clusters elsewhere. A test of the ranks is "
        "not swayed by them."
    )


def permutations_text(result: Autocorrelation) -> str:
    return f"{'up to ' if result.sequential else ''}{result.permutations:,} permutations"
