"""Curve values that neither the neighbours nor the times around them bear out."""

import numpy as np
from scipy import sparse

from ...base.arrays import Floats, Mask
from ...study.panel import Panel

FROM_NEIGHBOURS, FROM_OTHER_TIMES = 6.0, 3.0


def _quantile(values: Floats, share: float = 0.5) -> Floats:
    """Along the last axis, of the known values. NumPy's is slower, and warns where none is."""
    ordered = np.sort(values, axis=-1)
    place = share * (np.isfinite(ordered).sum(axis=-1, keepdims=True) - 1).clip(0)
    ends = np.concatenate([np.floor(place), np.ceil(place)], axis=-1).astype(int)
    below, above = np.moveaxis(np.take_along_axis(ordered, ends, axis=-1), -1, 0)
    return below + place[..., 0] % 1 * (above - below)


def _scaled(distances: Floats, rounding: float) -> Floats:
    """In each area's standard deviations, as the 80th percentile of normal distances gives them.

    Distances of 0 do not count, as with daily rain most are.
    """
    usual = _quantile(np.where(distances > rounding, distances, np.nan), 0.8)
    return distances / (usual[:, None] / 1.28)


def suspect_values(panel: Panel, curve: Floats, neighbours: sparse.csr_array) -> Mask:
    """A real heat wave or flood passes, because the neighbours share it."""
    centred = curve - _quantile(curve)[:, None]
    nearby = np.full_like(centred, np.nan)
    for area, others in enumerate(np.split(neighbours.indices, neighbours.indptr[1:-1])):
        if len(others):
            nearby[area] = _quantile(centred[others].T)
    around = _quantile(np.stack([panel.shifted(centred, d) for d in (-2, -1, 1, 2)], axis=-1))
    rounding = 1e-12 * float(np.nanmax(np.abs(curve)))
    return (_scaled(np.abs(centred - nearby), rounding) > FROM_NEIGHBOURS) & (
        _scaled(np.abs(centred - around), rounding) > FROM_OTHER_TIMES
    )
