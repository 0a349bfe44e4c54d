"""How the spatial weights W are built."""

from typing import Literal

from .base import Choices


class WeightsSettings(Choices):
    kind: Literal["inverse-distance", "knn", "queen", "rook", "band"] = "inverse-distance"
    neighbours: int = 8
