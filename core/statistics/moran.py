"""Global and local Moran's I, with two-sided permutation p-values."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.job import Job, Steps
from ..base.progress import Progress, silent
from ..settings.explore import MoranSettings
from ..weights.matrix import Weights
from .permutation_test import PermutationTest
from .statistic import COLD, HOT, STANDS_OUT, Autocorrelation, Kind, Statistic
from .testing import run_test
from .values import Tested, is_constant, ranks, standardised, to_test

QUADRANTS = {
    "High-High": HOT,
    "Low-Low": COLD,
    "High-Low": Kind("#fdae6b", *STANDS_OUT),
    "Low-High": Kind("#9ecae1", *STANDS_OUT),
}


def moran(
    values: pd.Series, weights: Weights, settings: MoranSettings, progress: Progress = silent
) -> Autocorrelation:
    """Moran's I of values indexed by area id."""
    return Job(lambda: moran_steps(values, weights, settings)).finish(progress)


def moran_steps(
    values: pd.Series, weights: Weights, settings: MoranSettings
) -> Steps[Autocorrelation]:
    tested = to_test(values, weights, settings.ranks)
    z, lag = tested.z, tested.lag
    result = yield from run_test(PermutationTest(tested, weights), tested, settings)
    by_quadrant = result(
        statistic=MORAN,
        **global_moran(tested, weights),
        local_values=z * lag + 0.0,
        kinds=np.where((z > 0) == (lag > 0), 0, 2) + (z <= 0),
    )
    # An area at the mean has I = 0 whoever its neighbours are: every permutation is a tie.
    at_mean = (np.abs(z) <= tested.tolerance) & ~weights.islands
    return replace(by_quadrant, local_p=np.where(at_mean, 1.0, by_quadrant.local_p))


def global_moran(tested: Tested, weights: Weights) -> dict[str, float]:
    overall = float(tested.z @ tested.lag / (~weights.islands).sum())
    return {"overall": overall, "expected": -1 / (len(weights) - 1)}


def global_moran_by_column(values: Floats, weights: Weights, on_ranks: bool = False) -> Floats:
    """Global I of each column; NaN where a column is the same everywhere."""
    varies = ~is_constant(values)
    statistics = np.full(values.shape[1], np.nan)
    for start in range(0, len(statistics), 128):
        columns = start + np.flatnonzero(varies[start : start + 128])
        if len(columns) and not weights.islands.all():
            z = standardised(ranks(values[:, columns]) if on_ranks else values[:, columns])
            statistics[columns] = (z * weights.lag(z)).sum(axis=0) / (~weights.islands).sum()
    return statistics


MORAN = Statistic(
    name="moran",
    title="Moran's I",
    symbol="I",
    description="global Moran's I (Moran 1950) and local Moran's I (Anselin 1995)",
    kinds=QUADRANTS,
    kinds_note="High-High is a hot spot: a high area among high neighbours. Low-Low is a cold "
    "spot. High-Low and Low-High areas stand out from their neighbours.",
    compute=moran_steps,
)
