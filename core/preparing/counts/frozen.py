"""Running totals that had stopped being updated when a window began or ended."""

import numpy as np

from ...base.arrays import Floats, Mask
from ...reading.times.times import Times
from ..transforming.faults import MISSED_EVENTS, frozen_run

_NEAREST = 6
_FEWEST_PLAIN = 3


def frozen_at(totals: Floats, times: Times, edge: int, lon: Floats, lat: Floats) -> Mask:
    """The areas whose total at this time is months old, so that a rise to or from it is wrong."""
    totals = totals[:, : edge + 1]
    level = totals[:, -1]
    differs = (totals != level[:, None]) & ~np.isnan(totals)
    since = np.where(differs.any(axis=1), edge + 1 - differs[:, ::-1].argmax(axis=1), 0)
    is_still = edge - since >= frozen_run(times)
    if not is_still.any() or not np.nansum(level) > 0:
        return np.zeros_like(is_still)
    overall = np.nancumsum(np.nansum(np.diff(totals, axis=1, prepend=totals[:, :1]), axis=0))
    since = since.clip(max=edge)
    missed = level / np.nansum(level) * (overall[-1] - overall[since])
    is_plain = is_still & (missed >= MISSED_EVENTS)
    if is_plain.sum() < _FEWEST_PLAIN or len(level) <= _NEAREST:
        return is_plain
    # Where a whole region stops, its small areas show it only by standing still with the rest.
    is_still &= since <= np.quantile(since[is_plain], 0.75) + frozen_run(times) / 2
    return is_plain | _regions(is_still, is_plain, lon, lat)


def _regions(is_still: Mask, is_plain: Mask, lon: Floats, lat: Floats) -> Mask:
    """Unbroken stretches of still areas that hold several plain cases, with their still borders."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    points = np.column_stack([lon * np.cos(np.radians(lat.mean())), lat])
    nearest = np.asarray(KDTree(points).query(points, _NEAREST + 1)[1])
    inner = np.flatnonzero(is_still[nearest].all(axis=1))
    links = (np.repeat(inner, _NEAREST + 1), nearest[inner].ravel())
    graph = csr_array((np.ones(len(links[0])), links), shape=(len(lon), len(lon)))
    region = connected_components(graph, directed=False)[1]
    is_within = np.bincount(region, is_plain)[region] >= _FEWEST_PLAIN
    return is_within | (is_still & (is_within[nearest].sum(axis=1) >= 2))
