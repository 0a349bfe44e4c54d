"""Plain warnings about fits whose numbers should not be taken at face value."""

from collections.abc import Iterator

import numpy as np

from ...base.notices import Notice, Remedy, warning
from ...base.text import format_number
from ...solvers import solver_for
from ...weights.neighbours import is_widely_spread
from .estimators import Estimate
from .form import Fit

UNSETTLED_COMPONENTS = warning(
    "its components did not settle, so its results may shift. Try another K."
)
NEAR_NEIGHBOURS = Remedy("Use near neighbours", {"weights.kind": "automatic"})
LINK_ISLANDS = Remedy("Link each island to its nearest area", {"weights.islands": "link"})
NEAR_BOUND = 0.95
NOTABLE_SHIFT = 0.05


def rho_text(rho: float) -> str:
    """Three decimals, or as many as it takes not to read as 1."""
    return f"{rho:.3f}" if rho < 0.9995 else f"{rho:.7f}".rstrip("0")


def other_weights(fit: Fit) -> Remedy | None:
    """Near neighbours, unless the fit has them already."""
    weights = fit.data.weights
    return NEAR_NEIGHBOURS if weights is not None and is_widely_spread(weights) else None


def lag_cautions(
    fit: Fit, estimate: Estimate, centred_rho: float | None, island_shift: float
) -> Iterator[Notice]:
    """`centred_rho` is ρ with the outcome's zero at its median, where that could matter.

    `island_shift` is how far ρ moves if the islands' neighbours count as typical, not as zero.
    """
    if estimate.rho > NEAR_BOUND:
        yield warning(
            f"ρ = {rho_text(estimate.rho)} is near its upper bound of 1. Neighbours then multiply "
            f"every effect about {format_number(1 / (1 - estimate.rho), 2)} times, so predictions "
            "can be far off. Try fewer neighbours, or rates in place of counts.",
            other_weights(fit),
        )
    # With few areas, a shift must also stand out from ρ's sampling error.
    notable = max(NOTABLE_SHIFT, len(estimate.innovations) ** -0.5)
    if abs(island_shift) > notable:
        yield warning(
            "ρ is distorted by the areas that have no neighbour, whose neighbours' outcome counts "
            "as 0. Link or drop these islands, or use nearest neighbours.",
            LINK_ISLANDS,
        )
    elif centred_rho is not None and abs(centred_rho - estimate.rho) > notable:
        for_beta, for_sigma, _ = fit.data.settings.huber
        yield warning(
            "adding the same number to every outcome would change ρ, though it should not. Before "
            "you report ρ or an indirect effect, refit with outliers capped alike for ρ and β(t).",
            Remedy("Refit with equal caps", {"model.huber": (for_beta, for_sigma, for_beta)}),
        )


def cautions(fit: Fit, estimate: Estimate) -> Iterator[Notice]:
    weights = fit.data.weights
    if estimate.failure:
        yield warning(
            f"did not converge, because {estimate.failure}. Do not report these estimates; try "
            f"other weights{', a smaller K,' if fit.design.components else ''} or rates in place "
            "of counts.",
            other_weights(fit),
        )
    if not fit.design.converged:
        yield UNSETTLED_COMPONENTS
    if weights is not None:
        solver = solver_for(weights)
        if estimate.rho < -NEAR_BOUND and estimate.rho < NEAR_BOUND * solver.lower_bound:
            yield warning(
                f"ρ = {estimate.rho:.3f} is near its lower bound of {solver.lower_bound:.3f}, so "
                "predictions are unstable. Try other weights.",
                other_weights(fit),
            )
        if error := solver.rho_error():
            yield warning(
                f"with this many areas and these weights, ρ is computed to within ±{error:.1g}. "
                "A cut-off or near neighbours would make it exact.",
                NEAR_NEIGHBOURS,
            )
    if fit.method.robust:
        values, counts = np.unique(fit.data.y, return_counts=True)
        share = counts.max() / counts.sum()
        if share > 0.5:
            yield warning(
                f"{share:.0%} of areas have the outcome {values[counts.argmax()]:g}, so the robust "
                "scale collapses and the other areas count as outliers. Use larger areas or a "
                "longer window, or leave out those areas."
            )
        elif not estimate.failure and estimate.sigma < 0.01 * estimate.innovations.std():
            yield warning(
                "the robust scale σ has collapsed to under 1% of the residuals' spread. Check the "
                "outlying areas for errors of unit or entry."
            )
