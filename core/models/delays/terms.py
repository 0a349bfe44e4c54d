"""A curve's columns: a basis in its value, times a basis in the delay."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.ndimage import correlate1d

from ...base.arrays import Floats

MOST_FREE_DELAYS = 9
DELAY_FREEDOM = 5


def _natural_spline(knots: Floats, values: Floats) -> Floats:
    """A column for each knot, 1 there and 0 at the others. Straight beyond the outer knots."""
    spline = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")
    inside = values.clip(knots[0], knots[-1])
    basis = spline(inside)
    beyond = np.abs(values - inside) > 0
    basis[beyond] += (values - inside)[beyond, None] * spline(inside[beyond], 1)
    return basis


def delay_basis(max_delay: int) -> Floats:
    """A row for each delay from 0."""
    if max_delay < MOST_FREE_DELAYS:
        return np.eye(max_delay + 1)
    knots = np.expm1(np.linspace(0, np.log1p(max_delay), DELAY_FREEDOM))
    return _natural_spline(knots, np.arange(max_delay + 1.0))


def over_delays(values: Floats, weights: Floats) -> Floats:
    """Σ_d weights[d] × values[:, t − d], with zeros before the first time."""
    return correlate1d(values, weights[::-1], mode="constant", origin=(len(weights) - 1) // 2)


@dataclass(frozen=True, eq=False)
class CurveTerm:
    """Its coefficients go by the basis in the value, and within that by the basis in the delay."""

    reference: float
    knots: Floats | None
    """With the outer ones. None for a line."""
    delays: Floats

    @property
    def size(self) -> int:
        return self.delays.shape[1] * (1 if self.knots is None else len(self.knots) - 1)

    def basis(self, values: ArrayLike) -> Floats:
        """On a new last axis. It is 0 at the reference, and where a value is unknown."""
        known = np.where(np.isnan(values), self.reference, values)
        if self.knots is None:
            return (known - self.reference)[..., None]
        at_reference = _natural_spline(self.knots, np.array([self.reference]))[0]
        return (_natural_spline(self.knots, known) - at_reference)[..., 1:]

    def contrasts(self, values: ArrayLike) -> Floats:
        """What gives the effect of each value at each delay: (values, delays, coefficients)."""
        products = np.einsum("vj,dk->vdjk", self.basis(values), self.delays)
        return products.reshape(*products.shape[:2], -1)


def spline_knots(values: Floats, percentiles: tuple[float, ...]) -> Floats | None:
    """None where the values allow no bend. Knots that coincide, as with rain, count once."""
    knots = np.unique(np.nanpercentile(values, [0, *percentiles, 100]))
    return knots if len(knots) > 2 else None
