"""What W is like, in words."""

import pandas as pd

from ...base.text import count_noun, join_words
from ...weights.summary import WeightsSummary


def _mean(counts: pd.Series) -> str:
    mean = counts.mean()
    return f"{mean:,.0f}" if mean >= 100 else f"{mean:.1f}".removesuffix(".0")


def weights_sentence(summary: WeightsSummary) -> str:
    counts, islands, parts = summary.neighbours, len(summary.islands), len(summary.part_sizes)
    sentences = [
        f"Each area has {count_noun(counts.max(), 'neighbour')}."
        if counts.nunique() == 1
        else f"An area has {_mean(counts)} neighbours on average (at most {counts.max():,})."
    ]
    if summary.is_weighted:
        effective = _mean(summary.effective_neighbours)
        sentences.append(f"They count unequally, so in effect it has about {effective}.")
    if islands:
        sentences.append(f"{count_noun(islands, 'area has', 'areas have')} no neighbour.")
    if parts > 1:
        sentences.append(f"The map falls into {parts:,} parts with no link between them.")
    return " ".join(sentences)


def weights_facts(summary: WeightsSummary) -> dict[str, str]:
    counts, sizes = summary.neighbours, summary.part_sizes
    spread = f"{counts.mean():,.1f} on average, from {counts.min():,} to {counts.max():,}"
    areas = join_words(f"{size:,}" for size in sizes)
    return {
        "Neighbours": f"{counts.max():,} each" if counts.nunique() == 1 else spread,
        "Effective neighbours": f"{summary.effective_neighbours.mean():,.1f} on average: the "
        "number of equal neighbours that would spread an area's weight as widely",
        "Links": f"{summary.links:,}, or {100 * summary.share_linked:.3g}% of all pairs; "
        f"{'all' if summary.is_symmetric else 'not all'} run both ways",
        "Areas with no neighbour": f"{len(summary.islands):,}",
        "Connected parts": f"{len(sizes):,}" + (f", of {areas} areas" if len(sizes) > 1 else ""),
    }
