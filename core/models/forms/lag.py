"""The paper's form, y = ρWy + Zθ + ε, in which neighbours' outcomes bear on each other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.cache import cached_property
from ...base.errors import CurveMapError
from ...base.text import join_words
from ...base.threads import one_thread
from ...settings.model import ModelSettings
from ...solvers import solver_for
from ...study import Curves
from ...weights.matrix import Weights
from ..covariates import control_matrix, redundant_columns
from ..data import ModelData
from ..designs.design import Design
from ..methods import Method
from ..robust import huber_weights
from ..uncertainty import Estimated, Uncertainty
from . import covariance
from .cautions import NEAR_BOUND, cautions, rho_text
from .estimators import Estimate, Regression, centred_rho, huber_m, maximum_likelihood
from .form import Fit, Form, Parameter


@dataclass(frozen=True, eq=False)
class LagFit(Fit):
    matrix: Floats
    """Z: the intercept, the covariates, then the design's columns."""
    estimate: Estimate

    @property
    def regression(self) -> Regression:
        return Regression(self.data.y, self.matrix, self.data.weights, self.data.lagged)

    @property
    def is_stable(self) -> bool:
        return self.converged and self.estimate.rho <= NEAR_BOUND

    @one_thread()
    def covariance_root(self) -> Floats:
        constants = self.data.settings.huber if self.method.robust else None
        return covariance.root(self.regression, self.estimate, constants)

    @classmethod
    def predict_each(
        cls,
        cases: Sequence[tuple[Self, Sequence[Curves]]],
        covariates: pd.DataFrame,
        weights: Weights | None,
    ) -> Floats:
        controls = control_matrix(cases[0][0].data.terms, covariates)
        values = np.column_stack(
            [np.hstack([controls, f.design.columns(c)]) @ f.estimate.theta for f, c in cases]
        )
        if weights is None:
            return values
        rhos = np.array([fit.estimate.rho for fit, _ in cases])
        if rhos.min() <= -1 and rhos.min() <= solver_for(weights).lower_bound:
            raise CurveMapError(
                f"ρ = {rhos.min():.3f} lies outside the range that these areas' "
                "weights allow. Use weights with fewer neighbours."
            )
        # Together, since one pass over a dense W serves every column.
        return solver_for(weights).solve_each(rhos, values)

    @cached_property
    def _error_sizes(self) -> Floats:
        """The innovations, enlarged for the pull that each area has on its own fit."""
        frame = np.linalg.qr(self.matrix * np.sqrt(self.area_weights)[:, None])[0]
        return self.estimate.innovations / np.sqrt(np.maximum(1 - (frame**2).sum(axis=1), 0.05))

    def resample(self, random: np.random.Generator) -> ModelData:
        """Each area keeps its curve and the size of its own innovation, and gets a random sign."""
        assert self.data.weights is not None
        errors = self._error_sizes * random.choice([-1.0, 1.0], len(self.matrix))
        y = solver_for(self.data.weights).solve(
            self.estimate.rho, self.matrix @ self.estimate.theta + errors
        )
        return replace(self.data, outcome=pd.Series(y, self.data.outcome.index))

    @cached_property
    def multipliers(self) -> tuple[Floats, Floats]:
        """The direct, indirect and total multipliers of a coefficient, and their slopes in ρ."""
        assert self.data.weights is not None
        solver, rho, size = solver_for(self.data.weights), self.estimate.rho, len(self.matrix)
        with one_thread():
            reached = solver.solve(rho, np.ones(size))
            total, total_slope = reached.mean(), solver.apply_multiplier(rho, reached).mean()
        direct = 1 + rho * solver.trace(rho) / size
        direct_slope = (solver.trace(rho) + rho * solver.trace_of_square(rho)) / size
        return (
            np.array([direct, total - direct, total]),
            np.array([direct_slope, total_slope - direct_slope, total_slope]),
        )

    def effects(self, slopes: Estimated, uncertainty: Uncertainty) -> dict[str, Estimated]:
        through_rho = np.outer(slopes.value, uncertainty.parameters.root[0])
        return {
            kind: Estimated(factor * slopes.value, factor * slopes.root + slope * through_rho)
            for kind, factor, slope in zip(
                ("Direct", "Indirect", "Total"), *self.multipliers, strict=True
            )
        }

    @cached_property
    def _centred_rho(self) -> float | None:
        if not self.method.robust or self.data.weights is None:
            return None
        with one_thread():
            return centred_rho(self.regression, self.data.settings.huber, self.estimate)

    def cautions(self) -> list[str]:
        return list(cautions(self, self.estimate, self._centred_rho))

    def spatial_interval(self, uncertainty: Uncertainty) -> dict[str, float]:
        rho = uncertainty.parameters[0]
        low, high = float(rho.low), float(np.minimum(rho.high, 1.0))
        if low < -1 and self.data.weights is not None:
            low = max(low, solver_for(self.data.weights).lower_bound)
        return {"se": float(rho.se), "low": low, "high": high}


def _fit(form: Form, method: Method, data: ModelData, design: Design) -> LagFit:
    matrix = np.hstack([data.controls, design.columns(data.curves)])
    if redundant_columns(matrix):
        raise CurveMapError(
            "A component of the curves repeats a covariate or another component. "
            "Choose a smaller K, or leave out the covariate."
        )
    regression, constants = (
        Regression(data.y, matrix, data.weights, data.lagged),
        data.settings.huber,
    )
    found = huber_m(regression, constants) if method.robust else maximum_likelihood(regression)
    values, residuals = (
        np.append([found.rho, found.sigma], found.theta),
        found.innovations / found.sigma,
    )
    weights = huber_weights(residuals, constants[0]) if method.robust else np.ones(len(matrix))
    source = covariance.SANDWICH if method.robust else covariance.INFORMATION
    return LagFit(
        form, method, data, design, values, residuals, weights, source, found.failure, matrix, found
    )


def _estimator(method: Method, settings: ModelSettings) -> str:
    constants = join_words(f"{constant:g}" for constant in settings.huber)
    return (
        f"a Huber M-estimator with the constants {constants}"
        if method.robust
        else "maximum likelihood"
    )


LAG = Form(
    name="lag",
    label="Spatial lag",
    fit=_fit,
    spatial=Parameter("rho", "ρ", rho_text),
    scale=Parameter("sigma", "σ"),
    description="the spatial functional regression y = β₀ + ρWy + ∫X(t)β(t)dt + ε "
    "(Beyaztas, Mandal and Shang 2024)",
    estimator=_estimator,
    prediction="(I − ρW)⁻¹Zθ",
    residual="(I − ρW)y − Zθ",
    effects_note="A change in an area moves its own outcome (direct) and, through ρ, the other "
    "areas' (indirect, summed over them).",
    robust_settings=("huber",),
)
