"""Robust centres, scales and weights."""

import numpy as np
from scipy.special import chdtri, ndtr, ndtri

from ..base.arrays import Floats

BIWEIGHT = 1.56
MAD_TO_SD = 1.4826
HAMPEL_LEVELS = np.array([0.95, 0.975, 0.999])
NORMAL_CUTOFFS: Floats = ndtri(HAMPEL_LEVELS)


def chi_square_cutoffs(degrees: int) -> Floats:
    return chdtri(degrees, 1 - HAMPEL_LEVELS)


def lengths(rows: Floats) -> Floats:
    return np.sqrt(np.einsum("ij,ij->i", rows, rows))


def median_or_mean(distances: Floats) -> float:
    """The median distance; the mean where most are nil, as with an outcome that is mostly zero."""
    # NumPy's median selects several ranks at once, which takes three times as long.
    middle = len(distances) // 2
    parted = np.partition(distances, middle)
    median = float(parted[: len(parted) - middle].max() + parted[middle]) / 2
    mean = float(distances.mean())
    return median if median > 1e-9 * mean else mean or 1.0


def spatial_median(rows: Floats, start: Floats | None = None) -> Floats:
    """The point with the least total distance to the rows."""
    if rows.shape[1] == 1:
        return np.median(rows, axis=0)
    columns = np.ascontiguousarray(rows.T)

    def seen_from(point: Floats) -> tuple[Floats, Floats]:
        offsets = columns - point[:, None]
        return offsets, np.sqrt(np.einsum("ij,ij->j", offsets, offsets))

    centre = np.median(columns, axis=1) if start is None else start
    offsets, distances = seen_from(centre)
    scale = median_or_mean(distances)
    for _ in range(300):
        pull = 1 / np.maximum(distances, 1e-13 * scale)
        force, total = offsets @ pull, distances.sum()
        if np.linalg.norm(force) < 1e-9 * scale * pull.sum():
            break
        # Newton's step is quick. Where it overshoots, Weiszfeld's is sure to gain.
        stiffness = (1 + 1e-9) * pull.sum() * np.eye(len(centre)) - offsets * pull**3 @ offsets.T
        for step in (np.linalg.solve(stiffness, force), force / pull.sum()):
            offsets, distances = seen_from(centre + step)
            if distances.sum() <= total * (1 + 1e-14):
                break
        centre = centre + step
    return centre


def m_scales(samples: Floats, start: Floats | None = None, tolerance: float = 1e-10) -> Floats:
    """For each row p, the s with mean(1 − (1 − min((p / 1.56 s)², 1))³) = ½.

    It is zero where half the values are.
    """
    squares = (samples / BIWEIGHT) ** 2
    variance = (
        np.median(squares, axis=1) * BIWEIGHT**2 * MAD_TO_SD**2 if start is None else start**2
    )
    alive = np.count_nonzero(squares, axis=1) > squares.shape[1] / 2
    variance = np.where(alive, variance, 1.0)
    for _ in range(100):
        room = np.maximum(1 - squares / variance[:, None], 0)
        second = np.einsum("ij,ij->i", room, room) / room.shape[1]
        third = np.einsum("ij,ij,ij->i", room, room, room) / room.shape[1]
        # Newton's step on log s², capped because the loss is flat far from the root.
        step = np.clip((0.5 - third) / np.maximum(3 * (second - third), 1e-12), -1, 1) * alive
        variance = variance * np.exp(step)
        if np.abs(step).max() ** 2 < tolerance:
            break
    return np.sqrt(variance) * alive


def hampel_weights(distances: Floats, cutoffs: Floats) -> Floats:
    flat, level, zero = cutoffs
    descent = np.clip((zero - distances) / (zero - level), 0, 1)
    return flat / np.maximum(distances, flat) * descent


def huber(values: Floats, constant: float) -> Floats:
    return np.clip(values, -constant, constant)


def huber_weights(values: Floats, constant: float) -> Floats:
    return constant / np.maximum(np.abs(values), constant)


def huber_variance(constant: float) -> float:
    """The mean of huber(ε)² for a standard normal ε."""
    density = np.exp(-(constant**2) / 2) / np.sqrt(2 * np.pi)
    tail = ndtr(-constant)
    return float(2 * constant**2 * tail - 2 * constant * density + 1 - 2 * tail)


def smooth_weights(residuals: Floats) -> Floats:
    """1 for standardised residuals up to 2.5, and 0 from 4, with a smooth step between."""
    step = np.clip((np.abs(residuals) - 2.5) / 1.5, 0, 1)
    return 1 - 3 * step**2 + 2 * step**3


def smooth_weights_variance() -> float:
    """κ: the variance of a standard normal variable under `smooth_weights`."""
    z = np.linspace(0, 4, 801)
    masses = smooth_weights(z) * np.exp(-(z**2) / 2)
    return float(np.trapezoid(masses * z**2) / np.trapezoid(masses))
