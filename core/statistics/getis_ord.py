"""Getis and Ord's G*: the share of the total that lies in and around an area."""

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.job import Steps
from ..base.text import format_number
from ..settings.explore import MoranSettings
from ..weights.kernel import SymmetricKernel
from ..weights.matrix import Weights
from .for_esda import graph_for_esda
from .moran import MORAN, global_moran
from .permutation_test import PermutationTest
from .statistic import COLD, HOT, STANDS_OUT, Autocorrelation, Kind, Statistic
from .testing import run_test
from .values import to_test


def getis_ord_steps(
    values: pd.Series, weights: Weights, settings: MoranSettings
) -> Steps[Autocorrelation]:
    tested = to_test(values, weights, settings.ranks)
    # An area keeps its own value in every permutation, so G* rises and falls with its lag.
    test = PermutationTest(tested, weights)
    result = yield from run_test(test, tested, settings)
    shift = max(0.0, -tested.y.min())
    local = local_g_star(tested.y + shift, weights)
    is_high, is_above_mean = test.local.above < test.local.below, local > 1 / len(local)
    shifted = (
        f"G* needs values that are not negative, so {format_number(shift)} was added to each. "
        "That changes G*, but not the p-values or the clusters."
    )
    return result(
        statistic=GETIS_ORD,
        **global_moran(tested, weights),
        local_values=local,
        kinds=np.select([is_high != is_above_mean, is_high], [2, 0], 1),
        notices=(shifted,) if shift else (),
    )


def local_g_star(y: Floats, weights: Weights) -> Floats:
    """With row-standardised weights, in which an area counts as much as its closest neighbour."""
    diagonal = np.where(weights.islands, 1.0, _strongest_weights(weights))
    if (graph := graph_for_esda(weights, diagonal)) is None:
        return (weights.raw @ y + diagonal * y) / (weights.row_sums + diagonal) / y.sum()
    from esda import G_Local

    return G_Local(y, graph, star=None, permutations=0).Gs


def _strongest_weights(weights: Weights) -> Floats:
    if not isinstance(weights.raw, SymmetricKernel):
        return weights.raw.max(axis=1).toarray()
    strongest = np.zeros(len(weights))
    for start, stop, panel in weights.raw.panels():
        strongest[start:] = np.maximum(strongest[start:], panel.max(axis=0))
        strongest[start:stop] = np.maximum(strongest[start:stop], panel.max(axis=1))
    return strongest


GETIS_ORD = Statistic(
    name="getis-ord",
    title="Getis-Ord G*",
    symbol="G",
    description="global Moran's I (Moran 1950) and local G* (Getis and Ord 1992)",
    kinds={"Hot spot": HOT, "Cold spot": COLD, "Mixed": Kind("#b58bd0", *STANDS_OUT)},
    kinds_note="In a hot spot, an area and its neighbours are high together; in a cold spot, low. "
    "A mixed area has unusually high neighbours but is below the mean along with them, or the "
    "reverse.",
    compute=getis_ord_steps,
    global_from=MORAN,
)
