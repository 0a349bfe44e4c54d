"""Where the areas come from."""

from typing import Literal

from .base import Choices, Source


class AreaSettings(Choices):
    files: tuple[Source, ...] = ()
    built_in: Literal["us-counties", "us-contiguous"] | None = None
