"""How the spatial weights W are built."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Choices, Source

Kind = Literal["inverse-distance", "knn", "queen", "rook", "band", "gaussian", "file"]
IslandRule = Literal["keep", "link", "drop"]
FileValues = Literal["weights", "distances", "links"]
FileIds = Literal["ids", "rows"]
Kilometres = Annotated[float, Field(ge=0.001)]


class WeightsSettings(Choices):
    """Each kind reads only its own fields, so the others keep their values for a change back."""

    kind: Kind = "inverse-distance"
    neighbours: int = Field(8, ge=1)
    power: float = Field(1.0, gt=0, le=6)
    cutoff_km: Kilometres | None = None
    """For inverse distance and the Gaussian kernel."""
    band_km: Kilometres | None = None
    """None is the smallest band that leaves no island."""
    bandwidth_km: Kilometres | None = None
    """The Gaussian kernel's standard deviation. None is the same smallest band."""
    order: int = Field(1, ge=1, le=20)
    include_lower_orders: bool = True
    snap_metres: float | None = Field(None, ge=0, le=10_000)
    """The widest gap that counts as a border. None scales it to the size of the areas."""
    file: Source | None = None
    file_values: FileValues | None = None
    """What a file's numbers are; "links" ignores them. None asks, where the file leaves it open."""
    file_ids: FileIds | None = None
    """Whether a file's 1 to n are ids, or rows of the areas file. None settles it from the map."""
    islands: IslandRule = "keep"
