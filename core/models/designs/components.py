"""Four ways to reduce the coordinates D to K scores."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats
from ...base.errors import CurveMapError
from ...base.progress import tick
from .. import robust
from .coordinates import Coordinates
from .extrapolation import Extrapolation

MIN_WEIGHT = 1e-6
MAX_REWEIGHTINGS = 300
# Redescending weights can creep or cycle, so after this many rounds they are extrapolated.
PLAIN_ROUNDS = 10


@dataclass(frozen=True, eq=False)
class Components:
    centre: Floats
    rotation: Floats
    """A column per component. Times the scores' coefficients, it gives β in coordinates."""
    case_weights: Floats | None = None
    converged: bool = True

    @property
    def count(self) -> int:
        return self.rotation.shape[1]

    def scores(self, coordinates: Floats) -> Floats:
        return (coordinates - self.centre) @ self.rotation


def principal(coordinates: Coordinates, y: Floats, controls: Floats, count: int) -> Components:
    return Components(coordinates.values.mean(axis=0), coordinates.principal[0][:, :count])


def robust_principal(
    coordinates: Coordinates, y: Floats, controls: Floats, count: int
) -> Components:
    return Components(coordinates.pursuit.centre, coordinates.pursuit.directions(count))


def partial(coordinates: Coordinates, y: Floats, controls: Floats, count: int) -> Components:
    centre = coordinates.values.mean(axis=0)
    rotation = _weighted_pls(coordinates.values - centre, y, controls, np.ones(len(y)), count)[0]
    return Components(centre, rotation)


def robust_partial(coordinates: Coordinates, y: Floats, controls: Floats, count: int) -> Components:
    origin = coordinates.pursuit.centre
    rows = coordinates.values - origin
    weights = _case_weights(y - np.median(y), robust.lengths(rows), robust.NORMAL_CUTOFFS)
    cutoffs = robust.chi_square_cutoffs(count)
    middle, extrapolation = None, Extrapolation()
    for rounds in range(MAX_REWEIGHTINGS):
        tick(0.2)
        rotation, scores, residuals = _weighted_pls(rows, y, controls, weights, count)
        found = Components(origin + weights @ rows / weights.sum(), rotation, weights)
        middle = robust.spatial_median(scores, middle)
        change = _case_weights(residuals, robust.lengths(scores - middle), cutoffs) - weights
        if np.abs(change).max() < 1e-5:
            return found
        step = change if rounds < PLAIN_ROUNDS else extrapolation.step(weights, change)
        weights = np.clip(weights + step, MIN_WEIGHT, 1)
    return replace(found, converged=False)


def _case_weights(residuals: Floats, distances: Floats, distance_cutoffs: Floats) -> Floats:
    sizes = np.abs(residuals)
    fit = robust.hampel_weights(
        sizes / (robust.MAD_TO_SD * robust.median_or_mean(sizes)), robust.NORMAL_CUTOFFS
    )
    leverage = robust.hampel_weights(distances / robust.median_or_mean(distances), distance_cutoffs)
    return np.maximum(fit * leverage, MIN_WEIGHT)


def _weighted_pls(
    rows: Floats, y: Floats, controls: Floats, weights: Floats, count: int
) -> tuple[Floats, Floats, Floats]:
    """PLS1 after the controls are regressed out: R = A (PᵀA)⁻¹, the scores and the residuals.

    With the intercept as the only control, that is weighted centring.
    """
    root = np.sqrt(weights)[:, None]
    span = np.linalg.qr(controls * root)[0] / root

    def freed(values: Floats) -> Floats:
        return values - span @ ((weights * values) @ span)

    residuals = freed(y)
    rotation, loadings = np.zeros((2, rows.shape[1], count))
    scores = np.empty((len(y), count))
    for k in range(count):
        covariance = (weights * residuals) @ rows
        if not (length := np.linalg.norm(covariance)):
            raise CurveMapError(
                f"Nothing of the outcome is left for PLS component {k + 1} to explain. "
                "Choose a smaller K."
            )
        direction = covariance / length
        rotation[:, k] = direction - rotation @ (direction @ loadings)
        scores[:, k] = score = freed(rows @ rotation[:, k])
        projector = weights * score / (weights @ score**2)
        loadings[:, k] = projector @ rows
        residuals = residuals - score * (projector @ residuals)
    return rotation, scores, residuals
