"""A method is a pair of components and an estimator; a Fit is what it gives."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.cache import cached_property
from ..base.errors import CurveMapError
from ..base.text import count_noun, join_words
from ..base.threads import one_thread
from ..settings.model import ModelSettings
from ..solvers import solver_for
from ..study import Study
from ..weights.matrix import Weights
from .covariates import Term, control_matrix, covariate_terms, redundant_columns
from .designs import components as reductions
from .designs.components import Components
from .designs.coordinates import Coordinates
from .forms.estimators import (
    Constants,
    Estimate,
    Regression,
    centred_rho,
    huber_m,
    lag_of,
    maximum_likelihood,
)

# Besides θ, the data must determine ρ and σ, with something left over.
SPARE_AREAS = 4


@dataclass(frozen=True)
class Method:
    name: str
    reduce: Callable[[Coordinates, Floats, Floats, int], Components]
    estimate: Callable[[Regression, Constants], Estimate]
    robust: bool
    summary: str


METHODS = {
    method.name: method
    for method in (
        Method("FPC", reductions.principal, maximum_likelihood, False, "Principal components"),
        Method("FPLS", reductions.partial, maximum_likelihood, False, "Partial least squares"),
        Method("RFPC", reductions.robust_principal, huber_m, True, "Robust principal components"),
        Method("RFPLS", reductions.robust_partial, huber_m, True, "Robust partial least squares"),
    )
}


@dataclass(frozen=True, eq=False)
class ModelData:
    """What every method is fitted to. Without weights, ρ is held at zero."""

    coordinates: Coordinates
    outcome: pd.Series
    covariates: pd.DataFrame
    terms: tuple[Term, ...]
    weights: Weights | None
    settings: ModelSettings

    def __post_init__(self) -> None:
        others = [self.coordinates.ids, self.covariates.index]
        others += [] if self.weights is None else [self.weights.ids]
        if not all(ids.equals(self.outcome.index) for ids in others):
            raise ValueError("curves, outcome, covariates and W must have the same ids")
        if np.ptp(self.y) <= 1e-12 * np.abs(self.y).max():
            raise CurveMapError(
                f"The outcome is {self.y[0]:g} in every area, so there is nothing to explain. "
                "Choose another outcome or window."
            )
        if self.most_components < 1:
            raise CurveMapError(
                f"{count_noun(len(self.y), 'area')} are too few for this model, which needs at "
                f"least {len(self.terms) + 2 + SPARE_AREAS}. Add areas, or use fewer covariates."
            )
        if (self.settings.components or 0) > self.most_components:
            raise CurveMapError(
                f"K = {self.settings.components} is too large: these areas, curves and basis "
                f"support at most {count_noun(self.most_components, 'component')}. "
                "Choose a smaller K, or let it be chosen automatically."
            )

    @property
    def y(self) -> Floats:
        return self.outcome.to_numpy(float)

    @cached_property
    def lagged(self) -> Floats:
        return lag_of(self.y, self.weights)

    def regression(self, design: Floats) -> Regression:
        return Regression(self.y, design, self.weights, self.lagged)

    @property
    def most_components(self) -> int:
        return min(self.coordinates.rank, len(self.y) - len(self.terms) - 1 - SPARE_AREAS)

    def component_count(self, robust: bool) -> int:
        if self.settings.components:
            return self.settings.components
        share = self.settings.explained
        count = int(np.searchsorted(np.cumsum(self.coordinates.principal[1]), share)) + 1
        if robust:
            # Where RFPC has no K to give, its own fit says why, and RFPLS takes FPC's.
            with suppress(CurveMapError):
                count = self.coordinates.pursuit.count_explaining(share)
        return min(count, self.most_components)

    @one_thread()
    def variance_shares(self, robust: bool, count: int) -> Floats:
        """Of the first principal components, classical or robust, as far as there are any."""
        if robust:
            for fewer in range(min(count, self.coordinates.rank), 0, -1):
                with suppress(CurveMapError):
                    return self.coordinates.pursuit.shares(fewer)
        return self.coordinates.principal[1][:count]

    def subset(self, ids: pd.Index) -> "ModelData":
        """Some areas alone, without the covariate terms that they cannot determine."""
        covariates = self.covariates.loc[ids]
        terms = covariate_terms(covariates)
        lost = redundant_columns(control_matrix(terms, covariates))
        return replace(
            self,
            coordinates=self.coordinates.subset(ids),
            outcome=self.outcome.loc[ids],
            covariates=covariates,
            terms=tuple(term for number, term in enumerate(terms, 1) if number not in lost),
            weights=None if self.weights is None else self.weights.subset(ids),
        )


@one_thread()
def build_model_data(
    study: Study, coordinates: Coordinates, weights: Weights | None, settings: ModelSettings
) -> ModelData:
    terms = covariate_terms(study.covariates)
    problem = ModelData(
        coordinates, study.train.outcome, study.covariates, terms, weights, settings
    )
    if lost := redundant_columns(control_matrix(terms, study.covariates)):
        raise CurveMapError(
            f"The covariate {join_words(terms[number - 1].name for number in lost)} is constant, "
            "or follows from the other covariates. Leave it out."
        )
    return problem


@dataclass(frozen=True, eq=False)
class Fit:
    method: Method
    problem: ModelData
    components: Components
    design: Floats
    """Z: the intercept, the covariates, then the scores."""
    estimate: Estimate

    @property
    def converged(self) -> bool:
        return self.components.converged and not self.estimate.problem

    @cached_property
    def centred_rho(self) -> float | None:
        """A robust fit's ρ if the outcome's zero were at its median, where that could matter."""
        problem = self.problem
        if not self.method.robust or problem.weights is None:
            return None
        with one_thread():
            regression = problem.regression(self.design)
            return centred_rho(regression, problem.settings.huber, self.estimate)

    @cached_property
    def multipliers(self) -> tuple[Floats, Floats]:
        """The direct, indirect and total multipliers of a coefficient, and their slopes in ρ."""
        assert self.problem.weights is not None
        solver, rho, size = solver_for(self.problem.weights), self.estimate.rho, len(self.design)
        with one_thread():
            reached = solver.solve(rho, np.ones(size))
            total, total_slope = reached.mean(), solver.apply_multiplier(rho, reached).mean()
        direct = 1 + rho * solver.trace(rho) / size
        direct_slope = (solver.trace(rho) + rho * solver.trace_of_square(rho)) / size
        return (
            np.array([direct, total - direct, total]),
            np.array([direct_slope, total_slope - direct_slope, total_slope]),
        )

    @property
    def score_columns(self) -> slice:
        return slice(1 + len(self.problem.terms), None)

    def component_shapes(self) -> list[Floats]:
        """For each curve, the components as functions of time, one a column."""
        rotation = self.components.rotation
        return [b.functions @ rotation[block] for b, block in self.problem.coordinates.blocks()]

    def betas(self) -> list[Floats]:
        """β(t) for each curve."""
        coefficients = self.estimate.theta[self.score_columns]
        return [shapes @ coefficients for shapes in self.component_shapes()]

    def linear_predictor(self, coordinates: Floats, covariates: pd.DataFrame) -> Floats:
        """Zθ for any areas: what their own curves and covariates give, before the neighbours."""
        controls = control_matrix(self.problem.terms, covariates)
        return np.hstack([controls, self.components.scores(coordinates)]) @ self.estimate.theta

    def predict(
        self, coordinates: Floats, covariates: pd.DataFrame, weights: Weights | None
    ) -> pd.Series:
        """(I − ρW)⁻¹ Zθ, which uses no area's observed outcome."""
        values = self.linear_predictor(coordinates, covariates)
        if weights is not None:
            if self.estimate.rho <= -1 and self.estimate.rho <= solver_for(weights).lower_bound:
                raise CurveMapError(
                    f"ρ = {self.estimate.rho:.3f} lies outside the range that these areas' "
                    "weights allow. Use weights with fewer neighbours."
                )
            values = solver_for(weights).solve(self.estimate.rho, values)
        return pd.Series(values, covariates.index, name=self.method.name)


def fit_method(method: Method, problem: ModelData) -> Fit:
    y, coordinates = problem.y, problem.coordinates
    controls = control_matrix(problem.terms, problem.covariates)
    try:
        found = method.reduce(coordinates, y, controls, problem.component_count(method.robust))
        design = np.hstack([controls, found.scores(coordinates.values)])
        if redundant_columns(design):
            raise CurveMapError(
                "A component of the curves repeats a covariate or another component. "
                "Choose a smaller K, or leave out the covariate."
            )
        estimate = method.estimate(problem.regression(design), problem.settings.huber)
    except np.linalg.LinAlgError as error:
        raise CurveMapError(
            "The equations became singular on these data. Choose a smaller K or fewer covariates."
        ) from error
    return Fit(method, problem, found, design, estimate)
