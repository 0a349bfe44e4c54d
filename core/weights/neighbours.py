"""The neighbours of the count model, which needs a few for each area and ignores their weights."""

from dataclasses import replace

import numpy as np

from ..base.progress import Progress, silent
from ..settings.weights import WeightsSettings
from ..study import Areas
from .build import build_weights, nearest_few
from .kernel import SymmetricKernel
from .matrix import Weights

MAX_MEAN_NEIGHBOURS = 100
MAX_NEAR_NEIGHBOURS = (8, 20)
"""On a small map, and on a large one."""


def is_widely_spread(weights: Weights) -> bool:
    """Whether an area has too many neighbours, on average, for them all to be near ones."""
    raw, most = weights.raw, np.clip(len(weights) / 2, *MAX_NEAR_NEIGHBOURS)
    return isinstance(raw, SymmetricKernel) or bool(raw.nnz > most * len(weights))


def has_few_neighbours(settings: WeightsSettings) -> bool:
    """Whether the settings alone show that the count model can use this W as it is."""
    is_near = settings.kind == "knn" and settings.neighbours <= MAX_MEAN_NEIGHBOURS
    is_touching = settings.kind in ("queen", "rook") and settings.order <= 2
    return settings.kind == "automatic" or is_near or is_touching


def build_neighbours(
    areas: Areas,
    settings: WeightsSettings,
    progress: Progress = silent,
    user: str = "The count model",
) -> Weights:
    """The chosen W. If it links nearly everyone: queen neighbours, or for points the 6 nearest."""
    if settings.kind not in ("inverse-distance", "gaussian") or settings.cutoff_km:
        weights = build_weights(areas, settings, progress)
        raw, most = weights.raw, MAX_MEAN_NEIGHBOURS * len(weights)
        is_crowded = isinstance(raw, SymmetricKernel) or raw.nnz > most
        if has_few_neighbours(settings) or not is_crowded:
            return weights
    queen = WeightsSettings(kind="queen", islands=settings.islands)
    weights = build_weights(areas, nearest_few(areas) if areas.shapes is None else queen, progress)
    notice = (
        f"{user} needs a few neighbours for each area, and the chosen weights give too "
        f"many. It uses these in their place: {weights.description}."
    )
    return replace(weights, notices=(notice, *weights.notices))
