"""Robust principal directions: each maximises the M-scale of the projections."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from ...base.arrays import Floats
from ...base.errors import CurveMapError
from ...base.progress import tick
from ..robust import BIWEIGHT, lengths, m_scales, median_or_mean, spatial_median

CANDIDATES = 256
JUDGES = 600
# Unexplored directions are taken to hold between these multiples of their rough estimate.
REST_RANGE = (0.7, 1.6)


class _Found(NamedTuple):
    """The directions so far. The rows and the frame span only what is orthogonal to them."""

    rows: Floats
    frame: Floats
    directions: tuple[Floats, ...] = ()
    scales: tuple[float, ...] = ()
    rests: tuple[float, ...] = ()
    """After each direction, the rough sum of the squared scales beyond it."""


class Pursuit:
    """Finds directions one at a time, as many as are asked for."""

    def __init__(self, coordinates: Floats, rank: int) -> None:
        self.centre = spatial_median(coordinates)
        self.rank = rank
        self._is_mostly_zero = bool(coordinates.any(axis=1).mean() < 0.5)
        centred = coordinates - self.centre
        self._unit = median_or_mean(lengths(centred))
        self._found = _Found(centred / self._unit, np.eye(coordinates.shape[1]))

    def _at_least(self, count: int) -> _Found:
        # The state is replaced whole, since a cancelled fit may still be running beside the next.
        while len((pursued := self._found).directions) < count:
            further = _advanced(pursued, self._is_mostly_zero)
            if self._found is pursued:
                self._found = further
        return pursued

    def directions(self, count: int) -> Floats:
        return np.column_stack(self._at_least(count).directions[:count])

    def scales(self, count: int) -> Floats:
        return np.array(self._at_least(count).scales[:count]) * self._unit

    def _rest(self, count: int) -> float:
        return self._at_least(count).rests[count - 1]

    def shares(self, count: int) -> Floats:
        """Each direction's share of the robust variance; what lies beyond them is estimated."""
        squares = (self.scales(count) / self._unit) ** 2
        return squares / (squares.sum() + self._rest(count))

    def count_explaining(self, share: float) -> int:
        """The fewest directions that hold this share of the sum of all squared M-scales.

        Later directions are pursued only until they can no longer change the answer.
        """
        for count in range(1, self.rank + 1):
            held = np.cumsum((self.scales(count) / self._unit) ** 2)
            fewest, most = (
                int(np.searchsorted(held, share * (held[-1] + factor * self._rest(count)))) + 1
                for factor in REST_RANGE
            )
            if fewest == most <= count:
                return most
        return min(fewest, self.rank)


def _advanced(pursued: _Found, is_mostly_zero: bool) -> _Found:
    direction, scale = _climb(pursued.rows, _best_data_direction(pursued.rows))
    if scale < 1e-9:
        raise CurveMapError(_no_spread(len(pursued.directions), is_mostly_zero))
    direction = direction * np.sign((pursued.frame @ direction).sum() or 1)
    others = np.linalg.qr(direction[:, None], mode="complete")[0][:, 1:]
    rows = pursued.rows @ others
    return _Found(
        rows,
        pursued.frame @ others,
        (*pursued.directions, pursued.frame @ direction),
        (*pursued.scales, scale),
        (*pursued.rests, _rough_total(rows)),
    )


def _no_spread(count: int, is_mostly_zero: bool) -> str:
    if count:
        return (
            f"Most curves vary in only {count} direction(s), so there is no further robust "
            f"component. Choose K = {count} or less."
        )
    remedy = (
        "Leave out the all-zero areas" if is_mostly_zero else "Load curves measured more finely"
    )
    return (
        "More than half of the areas have the same curve, so its robust spread is zero. "
        f"{remedy}, or use larger areas."
    )


def _spread_by_length(rows: Floats, count: int) -> Floats:
    """Rows evenly through the order of their lengths, a choice that no relabelling changes."""
    order = np.argsort(lengths(rows), kind="stable")
    return rows[order[np.linspace(0, len(rows) - 1, min(count, len(rows))).astype(int)]]


def _unit_rows(rows: Floats) -> Floats:
    return rows / np.maximum(lengths(rows), 1e-300)[:, None]


def _best_data_direction(rows: Floats) -> Floats:
    candidates = _unit_rows(_spread_by_length(rows, CANDIDATES))
    scales = m_scales(candidates @ _spread_by_length(rows, JUDGES).T, tolerance=1e-4)
    return candidates[np.argmax(scales)]


def _climb(rows: Floats, start: Floats) -> tuple[Floats, float]:
    scale = m_scales((rows @ start)[None])
    if scale[0] < 1e-9:
        return start, 0.0

    def loss(vector: Floats) -> tuple[float, Floats]:
        nonlocal scale
        tick(0.1)
        length = np.linalg.norm(vector)
        projections = rows @ (vector / length)
        scale = np.maximum(m_scales(projections[None], scale, 1e-13), 1e-12)
        pull = projections * np.maximum(1 - (projections / (BIWEIGHT * scale)) ** 2, 0) ** 2
        ascent = pull @ rows / max(pull @ projections, 1e-300) - vector / length
        return -float(np.log(scale[0])), -ascent / length

    options = {"ftol": 1e-14, "gtol": 1e-8, "maxiter": 300}
    best = minimize(loss, start, jac=True, method="L-BFGS-B", options=options)
    return best.x / np.linalg.norm(best.x), float(np.exp(-best.fun))


def _rough_total(rows: Floats) -> float:
    """The sum of squared M-scales along the principal axes of the rows' directions."""
    if not rows.shape[1]:
        return 0.0
    sample = _spread_by_length(rows, 4 * JUDGES)
    units = _unit_rows(sample)
    axes = np.linalg.eigh(units.T @ units)[1]
    return float((m_scales(axes.T @ sample.T, tolerance=1e-4) ** 2).sum())
