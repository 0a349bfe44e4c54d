"""From areas and settings to W."""

from collections.abc import Callable

from ..base.errors import CurveMapError
from ..base.progress import Progress, silent
from ..settings.weights import Kind, WeightsSettings
from ..study import Areas
from . import distance
from .contiguity import contiguity
from .islands import apply_island_rule
from .links import MAX_DENSE_AREAS, MAX_LINKS
from .matrix import Weights
from .sphere import Points

NEAREST = 6
MAX_ISLAND_SHARE = 0.1


def nearest_few(areas: Areas) -> WeightsSettings:
    return WeightsSettings(kind="knn", neighbours=min(NEAREST, len(areas) - 1))


def _automatic(areas: Areas, settings: WeightsSettings, progress: Progress) -> Weights:
    """Near neighbours that suit the map, and leave no area without one."""
    if areas.shapes is not None:
        queen = contiguity(areas, WeightsSettings(kind="queen"), progress)
        if queen.islands.mean() <= MAX_ISLAND_SHARE:
            return apply_island_rule(queen, areas, "link")
    return distance.nearest(areas, nearest_few(areas), progress)


def _imported(areas: Areas, settings: WeightsSettings, progress: Progress) -> Weights:
    from .importing import import_weights

    progress(0.1, "Reading the weights file")
    return import_weights(areas, settings)


BUILDERS: dict[Kind, Callable[[Areas, WeightsSettings, Progress], Weights]] = {
    "automatic": _automatic,
    "inverse-distance": distance.inverse_distance,
    "knn": distance.nearest,
    "queen": contiguity,
    "rook": contiguity,
    "band": distance.band,
    "gaussian": distance.gaussian,
    "file": _imported,
}


def build_weights(areas: Areas, settings: WeightsSettings, progress: Progress = silent) -> Weights:
    """W in the areas' order. It has fewer areas where islands are dropped."""
    if len(areas) < 2:
        raise CurveMapError("Weights need at least two areas. Load more areas.")
    weights = BUILDERS[settings.kind](areas, settings, progress)
    return apply_island_rule(weights, areas, settings.islands)


def usual_alternatives(areas: Areas) -> tuple[WeightsSettings, ...]:
    """The few W worth comparing. All keep every area, so that their scores are comparable."""
    choices = []
    if len(areas) <= MAX_DENSE_AREAS:
        choices.append(WeightsSettings())
    choices.append(WeightsSettings(kind="knn", neighbours=min(8, max(1, len(areas) // 2))))
    if areas.shapes is not None:
        choices.append(WeightsSettings(kind="queen"))
    points = Points(areas)
    if points.links_within(points.smallest_band()) <= MAX_LINKS:
        choices.append(WeightsSettings(kind="band"))
    return tuple(choices)
