"""Many notices, sorted under their topics so that they can be summed up in a line."""

from collections.abc import Sequence

from ..base.notices import Topic, as_notice
from ..base.text import join_words

FEW = 3
"""Up to this many notices need no headings."""


def by_topic(notices: Sequence[str]) -> dict[str, list[str]]:
    """Notices that are few, or that have no topic at all, come under the empty heading."""
    groups = {topic: [one for one in notices if as_notice(one).topic is topic] for topic in Topic}
    if len(notices) <= FEW or len(groups[Topic.OTHER]) == len(notices):
        return {"": list(notices)}
    return {topic: group for topic, group in groups.items() if group}


def summary(title: str, notices: Sequence[str]) -> str:
    """The title, with how many notices there are and what they are about."""
    if topics := [topic.lower() for topic in by_topic(notices) if topic]:
        return f"{title}: {len(notices):,} notes, on {join_words(topics, len(topics))}"
    return f"{title} ({len(notices):,})"
