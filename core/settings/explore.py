"""The choices behind the maps and Moran's I."""

from .base import Choices


class MoranSettings(Choices):
    seed: int = 0


class MapSettings(Choices):
    """How maps look. No computed result depends on these."""
