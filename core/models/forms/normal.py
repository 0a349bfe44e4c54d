"""What the lag, error and Durbin forms share: normal errors, a ρ, and the choice of estimator."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ...base.arrays import Floats
from ...base.cache import cached_property
from ...base.errors import CurveMapError
from ...base.notices import Notice
from ...base.text import join_words
from ...base.threads import one_thread
from ...settings.model import ModelSettings
from ...solvers import solver_for
from ..covariates import redundant_columns
from ..data import SPARE_AREAS, ModelData
from ..designs.design import Design
from ..designs.prior import Prior
from ..methods import Method
from ..robust import huber_weights
from ..uncertainty import Uncertainty
from . import covariance
from .cautions import cautions, rho_text
from .estimators import (
    Constants,
    Estimate,
    Regression,
    check_identified,
    check_not_exact,
    huber_m,
    maximum_likelihood,
)
from .form import Fit, Form, Parameter
from .smoothing import POSTERIOR, ROBUST_POSTERIOR, robust_smooth_estimate, smooth_estimate

RHO, SIGMA = Parameter("rho", "ρ", rho_text), Parameter("sigma", "σ")


@dataclass(frozen=True, eq=False)
class NormalFit(Fit):
    regression: Regression
    estimate: Estimate

    @classmethod
    def fit(cls, form: Form, method: Method, data: ModelData, design: Design) -> Self:
        regression, constants = cls.build_regression(data, design), data.settings.huber
        # After the intercept, θ has the covariates and the design's columns, once for each side.
        is_design = np.arange(len(data.terms) + len(design.offset)) >= len(data.terms)
        sides = (regression.matrix.shape[1] - 1) // len(is_design)
        has_prior = np.append(False, np.tile(is_design, sides)) & (design.prior is not None)
        _check_columns(replace(regression, matrix=regression.matrix[:, ~has_prior]), sides)
        if design.prior is None:
            estimate = cls.solve(regression, constants if method.robust else None)
            source = covariance.SANDWICH if method.robust else covariance.INFORMATION
        elif method.robust:
            assert design.leading is not None
            parts = np.hsplit(regression.matrix[:, has_prior], sides)
            scores = np.hstack([part @ design.leading for part in parts])
            prior = Prior(design.prior.roots * sides)
            estimate = robust_smooth_estimate(regression, has_prior, prior, scores)
            source = ROBUST_POSTERIOR
        else:
            estimate = smooth_estimate(regression, has_prior, Prior(design.prior.roots * sides))
            source = POSTERIOR
        values = np.append([estimate.rho, estimate.sigma], estimate.theta)
        z = estimate.innovations / estimate.sigma
        weights = huber_weights(z, constants[0]) if method.robust else np.ones(len(z))
        weights = weights if estimate.area_weights is None else estimate.area_weights
        return cls(
            form,
            method,
            data,
            design,
            values,
            z,
            weights,
            source,
            estimate.failure,
            regression,
            estimate,
        )

    @classmethod
    def build_regression(cls, data: ModelData, design: Design) -> Regression:
        matrix = np.hstack([data.controls, design.columns(data.curves)])
        return Regression(data.y, matrix, data.weights, data.lagged)

    @classmethod
    def solve(cls, regression: Regression, constants: Constants | None) -> Estimate:
        """By maximum likelihood, or with Huber `constants` by the M-estimator."""
        return huber_m(regression, constants) if constants else maximum_likelihood(regression)

    @property
    def matrix(self) -> Floats:
        """Z."""
        return self.regression.matrix

    @one_thread()
    def covariance_root(self) -> Floats:
        constants = self.data.settings.huber if self.method.robust else None
        return covariance.root(self.regression, self.estimate, constants)

    @property
    def log_likelihood(self) -> float | None:
        if self.source is not covariance.INFORMATION or self.failure or self.data.weights is None:
            return None
        normal = -len(self.residuals) / 2 * (np.log(2 * np.pi * self.estimate.sigma**2) + 1)
        return float(normal + solver_for(self.data.weights).log_determinant(self.estimate.rho))

    @cached_property
    def _error_sizes(self) -> Floats:
        """The innovations, enlarged for the pull that each area has on its own fit."""
        plain = self.regression.filtered(self.estimate.rho)
        frame = np.linalg.qr(plain.matrix * np.sqrt(self.area_weights)[:, None])[0]
        return self.estimate.innovations / np.sqrt(np.maximum(1 - (frame**2).sum(axis=1), 0.05))

    @property
    def can_resample(self) -> bool:
        """Resampling would leave out the bias of smoothing, which a posterior band allows for."""
        return self.design.prior is None

    def resample(self, random: np.random.Generator) -> ModelData:
        """Each area keeps its curve and the size of its own innovation, and gets a random sign."""
        assert self.data.weights is not None
        errors = self._error_sizes * random.choice([-1.0, 1.0], len(self.matrix))
        solver = solver_for(self.data.weights)
        change = solver.solve(self.estimate.rho, errors - self.estimate.innovations)
        return replace(self.data, outcome=self.data.outcome + change)

    def cautions(self) -> list[Notice]:
        return list(cautions(self, self.estimate))

    def spatial_interval(self, uncertainty: Uncertainty) -> dict[str, float]:
        rho = uncertainty.parameters[0]
        low, high = float(rho.low), float(np.minimum(rho.high, 1.0))
        if low < -1 and self.data.weights is not None:
            low = max(low, solver_for(self.data.weights).lower_bound)
        return {"se": float(rho.se), "low": low, "high": high}


def _check_columns(free: Regression, sides: int) -> None:
    if redundant_columns(free.matrix):
        raise CurveMapError(
            "A component of the curves repeats a covariate or another component. "
            "Choose a smaller K, or leave out the covariate."
            if sides == 1
            else "The neighbours' mean of a covariate or a component follows from the other "
            "terms. Leave out the covariate, or choose a smaller K or the lag form."
        )
    if len(free.y) < free.matrix.shape[1] + SPARE_AREAS:
        raise CurveMapError(
            "There are too few areas for this many terms. Choose a smaller K, fewer covariates, "
            "or the lag form."
        )
    check_not_exact(free)
    if free.weights is not None:
        check_identified(free)


def normal_form(name: str, label: str, fit: type[NormalFit], **words: Any) -> Form:
    return Form(
        name,
        label,
        fit.fit,
        solver_for,
        RHO,
        SIGMA,
        estimator=_estimator,
        **words,
    )


def _estimator(method: Method, settings: ModelSettings) -> str:
    if method.has_prior:
        start = (
            ", reweighted from an S-regression with weights that fall from 1 at 2.5 σ to 0 at 4 σ"
        )
        mean = "the posterior mean, at the ρ of highest posterior density"
        return mean + start if method.robust else mean
    if not method.robust:
        return "maximum likelihood"
    constants = join_words(f"{constant:g}" for constant in settings.huber)
    return f"a Huber M-estimator with the constants {constants}"
