"""The paper's form, y = ρWy + Zθ + ε, in which neighbours' outcomes bear on each other."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.cache import cached_property
from ...base.errors import CurveMapError
from ...base.notices import Notice
from ...base.threads import one_thread
from ...solvers import solver_for
from ...weights.matrix import Weights
from ..uncertainty import Estimated, Uncertainty
from .cautions import NEAR_BOUND, lag_cautions
from .covariance import SANDWICH
from .estimators import centred_rho, maximum_likelihood
from .form import Cases
from .normal import NormalFit, normal_form

EFFECTS = ("Direct", "Indirect", "Total")


class LagFit(NormalFit):
    @property
    def is_stable(self) -> bool:
        return self.converged and self.estimate.rho <= NEAR_BOUND

    @classmethod
    def predict_each(
        cls, cases: Cases[Self], covariates: pd.DataFrame, weights: Weights | None
    ) -> Floats:
        values = super().predict_each(cases, covariates, weights)
        if weights is None:
            return values
        rhos, island_lags = np.array([(f.estimate.rho, f.estimate.island_lag) for f, _ in cases]).T
        if rhos.min() <= -1 and rhos.min() <= solver_for(weights).lower_bound:
            raise CurveMapError(
                f"ρ = {rhos.min():.3f} lies outside the range that these areas' "
                "weights allow. Use weights with fewer neighbours."
            )
        values[weights.islands] += rhos * island_lags
        # Together, since one pass over a dense W serves every column.
        return solver_for(weights).solve_each(rhos, values)

    @cached_property
    def _mean_multipliers(self) -> Floats:
        """The direct, indirect and total means of G = W(I − ρW)⁻¹, over their slopes in ρ."""
        assert self.data.weights is not None
        solver, rho, size = solver_for(self.data.weights), self.estimate.rho, len(self.matrix)
        with one_thread():
            reached = solver.solve(rho, (~self.data.weights.islands).astype(float))
            totals = np.array([reached.mean(), solver.apply_multiplier(rho, reached).mean()])
        directs = np.array([solver.trace(rho), solver.trace_of_square(rho)]) / size
        return np.column_stack([directs, totals - directs, totals])

    @property
    def multipliers(self) -> list[tuple[Floats, Floats]]:
        """For each side: the three effects of a coefficient of 1, and their slopes in ρ."""
        (factors, slopes), rho = self._mean_multipliers, self.estimate.rho
        return [(rho * factors + [1, 0, 1], factors + rho * slopes), (factors, slopes)]

    def effects(
        self, slopes: Sequence[Estimated], uncertainty: Uncertainty
    ) -> dict[str, Estimated]:
        effects = {}
        for k, kind in enumerate(EFFECTS):
            sides = [
                (side, m[k], dm[k]) for side, (m, dm) in zip(slopes, self.multipliers, strict=False)
            ]
            through_rho = np.sum([slope * side.value for side, _, slope in sides], axis=0)
            effects[kind] = Estimated(
                np.sum([factor * side.value for side, factor, _ in sides], axis=0),
                np.sum([factor * side.root for side, factor, _ in sides], axis=0)
                + np.outer(through_rho, uncertainty.parameters.root[0]),
            )
        return effects

    @cached_property
    def _centred_rho(self) -> float | None:
        if self.source is not SANDWICH or self.data.weights is None:
            return None
        with one_thread():
            return centred_rho(self.regression, self.data.settings.huber, self.estimate)

    @cached_property
    def _island_shift(self) -> float:
        regression, weights = self.regression, self.data.weights
        if weights is None or self.design.prior is not None or not weights.islands.any():
            return 0.0
        typical = np.where(weights.islands, np.median(regression.y), regression.lagged)
        with one_thread():
            filled = maximum_likelihood(replace(regression, known_lag=typical))
            return filled.rho - maximum_likelihood(regression).rho

    def cautions(self) -> list[Notice]:
        of_lag = lag_cautions(self, self.estimate, self._centred_rho, self._island_shift)
        return [*super().cautions(), *of_lag]


LAG = normal_form(
    "lag",
    "Spatial lag",
    LagFit,
    has_spillover=True,
    meaning="Neighbours' outcomes bear on each other, as when a disease spreads.",
    description="the spatial functional regression y = β₀ + ρWy + ∫X(t)β(t)dt + ε "
    "(Beyaztas, Mandal and Shang 2024)",
    prediction="(I − ρW)⁻¹Zθ",
    residual="(I − ρW)y − Zθ",
    effects_note="A change in an area moves its own outcome (direct) and, through ρ, the other "
    "areas' (indirect, summed over them).",
)
