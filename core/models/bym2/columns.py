"""The model's columns: checked, and put on a scale that is free of their units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from ...base.arrays import Floats
from ...base.errors import CurveMapError
from ...base.text import join_words
from .likelihood import Counts

Smooth = tuple[Floats, Sequence[Floats] | Floats]
MIN_SPARE_AREAS = 2
TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class Columns:
    values: Floats
    """n by k + p. The k fixed columns are orthogonal, and the smooth ones orthogonal to them."""
    roots: Floats
    """m by p by p; p is 0 without a smooth term."""
    to_original: Floats
    """Turns coefficients of `values` into those of the caller's columns."""
    informative: int
    """The number of areas whose counts say anything."""

    @property
    def fixed(self) -> int:
        return self.values.shape[1] - self.roots.shape[1]


def prepare_columns(
    counts: Counts, fixed: Floats, smooth: Smooth | None, names: Sequence[str] | None
) -> Columns:
    curves, roots = (fixed[:, :0], np.empty((0, 0, 0))) if smooth is None else smooth
    curves, roots = np.asarray(curves, dtype=float), np.asarray(roots, dtype=float)
    (size, k), p = fixed.shape, curves.shape[1]
    if not size == len(curves) == len(counts) or roots.ndim != 3 or roots.shape[1] != p:
        raise ValueError("columns need one row for each area, and roots one for each column")
    if not (np.isfinite(fixed).all() and np.isfinite(curves).all()):
        raise CurveMapError(
            "Some covariates or curves have missing or infinite values. "
            "Fill them in, or leave those areas out."
        )
    rows = counts.informative
    _check_counts(counts, k)
    if np.ptp(fixed[:, 0]) or not fixed[0, 0]:
        raise ValueError("the first fixed column must be the intercept")
    names = names or [f"column {number + 1}" for number in range(k)]

    to_standard = _standardising(fixed[rows])
    standard = fixed @ to_standard
    _, lengths, directions = np.linalg.svd(standard[rows], full_matrices=False)
    if lengths[-1] < TOLERANCE * lengths[0]:
        raise CurveMapError(
            f"The effect of {_involved(directions[-1], names)} cannot be told from those of the "
            "other terms, among the areas with a known count. "
            "Remove a covariate that is constant or repeats others, or use fewer components."
        )
    _check_separation(counts, standard, names)
    to_original = np.eye(k + p)
    to_original[:k, :k] = to_standard @ directions.T / lengths * np.sqrt(rows.sum())
    basis = fixed @ to_original[:k, :k]
    slopes = np.linalg.lstsq(basis[rows], curves[rows])[0]
    to_original[:k, k:] = -to_original[:k, :k] @ slopes
    remainder = curves - basis @ slopes
    if p and np.linalg.norm(remainder[rows]) <= 1e-10 * np.linalg.norm(curves[rows]):
        raise CurveMapError(
            "The curves do not differ between areas, beyond what the covariates say. "
            "Choose other curves, or remove those covariates."
        )
    values = np.asfortranarray(np.hstack([basis, remainder]))
    return Columns(values, roots, to_original, int(rows.sum()))


def _standardising(fixed: Floats) -> Floats:
    """The matrix that centres and scales the columns. Those constant but for rounding become 0."""
    spreads = fixed.std(axis=0)
    varies = spreads > 1e-13 * np.abs(fixed).max(axis=0)
    scales = np.divide(1.0, spreads, out=np.zeros(len(spreads)), where=varies)
    matrix = np.diag(scales)
    matrix[0] = -fixed.mean(axis=0) * scales / fixed[0, 0]
    matrix[0, 0] = 1 / fixed[0, 0]
    return matrix


def _involved(direction: Floats, names: Sequence[str]) -> str:
    sizes = np.abs(direction[1:])
    chosen = [
        name for name, size in zip(names[1:], sizes, strict=True) if size > 0.01 * sizes.max()
    ]
    return join_words(chosen or [names[0]])


def _check_counts(counts: Counts, coefficients: int) -> None:
    known, needed = counts.informative.sum(), coefficients + MIN_SPARE_AREAS
    if known < needed:
        raise CurveMapError(
            f"This model needs counts for at least {needed} areas, and has {known}. "
            "Add areas, or use fewer covariates or components."
        )
    if not counts.low.any():
        raise CurveMapError(
            "Every count is zero, or could be, so no risk can be estimated. "
            "Choose a longer period, larger areas or another outcome."
        )
    if not np.isfinite(counts.high).any():
        raise CurveMapError(
            "No count has an upper limit, so no risk can be estimated. Give the counts themselves."
        )


def _check_separation(counts: Counts, standard: Floats, names: Sequence[str]) -> None:
    """Refuse coefficients that can grow for ever without making any count less likely."""
    floor, ceiling = counts.low > 0, np.isfinite(counts.high)
    # Rows of zeros make sure that every direction is returned.
    bounded = np.vstack([standard[floor & ceiling], np.zeros((standard.shape[1],) * 2)])
    _, lengths, directions = np.linalg.svd(bounded, full_matrices=False)
    free = directions[lengths <= TOLERANCE * lengths[0]].T
    if not free.size:
        return
    losses = np.vstack([standard[ceiling & ~floor], -standard[floor & ~ceiling]]) @ free
    best = linprog(losses.sum(axis=0), A_ub=losses, b_ub=np.zeros(len(losses)), bounds=(-1, 1))
    if best.success and best.fun < -1e-4:
        raise CurveMapError(
            f"The effect of {_involved(free @ best.x, names)} has no finite estimate: it singles "
            "out areas whose counts are all zero, or all known only to be beyond a limit. "
            "Merge that category with another, or remove the covariate."
        )
