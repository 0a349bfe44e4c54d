"""What users are told beside a result: notes that can be folded away, and warnings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, Self

Level = Literal["note", "warning"]


class Topic(StrEnum):
    """The headings under which notes are listed, in their order."""

    FAULTS = "Signs of faulty reporting"
    LEFT_OUT = "What was left out"
    MATCHING = "Matching the areas"
    MISSING = "Missing values"
    EXPECTED = "Populations and expected counts"
    READING = "Reading the files"
    PREPARING = "Preparing the values"
    OTHER = "Other matters"


@dataclass(frozen=True)
class Remedy:
    """A change of settings that answers a notice. Pages offer a button, and commands name flags."""

    label: str
    """The button's words."""
    changes: Mapping[str, object]
    """New values by their dotted paths in `Settings`."""
    confirmation: "Remedy | None" = None
    """Where the notice is about a guess, the other answer: that the guess was right."""


class Notice(str):
    """A sentence or two of plain text. A bare `str` counts as a note with no topic."""

    topic: Topic
    level: Level
    remedy: Remedy | None

    def __new__(
        cls,
        text: str,
        topic: Topic = Topic.OTHER,
        level: Level = "note",
        remedy: Remedy | None = None,
    ) -> Self:
        notice = super().__new__(cls, text)
        notice.topic, notice.level, notice.remedy = topic, level, remedy
        return notice

    def reworded(self, text: str) -> "Notice":
        return Notice(text, self.topic, self.level, self.remedy)


def warning(text: str, remedy: Remedy | None = None) -> Notice:
    """A notice that the results may mislead. It is never folded away."""
    return Notice(text, level="warning", remedy=remedy)


def as_notice(text: str) -> Notice:
    return text if isinstance(text, Notice) else Notice(text)


def about(topic: Topic, notices: Iterable[str]) -> list[Notice]:
    """The notices, with this topic for those that have none yet."""
    return [
        Notice(one, topic, one.level, one.remedy) if one.topic is Topic.OTHER else one
        for one in map(as_notice, notices)
    ]


def warnings_among(notices: Iterable[str]) -> list[Notice]:
    return [one for one in map(as_notice, notices) if one.level == "warning"]


def notes_among(notices: Iterable[str]) -> list[Notice]:
    return [one for one in map(as_notice, notices) if one.level == "note"]
