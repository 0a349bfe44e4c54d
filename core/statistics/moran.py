"""Global and local Moran's I, with two-sided permutation p-values."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Mask
from ..base.cache import cached_property
from ..base.errors import CurveMapError
from ..base.job import Job, Steps
from ..base.progress import Progress, silent
from ..base.text import count_noun, join_words
from ..settings.explore import Correction, MoranSettings
from ..weights.matrix import Weights
from .corrections import adjusted, chosen_permutations, global_permutations
from .permutations import draw_neighbours, equal_neighbours, shuffle_all
from .tally import Tally

QUADRANTS = ("High-High", "Low-Low", "High-Low", "Low-High")
NOT_SIGNIFICANT, NO_NEIGHBOURS = "Not significant", "No neighbours"
MIN_AREAS = 4
ROUNDING = 64 * np.finfo(float).eps


@dataclass(frozen=True, eq=False)
class Moran:
    values: pd.Series
    z: Floats
    """The values, centred and divided by their standard deviation over n."""
    lag: Floats
    """W times z."""
    statistic: float
    """Global I."""
    p: float
    global_permutations: int
    local_p: Floats
    """Two-sided and unadjusted; NaN for an area with no neighbours."""
    permutations: int
    lone_value: bool
    """All areas but one have the same value, which can form no cluster."""
    correction: Correction = "fdr"
    level: float = 0.05

    @property
    def ids(self) -> pd.Index:
        return self.values.index

    @property
    def expected(self) -> float:
        """Global I's mean over all permutations."""
        return -1 / (len(self.z) - 1)

    @property
    def islands(self) -> Mask:
        return np.isnan(self.local_p)

    @cached_property
    def local(self) -> pd.DataFrame:
        """Columns I, p, p_adjusted and cluster, indexed by id."""
        p_adjusted = adjusted(self.local_p, self.correction)
        passes = (p_adjusted <= self.level * (1 + ROUNDING)) & (not self.lone_value)
        high, among_high = self.z > 0, self.lag > 0
        quadrant = np.where(high == among_high, 0, 2) + ~high
        codes = np.select([self.islands, passes], [5, quadrant], 4)
        cluster = pd.Categorical.from_codes(codes, [*QUADRANTS, NOT_SIGNIFICANT, NO_NEIGHBOURS])
        columns = {"I": self.z * self.lag + 0.0, "p": self.local_p, "p_adjusted": p_adjusted}
        return pd.DataFrame({**columns, "cluster": cluster}, self.ids)

    def corrected(self, correction: Correction, level: float) -> Self:
        return replace(self, correction=correction, level=level)


def moran(
    values: pd.Series, weights: Weights, settings: MoranSettings, progress: Progress = silent
) -> Moran:
    """Moran's I of values indexed by area id."""
    return Job(lambda: moran_steps(values, weights, settings)).finish(progress)


def moran_steps(values: pd.Series, weights: Weights, settings: MoranSettings) -> Steps[Moran]:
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
    return Moran(
        values=values,
        z=z,
        lag=lag,
        statistic=float(z @ lag / (~weights.islands).sum()),
        p=float(overall.p[0]),
        global_permutations=overall.permutations,
        local_p=local_p,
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
