"""Curve values that neither the neighbours nor the times around them bear out."""

import numpy as np
from scipy import sparse

from ...base.arrays import Floats, Mask
from ...study.panel import Panel

FROM_NEIGHBOURS, FROM_OTHER_TIMES = 6.0, 3.0


def _median(values: Floats) -> Floats:
    """Along the last axis, of the known values. NumPy's is slower, and warns where none is."""
    ordered = np.sort(values, axis=-1)
    known = (ordered == ordered).sum(axis=-1, keepdims=True)
    middle = np.concatenate([(known - 1) // 2, known // 2], axis=-1)
    return np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1)


def _scaled(distances: Floats, least: float) -> Floats:
    """In units of a standard deviation, as the 80th percentile of normal distances gives it."""
    known = distances[np.isfinite(distances)]
    if len(known) and np.quantile(known, 0.8) <= least:
        known = known[known > least]
    return distances / (np.quantile(known, 0.8) / 1.28 if len(known) else np.inf)


def suspect_values(panel: Panel, curve: Floats, neighbours: sparse.csr_array) -> Mask:
    """A real heat wave or flood passes, because the neighbours share it."""
    centred = curve - _median(curve)[:, None]
    nearby = np.full_like(centred, np.nan)
    for area, others in enumerate(np.split(neighbours.indices, neighbours.indptr[1:-1])):
        if len(others):
            nearby[area] = _median(centred[others].T)
    around = _median(np.stack([panel.shifted(centred, d) for d in (-2, -1, 1, 2)], axis=-1))
    rounding = 1e-12 * float(np.nanmax(np.abs(curve)))
    return (_scaled(np.abs(centred - nearby), rounding) > FROM_NEIGHBOURS) & (
        _scaled(np.abs(centred - around), rounding) > FROM_OTHER_TIMES
    )
