"""Islands, the areas with no neighbour: linking, dropping or keeping them."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ..base.errors import CurveMapError
from ..base.text import count_noun, join_words
from ..settings.weights import IslandRule
from ..study import Areas
from .links import both_ways
from .matrix import Weights
from .sphere import Points


def apply_island_rule(weights: Weights, areas: Areas, rule: IslandRule) -> Weights:
    if not weights.islands.any():
        return weights
    settled = _dropped(weights) if rule == "drop" else weights
    if settled.islands.all():
        raise CurveMapError(
            f"No area has a neighbour under these weights ({weights.description}). "
            "Allow a longer distance, or choose nearest neighbours."
        )
    names = areas.names[weights.islands]
    if rule == "link":
        settled = _linked(weights, areas)
        action = "Each was linked to its nearest area."
    elif rule == "drop":
        names = areas.names[~areas.ids.isin(settled.ids)]
        action = "Each was left out of the analysis."
    else:
        action = "Each stays in the analysis, with no spatial lag."
    notice = f"No neighbours for {count_noun(len(names), 'area')}: {join_words(names)}. {action}"
    return replace(settled, notices=(*weights.notices, notice))


def _linked(weights: Weights, areas: Areas) -> Weights:
    """Link each island with its nearest area, both ways, at that area's smallest weight."""
    raw, islands = sparse.csr_array(weights.raw), np.flatnonzero(weights.islands)
    partners = Points(areas).nearest(1)[0][islands, 0]
    weakest = np.full(len(weights), raw.data.min())
    weakest[~weights.islands] = np.minimum.reduceat(raw.data, raw.indptr[:-1][~weights.islands])
    added = both_ways(len(weights), islands, partners, weakest[partners])
    description = f"{weights.description}, islands linked"
    return Weights(weights.ids, raw.maximum(added).tocsr(), description)


def _dropped(weights: Weights) -> Weights:
    # Where links run one way, dropping an island can leave another area with no neighbour.
    while weights.islands.any() and not weights.islands.all():
        weights = weights.subset(weights.ids[~weights.islands])
    return replace(weights, description=f"{weights.description}, islands dropped")
