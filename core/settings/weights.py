"""How the spatial weights W are built."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Choices, Source
from .declarations import Control, Flag, Only

Kind = Literal["automatic", "inverse-distance", "knn", "queen", "rook", "band", "gaussian", "file"]
IslandRule = Literal["keep", "link", "drop"]
FileValues = Literal["weights", "distances", "links"]
FileIds = Literal["ids", "rows"]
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
    neighbours: Annotated[int, Control("Neighbours"), Only("kind", "knn")] = Field(8, ge=1)
    """How many of the nearest areas count. Between 4 and 10 is usual."""
    power: Annotated[float, Control("Power", 0.5), Only("kind", "inverse-distance", "file")] = (
        Field(1.0, gt=0, le=6)
    )
    """Weight falls as 1 / distance to this power. At 2, near areas count far more than at 1."""
    band_km: Annotated[float | None, Control("Band, km", 10), Only("kind", "band")] = Field(
        None, ge=0.001
    )
    """The distance band. Left empty, the smallest that leaves no area on its own."""
    bandwidth_km: Annotated[
        float | None, Control("Bandwidth, km", 10), Only("kind", "gaussian")
    ] = Field(None, ge=0.001)
    """At this distance the Gaussian kernel's weight is 61% of its peak, and at twice this 14%. Left
    empty, the furthest that any area is from its nearest."""
    cutoff_km: Annotated[
        float | None,
        Flag("--cutoff", "KM"),
        Only("kind", "inverse-distance", "gaussian"),
        Control("Cut-off, km", 10),
    ] = Field(None, ge=0.001)
    """For inverse distance and the Gaussian kernel: areas further apart get no weight."""
    order: Annotated[int, Control("Order"), _CONTIGUITY] = Field(1, ge=1, le=20)
    """For queen and rook: 1 is the areas that touch; 2 reaches their neighbours too, and so on."""
    include_lower_orders: Annotated[
        bool, _EXACT_ORDER, _CONTIGUITY, Control("Include lower orders")
    ] = True
    """Keep the nearer neighbours too. Without this, only the outermost ring counts."""
    snap_metres: Annotated[
        float | None, Flag("--snap", "METRES"), _CONTIGUITY, Control("Gap allowed, m", 10)
    ] = Field(None, ge=0, le=10_000)
    """For queen and rook: borders drawn with a gap up to this wide still count. Left empty, 0.2% of
    the smaller area's width."""
    file: Source | None = None
    """For "file": a GAL, GWT or INLA graph file, a matrix or an edge list."""
    file_values: Annotated[
        FileValues | None,
        Flag("--weights-values"),
        Only("kind", "file"),
        Control("The file's numbers are", names=("Weights", "Distances", "Ignore them")),
    ] = None
    """A file's weights are used as they are, and distances are inverted. If its numbers are ignored
    (`links`), all listed neighbours count equally, as in GeoDa."""
    file_ids: Annotated[
        FileIds | None,
        Flag("--weights-ids"),
        Only("kind", "file"),
        Control("Areas numbered 1 to n are", names=("The areas' ids", "Rows of the areas file")),
    ] = None
    """R's spdep and INLA number areas by their rows in the areas file. Left empty, a file's 1 to n
    are read in the way that puts neighbours near each other."""
    islands: Annotated[
        IslandRule,
        Flag("--islands"),
        Control("Areas with no neighbour", names=("Keep", "Link to nearest", "Drop")),
    ] = "keep"
    """A kept island has no neighbour to follow, and belongs to no cluster. A linked one and its
    nearest area become neighbours. A dropped one leaves the analysis."""
