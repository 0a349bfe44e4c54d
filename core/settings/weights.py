"""How the spatial weights W are built."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Choices, Source
from .declarations import Flag, Only

Kind = Literal["automatic", "inverse-distance", "knn", "queen", "rook", "band", "gaussian", "file"]
IslandRule = Literal["keep", "link", "drop"]
FileValues = Literal["weights", "distances", "links"]
FileIds = Literal["ids", "rows"]
Kilometres = Annotated[float, Field(ge=0.001)]
_CONTIGUITY = Only("kind", "queen", "rook")
_EXACT_ORDER = Flag(
    "--exact-order",
    help="For queen and rook: only the areas ORDER borders away.",
    store=lambda _: False,
)


class WeightsSettings(Choices):
    """Each kind reads only its own fields, so the others keep their values for a change back."""

    kind: Kind = "inverse-distance"
    """The rule that says which areas are neighbours. "automatic" is queen with islands linked, or
    the 6 nearest for points and where over a tenth of the areas touch no other."""
    neighbours: int = Field(8, ge=1)
    """For "knn": how many nearest areas are neighbours."""
    power: float = Field(1.0, gt=0, le=6)
    """For inverse distance: the power of the distance."""
    cutoff_km: Annotated[
        Kilometres | None, Flag("--cutoff", "KM"), Only("kind", "inverse-distance", "gaussian")
    ] = None
    """For inverse distance and the Gaussian kernel: no weight past this distance."""
    band_km: Kilometres | None = None
    """The distance band. Left empty, the smallest that leaves no island."""
    bandwidth_km: Kilometres | None = None
    """The Gaussian kernel's standard deviation. Left empty, the same smallest band."""
    order: int = Field(1, ge=1, le=20)
    """For queen and rook: how many borders may lie between neighbours."""
    include_lower_orders: Annotated[bool, _EXACT_ORDER, _CONTIGUITY] = True
    """For queen and rook: whether nearer areas count too."""
    snap_metres: Annotated[float | None, Flag("--snap", "METRES"), _CONTIGUITY] = Field(
        None, ge=0, le=10_000
    )
    """For queen and rook: the widest gap that counts as a border. Left empty, it follows the size
    of the areas."""
    file: Source | None = None
    """For "file": a GAL, GWT or INLA graph file, a matrix or an edge list."""
    file_values: Annotated[FileValues | None, Flag("--weights-values"), Only("kind", "file")] = None
    """What a file's numbers are; "links" ignores them. Left empty, CurveMap asks where the file
    leaves it open."""
    file_ids: Annotated[FileIds | None, Flag("--weights-ids"), Only("kind", "file")] = None
    """Whether a file's 1 to n are ids, or rows of the areas file. Left empty, the map settles
    it."""
    islands: Annotated[IslandRule, Flag("--islands")] = "keep"
    """Whether an area with no neighbour is kept, linked to the nearest area, or dropped."""
