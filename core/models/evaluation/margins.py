"""By how much one error exceeds another, with an interval that allows for likeness in space."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.special import stdtrit

from ...base.arrays import Floats, Integers
from ...study import Areas
from ...study.observed import kept_count
from ...weights.sphere import Points

REGIONS = 8


def equal_regions(areas: Areas, count: int = REGIONS) -> Integers:
    """Each area's region. Halving the map again and again gives compact ones of equal size."""
    order = KDTree(Points(areas).vectors, leafsize=1).indices
    return np.argsort(order) * min(count, len(areas)) // len(areas)


def margins(
    losses: pd.DataFrame, regions: Integers, trim: float, rivals: list[str]
) -> pd.DataFrame:
    """For each column of areas' losses: its trimmed mean `error`, and the `ratio` of that to the
    least among the `rivals`, with 95% limits `low` and `high`.

    The limits are a jackknife's on the log ratio, which leaves out one whole region at a time.
    """
    values = losses.to_numpy(float)

    def errors(rows: Floats) -> Floats:
        kept = kept_count(len(rows), trim)
        return np.partition(rows, kept - 1, axis=0)[:kept].mean(axis=0) + 1e-300

    error = pd.Series(errors(values), losses.columns)
    best = losses.columns.get_loc(error[rivals].idxmin())
    logs = np.log([errors(values[regions != region]) for region in np.unique(regions)])
    freedom = len(logs) - 1
    reach = stdtrit(freedom, 0.975) * np.sqrt(freedom * (logs - logs[:, [best]]).var(axis=0))
    ratio, factor = error / error.iloc[best], np.exp(np.minimum(reach, 50))
    limits = {"low": ratio / factor, "high": ratio * factor}
    return pd.DataFrame({"error": error, "ratio": ratio, **limits})
