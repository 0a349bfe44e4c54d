"""From counts and columns to their posterior."""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Floats
from ...base.errors import CurveMapError
from ...base.threads import one_thread
from .columns import Smooth, prepare_columns
from .grid import Grid, explore
from .likelihood import MAX_LOG_MEAN, Counts
from .marginals import LogRiskMixture
from .model import CountModel, phi_of, sigma_of
from .outliers import left_out_scores, settle_weights
from .peak import Peak, find_peak
from .posterior import LIMITS, CountPosterior, PosteriorSummary
from .structure import Structure


def fit_counts(
    low: Floats,
    high: Floats,
    expected: Floats,
    fixed: Floats,
    structure: Structure | None,
    smooth: Smooth | None = None,
    robust: bool = False,
    names: Sequence[str] | None = None,
) -> CountPosterior:
    """Fit the model to n areas. Counts that cannot support it raise `CurveMapError`.

    - `low`, `high` (n): bounds of each count, both included. They are equal for a known count,
      0 and 4 for "<5", and 0 and infinity for an unknown one. A second axis holds a count's parts.
    - `expected` (n): positive expected counts.
    - `fixed` (n by k): columns whose coefficients have flat priors, the intercept first.
    - `structure`: from `car_structure`, or None for no spatial part.
    - `smooth`: columns (n by p) and roots (m by p by p). The coefficients are normal with
      covariance τ R Rᵀ, each root R being equally likely. One τ scales the whole of R, so with
      several curves the roots must already balance their units.
    - `robust`: whether implausible counts lose their pull on everything but their own risk.
    - `names` (k): what error messages call the fixed columns.
    """
    low, high, expected, fixed = (np.asarray(a, dtype=float) for a in (low, high, expected, fixed))
    counts = Counts(low, high, expected)
    if structure is not None and len(structure) != len(counts):
        raise ValueError("the structure is for another number of areas")
    with one_thread():
        model = CountModel(counts, prepare_columns(counts, fixed, smooth, names), structure)
        try:
            start = Peak(model.first_point(), 0.15 * np.eye(model.dimensions))
            peak = find_peak(model.log_density, start)
            weights, settled = np.ones(len(counts)), True
            if robust:
                weights, peak, settled = settle_weights(model, peak)
            grid = explore(model, peak)
        except np.linalg.LinAlgError as error:
            raise CurveMapError(
                "The counts say too little about some covariate or component to estimate its "
                "effect. Use fewer of them, a longer period or larger areas."
            ) from error
        problem = grid.problem or ("" if settled else "the robust weights did not settle")
        return _summarise(model, grid, structure, weights, problem)


def _summarise(
    model: CountModel, grid: Grid, structure: Structure | None, weights: Floats, problem: str
) -> CountPosterior:
    def stacked(name: str) -> Floats:
        return np.stack([getattr(point, name) for point in grid.points], axis=-1)

    shares, to_original = grid.weights, model.columns.to_original
    coefficients = stacked("coefficients") @ shares
    offsets = stacked("coefficients") - coefficients[:, None]
    covariance = stacked("covariance") @ shares + offsets * shares @ offsets.T

    log_risks = LogRiskMixture(shares, [point.marginals for point in grid.points])
    risk, low, high = (
        np.exp(np.minimum(log_risks.quantile(level), MAX_LOG_MEAN)) for level in (0.5, *LIMITS)
    )
    left_out = stacked("left_out_means") @ shares
    between = (stacked("left_out_means") - left_out[:, None]) ** 2
    z = left_out_scores(model.counts, left_out, (stacked("left_out_variances") + between) @ shares)

    sigmas, phis = sigma_of(grid.fine_points), phi_of(grid.fine_points)
    spatial_variance = 0.0 if structure is None else structure.variances.mean()
    return CountPosterior(
        coefficients=to_original @ coefficients,
        covariance=to_original @ covariance @ to_original.T,
        sigma=_estimate(sigmas, grid.fine_weights),
        phi=_estimate(phis, grid.fine_weights),
        risk=risk,
        low=low,
        high=high,
        effects=log_risks.means @ shares - model.columns.values @ coefficients,
        z=np.where(model.counts.informative, z, np.nan),
        weights=weights,
        problem=problem,
        effect_variance=float(sigmas**2 * (1 - phis + phis * spatial_variance) @ grid.fine_weights),
        log_risks=log_risks,
    )


def _estimate(values: Floats, weights: Floats) -> PosteriorSummary:
    order = np.argsort(values)
    levels = weights[order].cumsum() - weights[order] / 2
    median, low, high = np.interp([0.5, *LIMITS], levels, values[order]).tolist()
    return PosteriorSummary(
        median, float(np.sqrt((values - values @ weights) ** 2 @ weights)), low, high
    )
