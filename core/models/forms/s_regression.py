"""S-regression, which withstands outliers in up to half the areas, as a start for reweighting."""

import numpy as np

from ...base.arrays import Floats
from ...base.progress import tick
from ..robust import BIWEIGHT, m_scales

TRIALS, FINALISTS, MAX_SAMPLE = 200, 5, 400
MAX_WORK = 5e7


def s_regression(y: Floats, matrix: Floats) -> tuple[Floats, float]:
    """The residuals with the least M-scale that a seeded search finds, and that scale."""
    # A basis of the columns, so that neither units nor repeated columns matter.
    frame, sizes, _ = np.linalg.svd(matrix / (np.abs(matrix).max(axis=0) + 1e-300), False)
    frame, random = frame[:, sizes > 1e-10 * sizes[0]], np.random.default_rng(0)
    width = frame.shape[1]
    # In order of the outcome, a choice that no relabelling of the areas changes.
    order = np.argsort(y, kind="stable")
    sample = order[np.linspace(0, len(y) - 1, min(len(y), max(MAX_SAMPLE, 20 * width))).astype(int)]
    rows, outcomes = frame[sample], y[sample]
    trials = int(np.clip(MAX_WORK / (len(outcomes) * width**2), FINALISTS, TRIALS))
    few = random.permuted(np.tile(np.arange(len(outcomes)) < width + 1, (trials, 1)), axis=1)
    # With many columns no small subset is clean, so some trials start from halves of the outcomes.
    halves = np.abs(np.linspace(0, 1, len(outcomes)) - np.array([[0.25], [0.5], [0.75]])) <= 0.26
    coefficients = _solved(rows, outcomes, np.vstack([few, halves]) + 1e-9)
    for count, steps in ((FINALISTS, 2), (1, 20)):
        coefficients, scales = _improved(rows, outcomes, coefficients, steps)
        coefficients = coefficients[np.argsort(scales)[:count]]
    coefficients, scales = _improved(frame, y, coefficients, 10)
    return y - frame @ coefficients[0], float(scales[0])


def _solved(rows: Floats, y: Floats, weights: Floats) -> Floats:
    """Least squares for each row of weights."""
    weighted = rows.T * weights[:, None, :]
    return np.asarray(np.linalg.solve(weighted @ rows, (weighted @ y)[..., None])[..., 0], float)


def _improved(rows: Floats, y: Floats, coefficients: Floats, steps: int) -> tuple[Floats, Floats]:
    for _ in range(steps):
        tick(0.1)
        residuals = y - coefficients @ rows.T
        reach = BIWEIGHT * m_scales(residuals, tolerance=1e-4)[:, None] + 1e-300
        weights = (1 - (np.minimum(np.abs(residuals), reach) / reach) ** 2) ** 2
        coefficients = _solved(rows, y, weights + 1e-12)
    return coefficients, m_scales(y - coefficients @ rows.T, tolerance=1e-6)
