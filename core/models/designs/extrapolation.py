"""Hastening an iteration x ← x + change(x) that creeps or swings (Anderson's method)."""

import numpy as np

from ...base.arrays import Floats

MEMORY = 8
DAMPING = 0.5
MAX_STEP = 10
"""As a multiple of the plain iteration's."""


class Extrapolation:
    """Unlike SciPy's, it never steps against the plain iteration, and so is not drawn to places
    that the iteration merely passes slowly."""

    def __init__(self) -> None:
        self._past: list[tuple[Floats, Floats]] = []

    def step(self, point: Floats, change: Floats) -> Floats:
        self._past = [*self._past[-MEMORY:], (point, change)]
        if len(self._past) > 1:
            moves, responses = (np.diff(part, axis=0) for part in zip(*self._past, strict=True))
            gram = responses @ responses.T
            ridge = (1e-8 * np.trace(gram) or 1.0) * np.eye(len(gram))
            blend = np.linalg.solve(gram + ridge, responses @ change)
            step = DAMPING * change - blend @ (moves + DAMPING * responses)
            if step @ change > 0:
                return step * min(1, MAX_STEP * np.sqrt(change @ change / (step @ step)))
            self._past = self._past[-1:]
        return DAMPING * change
