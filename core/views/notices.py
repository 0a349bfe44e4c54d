"""Many notices, sorted under a few topics so that they can be summed up in a line."""

import re
from collections.abc import Iterable

from ..base.notices import Caution
from ..base.text import join_words

# A notice goes under the first topic whose words it has.
TOPICS = {
    "Signs of faulty reporting": r"flagged",
    "What was left out": r"\b[Ll]eft out\b|^Kept the",
    "Matching the areas": r"\bids?\b|\b[Mm]atched\b|lookup table|as you confirmed",
    "Missing values": r"\bmissing\b",
    "Populations and expected counts": r"\b[Pp]opulations?\b|\b[Ee]xpected counts?\b",
    "Reading the files": r"\bread as\b|passed over|\bheader\b|\bignored\b|is taken to be",
}
OTHER = "Other matters"
FEW = 3
"""Up to this many notices need no headings."""


def cautions_among(notices: Iterable[str]) -> list[str]:
    return [notice for notice in notices if isinstance(notice, Caution)]


def without_cautions(notices: Iterable[str]) -> list[str]:
    return [notice for notice in notices if not isinstance(notice, Caution)]


def by_topic(notices: list[str]) -> dict[str, list[str]]:
    """Notices that are few, or that fit no topic at all, come under the empty heading."""
    found: dict[str, list[str]] = {topic: [] for topic in (*TOPICS, OTHER)}
    for notice in notices:
        found[next((t for t, words in TOPICS.items() if re.search(words, notice)), OTHER)] += [
            notice
        ]
    if len(notices) <= FEW or found[OTHER] == notices:
        return {"": notices}
    return {topic: own for topic, own in found.items() if own}


def summary(title: str, notices: list[str]) -> str:
    """The title, with how many notices there are and what they are about."""
    if topics := [topic.lower() for topic in by_topic(notices) if topic]:
        return f"{title}: {len(notices):,} notes, on {join_words(topics, len(topics))}"
    return f"{title} ({len(notices):,})"
