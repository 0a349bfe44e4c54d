"""Relative risks from the count model, with or without a curve."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.errors import CurveMapError
from ..base.progress import Progress, iterating, silent
from ..study import Study
from ..weights.matrix import Weights
from .bym2 import CountPosterior, car_structure, fit_counts
from .covariates import control_matrix, covariate_terms
from .uncertainty import Estimated, covariance_root

DESCRIPTION = (
    "a Poisson model with expected counts as the offset and BYM2 area effects (Riebler et al. "
    "2016), for which the neighbours were made mutual and unweighted"
)
PRIORS = (
    "Laplace's method, averaged over σ (exponential prior, P(σ > 1) = 0.01) and φ (uniform prior)"
)
USUAL_PASSES = 60


@dataclass(frozen=True, eq=False)
class Risks:
    counts: pd.DataFrame
    """As `Period.counts`."""
    posterior: CountPosterior

    def table(self, threshold: float = 1.0) -> pd.DataFrame:
        """By id. `observed` is NaN where it is not known exactly. `low` and `high` bound `risk`."""
        counts, posterior = self.counts, self.posterior
        columns = {
            "observed": counts["low"].where(counts["low"] == counts["high"]),
            "observed_low": counts["low"],
            "observed_high": counts["high"],
            "expected": counts["expected"],
            "risk": posterior.risk,
            "low": posterior.low,
            "high": posterior.high,
            "exceeds": posterior.exceeds(threshold),
            "unexplained": np.exp(posterior.effects),
        }
        return pd.DataFrame(columns, counts.index)


@dataclass(frozen=True, eq=False)
class RiskMap(Risks):
    """The risks from the counts, the neighbours and any covariates."""

    study: Study
    terms: list[str]
    neighbours: str
    notices: tuple[str, ...]

    @property
    def coefficients(self) -> pd.DataFrame:
        """On the log scale."""
        estimated = Estimated(
            self.posterior.coefficients, covariance_root(self.posterior.covariance)
        )
        return estimated.table(self.terms).reset_index(names="term")


def bounds_and_expected(counts: pd.DataFrame) -> tuple[Floats, Floats, Floats]:
    """With a column for each part, where the counts have parts."""
    whole = [counts[name].to_numpy(float) for name in ("low", "high", "expected")]
    if "low 1" not in counts:
        return whole[0], whole[1], whole[2]
    low, high, shares = (
        counts.filter(regex=rf"^{name} \d").to_numpy(float) for name in ("low", "high", "share")
    )
    return low, high, shares * whole[2][:, None]


def fit_risk(study: Study, weights: Weights, progress: Progress = silent) -> RiskMap:
    """`study` must hold counts."""
    counts, terms = study.train.counts, covariate_terms(study.covariates)
    assert counts is not None
    names = ["Intercept", *(term.name for term in terms)]
    fixed = control_matrix(terms, study.covariates)
    with iterating(progress, "Estimating the risks", USUAL_PASSES):
        posterior = fit_counts(
            *bounds_and_expected(counts), fixed, weights.cached(car_structure), names=names
        )
    if posterior.problem:
        raise CurveMapError(
            f"The risks cannot be estimated, because {posterior.problem}. Use a longer window, "
            "larger areas or fewer covariates."
        )
    return RiskMap(
        counts, posterior, study, names, weights.description, (*study.notices, *weights.notices)
    )
