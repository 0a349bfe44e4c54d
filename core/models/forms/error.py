"""The error form, y = Zθ + u with u = ρWu + ε, in which neighbours share what is unexplained."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ...base.notices import Notice, warning
from ...solvers import solver_for
from ..covariates import redundant_columns
from ..data import ModelData
from ..designs.design import Design
from ..robust import huber, smooth_weights
from ..uncertainty import Estimated, Uncertainty
from .cautions import NEAR_BOUND, other_weights, rho_text
from .estimators import NO_ROOT, Constants, Estimate, Regression
from .normal import NormalFit, normal_form
from .search import find_rho


class ErrorFit(NormalFit):
    @classmethod
    def build_regression(cls, data: ModelData, design: Design) -> Regression:
        plain = super().build_regression(data, design)
        if data.weights is None:
            return plain
        return replace(plain, lagged_matrix=data.weights.lag(plain.matrix))

    @classmethod
    def solve(cls, regression: Regression, constants: Constants | None) -> Estimate:
        if regression.weights is None:
            return NormalFit.solve(regression, constants)
        if constants is None:
            return _solve(regression, None)
        # A misreported outcome is in its neighbours' Wu, though it never reached them. Without a
        # column for that, their shared error passes for dependence and drives ρ to 1.
        plain = NormalFit.solve(regression.filtered(0.0), constants)
        errors = plain.innovations / plain.sigma
        is_outlying = smooth_weights(errors) == 0
        excess = is_outlying * (errors - huber(errors, constants[0])) * plain.sigma
        wider = regression.with_nuisance(column := regression.weights.lag(excess))
        if not redundant_columns(wider.matrix):
            estimate = _solve(wider, constants)
            # Its coefficient is −ρ for misreported outcomes, and 0 for outliers that did spread.
            if abs(estimate.theta[-1] + estimate.rho) < abs(estimate.theta[-1]):
                return replace(estimate, theta=estimate.theta[:-1], nuisance=column)
        return _solve(regression, constants)

    def effects(
        self, slopes: Sequence[Estimated], uncertainty: Uncertainty
    ) -> dict[str, Estimated]:
        return {"Direct": slopes[0], "Total": slopes[0]}

    def cautions(self) -> list[Notice]:
        if self.estimate.rho <= NEAR_BOUND:
            return super().cautions()
        near_bound = (
            f"ρ = {rho_text(self.estimate.rho)} is near its upper bound of 1, so the outcome's "
            "overall level is poorly known and predictions can be far off. Try fewer neighbours."
        )
        return [*super().cautions(), warning(near_bound, other_weights(self))]


def _solve(regression: Regression, constants: Constants | None) -> Estimate:
    assert regression.weights is not None
    solver, size = solver_for(regression.weights), len(regression.y)

    @cache
    def at(rho: float) -> Estimate:
        return NormalFit.solve(regression.filtered(rho), constants)

    def equation(rho: float) -> float:
        """The likelihood's slope over n, or the same of the clipped errors."""
        errors = at(rho).innovations / at(rho).sigma
        if constants is None:
            lagged = regression.lagged_errors(at(rho).theta) / at(rho).sigma
        else:
            # Their mean and variance come from the data: outliers move both off the normal's.
            errors = huber(errors, constants[2])
            lagged = solver.apply_multiplier(rho, errors := errors - errors.mean())
        return float(errors @ lagged / (errors @ errors) - solver.trace(rho) / size)

    rho, has_root = find_rho(equation, 0.0, solver)
    return replace(at(rho), rho=rho, failure=at(rho).failure or ("" if has_root else NO_ROOT))


ERROR = normal_form(
    "error",
    "Spatial error",
    ErrorFit,
    meaning="Neighbours are alike in things that were not measured.",
    description="the spatial error model y = β₀ + ∫X(t)β(t)dt + u, with u = ρWu + ε",
    prediction="Zθ",
    residual="(I − ρW)(y − Zθ)",
    effects_note="In this form a change in an area moves only its own outcome, so the total effect "
    "is the direct one.",
)
