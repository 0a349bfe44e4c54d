"""Curves as coordinates whose dot products are L² products of the curves."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline

from ...base.arrays import Floats
from ...base.errors import CurveMapError

DEGREE = 3
# Months and leap years make steps unequal by this much at most.
EVEN_ENOUGH = 1.25
LIGHT_PENALTY = 1e-2


@dataclass(frozen=True, eq=False)
class Basis:
    to_coordinates: Floats
    """Times by size: curves' values times this are their coordinates."""
    functions: Floats
    """Times by size: this times a direction is that direction as a function of time."""
    integrals: Floats
    """The integral of each coordinate's function over the window."""

    @property
    def size(self) -> int:
        return self.functions.shape[1]


def default_size(areas: int, times: int) -> int:
    return max(4, min(40, areas // 4, 4 * times // 5))


def spline_basis(t: Floats, size: int, smoothing: float = 0.0) -> Basis:
    """Cubic B-splines. `smoothing` is the wavelength, as a share of the window, that is damped."""
    if len(t) <= DEGREE:
        raise CurveMapError(
            f"The curves have {len(t)} time points in the window, and a fit needs at least 4. "
            "Choose a longer window."
        )
    if size > len(t):
        raise CurveMapError(
            f"A basis of {size} functions is more than the {len(t)} time points can determine. "
            f"Choose a basis size of {max(4, 4 * len(t) // 5)} or less."
        )
    span = t[-1] - t[0]
    unit = (t - t[0]) / span
    steps = np.diff(unit)
    even = steps.max() <= EVEN_ENOUGH * steps.min()
    levels = np.linspace(0, 1, size - DEGREE + 1)
    breaks = levels if even else np.quantile(unit, levels)
    knots = np.concatenate([np.zeros(DEGREE), breaks, np.ones(DEGREE)])
    splines = BSpline(knots, np.eye(size), DEGREE)
    at_times = splines(unit)

    penalty = (
        np.empty((0, size)) if even else _bends(knots) * np.sqrt(LIGHT_PENALTY * len(t) / size)
    )
    to_coefficients = np.linalg.pinv(np.vstack([at_times, penalty]))[:, : len(t)]

    # Four Gauss points an interval integrate a product of two cubics exactly.
    points, masses = np.polynomial.legendre.leggauss(DEGREE + 1)
    widths = np.diff(breaks)[:, None]
    nodes = (breaks[:-1, None] + widths * (points + 1) / 2).ravel()
    masses = (widths * masses / 2).ravel() * span
    values, curvatures = splines(nodes), splines(nodes, 2)
    gram = values.T * masses @ values
    roughness = curvatures.T * masses @ curvatures
    sizes, axes = np.linalg.eigh(gram + (smoothing / (2 * np.pi)) ** 4 * roughness)
    inverse_root = axes / np.sqrt(sizes) @ axes.T
    return Basis(
        to_coefficients.T @ gram @ inverse_root,
        at_times @ inverse_root,
        masses @ values @ inverse_root,
    )


def _bends(knots: Floats) -> Floats:
    """Second differences of the coefficients, spaced so that a straight line costs nothing."""
    centres = np.convolve(knots[1:-1], np.ones(DEGREE) / DEGREE, "valid")
    slopes = np.diff(np.eye(len(centres)), axis=0) / np.diff(centres)[:, None]
    bends = np.diff(slopes, axis=0)
    return bends / np.linalg.norm(bends, axis=1, keepdims=True)
