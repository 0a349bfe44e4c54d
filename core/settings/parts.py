"""Finding the files, or any other kind of part, wherever they stand in the settings."""

from collections.abc import Iterator
from typing import TypeVar

from . import Settings, Source
from .base import Choices

Part = TypeVar("Part", bound=Choices)


def parts(value: object, kind: type[Part], path: str = "") -> Iterator[tuple[str, Part]]:
    """Each part of that kind, with its dotted path."""
    if isinstance(value, kind):
        yield path.removeprefix("."), value
    elif isinstance(value, Choices | tuple):
        for name, child in enumerate(value) if isinstance(value, tuple) else value:
            if not isinstance(child, str):
                yield from parts(child, kind, f"{path}.{name}")


def sources(settings: Settings) -> dict[str, Source]:
    """The user's files by checksum. One that is used twice comes once."""
    return {source.sha256: source for _, source in parts(settings, Source)}
