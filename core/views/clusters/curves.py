"""The typical curve of the hot spots, the cold spots and the other areas."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...analysis import Analysis
from ...analysis.clusters import COLD_SPOTS, HOT_SPOTS, OTHER_AREAS, Clusters, drawn_curves
from ...analysis.variables import time_labels
from ...base.arrays import Floats, digest
from ...base.text import format_number

QUARTILES = (0.25, 0.5, 0.75)


@dataclass(frozen=True)
class ClusterCurves:
    name: str
    times: pd.Index
    quartiles: dict[str, Floats]
    """By group: rows of the lower quartile, median and upper quartile, with a column per time."""
    sizes: dict[str, int]


def cluster_curves(analysis: Analysis, tested: Clusters) -> ClusterCurves | None:
    """None where the study has no curves, or the test found neither hot nor cold spots."""
    if not tested.variable.study.train.curves:
        return None
    curves = drawn_curves(analysis)
    rows = {name: curves.ids.isin(ids) for name, ids in tested.groups().items()}
    sizes = {name: int(members.sum()) for name, members in rows.items() if members.any()}
    if len(sizes) < 2:
        return None

    def compute() -> dict[str, Floats]:
        return {name: np.quantile(curves.values[rows[name]], QUARTILES, axis=0) for name in sizes}

    key = (curves.digest, *((name, digest(members)) for name, members in rows.items()))
    quartiles = analysis.cache.get("cluster curves", key, compute)
    return ClusterCurves(curves.name, curves.times, quartiles, sizes)


def contrast(curves: ClusterCurves) -> str:
    """How the hot spots' median curve differs from the cold spots', or either from the rest's."""
    first, second = [n for n in (HOT_SPOTS, COLD_SPOTS, OTHER_AREAS) if n in curves.quartiles][:2]
    one, other = curves.quartiles[first][1], curves.quartiles[second][1]
    start = f"The median curve of the {first.lower()}"
    if np.allclose(one, other, rtol=1e-9, atol=0):
        return f"{start} is the same as that of the {second.lower()}."
    above, below = int((one > other).sum()), int((one < other).sum())
    count, widest = max(above, below), int(np.abs(one - other).argmax())
    when = "throughout" if count == len(one) else f"at {count:,} of the {len(one):,} times"
    return (
        f"{start} lies {'above' if above >= below else 'below'} that of the {second.lower()} "
        f"{when}. They differ most at {time_labels(curves.times)[widest]}, with "
        f"{format_number(one[widest], 3)} in the {first.lower()} and "
        f"{format_number(other[widest], 3)} in the {second.lower()}."
    )
