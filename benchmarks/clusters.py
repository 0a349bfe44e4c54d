"""How often the tests for clusters pass an area where there is only skewed noise."""

import numpy as np
import pandas as pd

from core.base.job import Job
from core.base.progress import silent
from core.settings.explore import MoranSettings
from core.settings.weights import WeightsSettings
from core.statistics import STATISTICS
from core.weights.build import build_weights

from .controls import scattered_areas

# One for each way of permuting.
WEIGHTS = {
    "dense": WeightsSettings(kind="inverse-distance"),
    "sparse, equal": WeightsSettings(kind="knn", neighbours=4),
    "sparse, unequal": WeightsSettings(kind="inverse-distance", cutoff_km=300),
}


def false_alarms(statistic: str, way: str, runs: int) -> dict[str, float]:
    """On 100 areas, with permutations that stop early."""
    areas = scattered_areas(100)
    weights = build_weights(areas, WEIGHTS[way])

    def tested(run: int) -> pd.DataFrame:
        values = pd.Series(np.random.default_rng(run).lognormal(size=100), areas.ids)
        settings = MoranSettings(sequential=True, seed=runs + run)
        steps = STATISTICS[statistic].compute
        return Job(lambda: steps(values, weights, settings)).finish(silent).local

    tables = list(map(tested, range(runs)))
    p = pd.concat(tables)["p"]
    return {
        "p ≤ 0.05": float((p <= 0.05).mean()),
        "p ≤ 0.01": float((p <= 0.01).mean()),
        "maps with a cluster": float(np.mean([one["p_adjusted"].min() <= 0.05 for one in tables])),
    }
