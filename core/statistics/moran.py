"""Global and local Moran's I, with two-sided permutation p-values."""

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Mask
from ..base.errors import CurveMapError
from ..base.job import Job, Steps
from ..base.progress import Progress, silent
from ..base.text import count_noun, join_words
from ..settings.explore import MoranSettings
from ..weights.matrix import Weights
from .corrections import chosen_permutations, global_permutations
from .permutations import draw_neighbours, equal_neighbours, shuffle_all
from .statistic import ROUNDING, Autocorrelation, Kind, Statistic
from .tally import Tally

_STANDS_OUT = ("stands out from its neighbours", "stand out from their neighbours")
QUADRANTS = {
    "High-High": Kind("#d7301f", "lies in a hot spot", "lie in hot spots"),
    "Low-Low": Kind("#2171b5", "lies in a cold spot", "lie in cold spots"),
    "High-Low": Kind("#fdae6b", *_STANDS_OUT),
    "Low-High": Kind("#9ecae1", *_STANDS_OUT),
}
MIN_AREAS = 4


def moran(
    values: pd.Series, weights: Weights, settings: MoranSettings, progress: Progress = silent
) -> Autocorrelation:
    """Moran's I of values indexed by area id."""
    return Job(lambda: moran_steps(values, weights, settings)).finish(progress)


def moran_steps(
    values: pd.Series, weights: Weights, settings: MoranSettings
) -> Steps[Autocorrelation]:
    values = values.reindex(weights.ids).astype(float)
    _check(values, weights)
    y = values.to_numpy()
    z = _standardised(y)
    lag = weights.lag(z)
    # Numbers this close are ties: centring loses digits in proportion to the values' size.
    tolerance = ROUNDING * (np.abs(y).max() / y.std() + np.abs(z).max())
    lags, overall = Tally(lag, tolerance), Tally(np.array([z @ lag]), len(z) * tolerance)

    permutations = chosen_permutations(weights, settings)
    rng = np.random.default_rng(settings.seed)
    counts = equal_neighbours(weights)
    if counts is None:
        stages = [shuffle_all(z, weights, permutations, rng, overall, lags)]
    else:
        fewer = global_permutations(weights, permutations)
        stages = [
            draw_neighbours(z, counts, permutations, rng, lags),
            shuffle_all(z, weights, fewer, rng, overall),
        ]
    for number, stage in enumerate(stages):
        for share in stage:
            yield (number + share) / len(stages), f"Shuffling the map {permutations:,} times"

    # An area at the mean has I = 0 whoever its neighbours are: every permutation is a tie.
    local_p = np.select([weights.islands, np.abs(z) <= tolerance], [np.nan, 1.0], lags.p)
    return Autocorrelation(
        statistic=MORAN,
        values=values,
        z=z,
        lag=lag,
        overall=float(z @ lag / (~weights.islands).sum()),
        expected=-1 / (len(z) - 1),
        p=float(overall.p[0]),
        global_permutations=overall.permutations,
        local_values=z * lag + 0.0,
        local_p=local_p,
        kinds=np.where((z > 0) == (lag > 0), 0, 2) + (z <= 0),
        permutations=permutations,
        lone_value=bool((np.abs(z - np.median(z)) > tolerance).sum() == 1),
        correction=settings.correction,
        level=settings.level,
    )


def global_moran_by_column(values: Floats, weights: Weights) -> Floats:
    """Global I of each column; NaN where a column is the same everywhere."""
    varies = ~is_constant(values)
    found = np.full(values.shape[1], np.nan)
    for start in range(0, len(found), 128):
        columns = start + np.flatnonzero(varies[start : start + 128])
        if len(columns) and not weights.islands.all():
            z = _standardised(values[:, columns])
            found[columns] = (z * weights.lag(z)).sum(axis=0) / (~weights.islands).sum()
    return found


def is_constant(values: Floats) -> Mask:
    return np.ptp(values, axis=0) <= 64 * ROUNDING * np.abs(values).max(axis=0)


def _standardised(values: Floats) -> Floats:
    return (values - values.mean(axis=0)) / values.std(axis=0)


def _check(values: pd.Series, weights: Weights) -> None:
    name = values.name or "The variable"
    missing = values.index[~np.isfinite(values.to_numpy())]
    if len(missing):
        raise CurveMapError(
            f"{name} is missing for {count_noun(len(missing), 'area')} ({join_words(missing)}), so "
            "Moran's I cannot be computed. Fill in the values, or leave those areas out."
        )
    if len(values) < MIN_AREAS:
        raise CurveMapError(
            f"Moran's I needs at least {MIN_AREAS} areas, and there are {len(values)}. "
            "Load more areas."
        )
    if weights.islands.all():
        raise CurveMapError(
            "No area has a neighbour, so Moran's I cannot be computed. Choose other weights."
        )
    if is_constant(values.to_numpy()):
        raise CurveMapError(
            f"{name} is the same in every area, so there is no pattern to test. "
            "Choose another variable or time."
        )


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
