"""The paper's four designs, each of which reduces the coordinates D to K scores."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ...base.arrays import Floats
from ...base.errors import CurveMapError
from ...base.progress import tick
from ...base.text import count_noun
from ...base.threads import one_thread
from .. import robust
from ..data import ModelData
from .coordinates import Coordinates
from .design import Design
from .extrapolation import Extrapolation

MIN_WEIGHT = 1e-6
MAX_REWEIGHTINGS = 300
# Redescending weights can creep or cycle, so after this many rounds they are extrapolated.
PLAIN_ROUNDS = 10


def principal(data: ModelData) -> Design:
    directions = data.coordinates.principal[0][:, : component_count(data, False)]
    return _design(data, data.coordinates.values.mean(axis=0), directions, False)


def robust_principal(data: ModelData) -> Design:
    pursuit = data.coordinates.pursuit
    return _design(data, pursuit.centre, pursuit.directions(component_count(data, True)), True)


def partial_least_squares(data: ModelData) -> Design:
    centre, count = data.coordinates.values.mean(axis=0), component_count(data, False)
    rows = data.coordinates.values - centre
    rotation = _weighted_pls(
        rows, data.observed.response, data.controls, np.ones(len(rows)), count
    )[0]
    return _design(data, centre, rotation, False)


def robust_partial_least_squares(data: ModelData) -> Design:
    y, controls, count = data.observed.response, data.controls, component_count(data, True)
    origin = data.coordinates.pursuit.centre
    rows = data.coordinates.values - origin
    weights = _case_weights(y - np.median(y), robust.lengths(rows), robust.NORMAL_CUTOFFS)
    cutoffs = robust.chi_square_cutoffs(count)
    middle, extrapolation = None, Extrapolation()
    for rounds in range(MAX_REWEIGHTINGS):
        tick(0.2)
        rotation, scores, residuals = _weighted_pls(rows, y, controls, used := weights, count)
        middle = robust.spatial_median(scores, middle)
        change = _case_weights(residuals, robust.lengths(scores - middle), cutoffs) - weights
        if settled := bool(np.abs(change).max() < 1e-5):
            break
        step = change if rounds < PLAIN_ROUNDS else extrapolation.step(weights, change)
        weights = np.clip(weights + step, MIN_WEIGHT, 1)
    design = _design(data, origin + used @ rows / used.sum(), rotation, True)
    return replace(design, case_weights=used, converged=settled)


def component_count(data: ModelData, is_robust: bool) -> int:
    """The user's K, or the fewest components that explain the chosen share of the variance."""
    if (wanted := data.settings.components or 0) > data.max_components:
        raise CurveMapError(
            f"K = {wanted} is too large: these areas, curves and basis support at most "
            f"{count_noun(data.max_components, 'component')}. "
            "Choose a smaller K, or let it be chosen automatically."
        )
    if wanted:
        return wanted
    share = data.settings.explained
    count = int(np.searchsorted(np.cumsum(data.coordinates.principal[1]), share)) + 1
    if is_robust:
        # Where RFPC has no K to give, its own fit says why, and RFPLS takes FPC's.
        with suppress(CurveMapError):
            count = data.coordinates.pursuit.count_explaining(share)
    return min(count, data.max_components)


def _design(data: ModelData, centre: Floats, rotation: Floats, is_robust: bool) -> Design:
    """`rotation` has a column for each component, in coordinates."""
    blocks = [(basis, rotation[block]) for basis, block in data.coordinates.blocks()]
    return Design(
        loadings=tuple(basis.to_coordinates @ part for basis, part in blocks),
        offset=centre @ rotation,
        shapes=tuple(basis.functions @ part for basis, part in blocks),
        integrals=np.array([basis.integrals @ part for basis, part in blocks]),
        components=rotation.shape[1],
        variance_shares=partial(_variance_shares, data.coordinates, is_robust),
    )


def _variance_shares(coordinates: Coordinates, is_robust: bool, count: int) -> Floats:
    """Of the first principal components, classical or robust, as far as there are any."""
    for fewer in range(min(count, coordinates.rank) if is_robust else 0, 0, -1):
        with suppress(CurveMapError), one_thread():
            return coordinates.pursuit.shares(fewer)
    return coordinates.principal[1][:count]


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
