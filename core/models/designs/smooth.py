"""The design of FGP and RFGP: β(t) at many times, held together by a prior, with no K."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import block_diag

from ...base.arrays import Floats
from ..data import ModelData
from ..robust import lengths, median_or_mean
from .design import Design
from .prior import Prior, matern_roots

# β(t) is interpolated between this many times, which lie closer than the prior lets it change.
MAX_KNOTS, MAX_KNOTS_OF_SEVERAL = 64, 40
LEADING_SCORES = 5
MAX_SAMPLE = 10_000


def smooth(data: ModelData) -> Design:
    most = MAX_KNOTS if len(data.curves) == 1 else MAX_KNOTS_OF_SEVERAL
    places = [(curves.t - curves.t[0]) / np.ptp(curves.t) for curves in data.curves]
    knots = [one if len(one) <= most else np.linspace(0, 1, most) for one in places]
    blocks = [CubicSpline(at, np.eye(len(at)))(one) for at, one in zip(knots, places, strict=True)]
    shapes = np.split(block_diag(*blocks), np.cumsum([len(one) for one in places[:-1]], dtype=int))
    design = Design.from_shapes(data.curves, shapes)
    columns = design.columns(data.curves)[:: 1 + len(data.y) // MAX_SAMPLE]
    centre = np.median(columns, axis=0)
    return replace(
        design,
        offset=centre,
        prior=Prior(tuple(map(matern_roots, knots))),
        leading=_leading_axes(columns - centre, [len(at) for at in knots]),
    )


def _leading_axes(rows: Floats, widths: list[int]) -> Floats:
    """Spherical principal axes: every area counts by its direction alone, however far out."""
    blocks = np.split(rows, np.cumsum(widths[:-1], dtype=int), axis=1)
    spreads = np.repeat([median_or_mean(lengths(block)) for block in blocks], widths)
    directions = rows / spreads / np.maximum(lengths(rows / spreads), 1e-300)[:, None]
    sizes, axes = np.linalg.eigh(directions.T @ directions)
    count = min(LEADING_SCORES, max(1, len(rows) // 10), int((sizes > 1e-10 * sizes[-1]).sum()))
    return axes[:, ::-1][:, :count] / spreads[:, None]
