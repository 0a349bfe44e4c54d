"""The form for counts: y ~ Poisson(E exp η), with η = Zθ plus a BYM2 effect for each area."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from ...base.arrays import Floats
from ...base.cache import cached_property
from ...base.notices import Notice, warning
from ...settings.model import ModelSettings
from ...study import Curves
from ...weights.matrix import Weights
from ..bym2 import Structure, car_structure, fit_counts
from ..data import ModelData
from ..designs.design import Design
from ..methods import Method
from ..risk import DESCRIPTION, PRIORS, Risks, bounds_and_expected
from ..uncertainty import Estimated, IntervalSource, Uncertainty, covariance_root
from .cautions import UNSETTLED_COMPONENTS
from .form import LIMIT_ENDINGS, Cases, Fit, Form, Parameter

POSTERIOR = IntervalSource(
    "posterior", "count model's posterior, which takes any components as given"
)
# Halfway down the robust weights' step.
OUTLIER_CUTOFF = 3.25
MAX_LOG_RISK = 50


@dataclass(frozen=True, eq=False)
class CountFit(Fit):
    """θ is on the log scale, and its predictions are relative risks."""

    area_risks: Risks

    @classmethod
    def fit(cls, form: Form, method: Method, data: ModelData, design: Design) -> Self:
        assert data.counts is not None
        columns, fixed, smooth = design.columns(data.curves), data.controls, None
        names = ["Intercept", *(term.name for term in data.terms)]
        if design.prior is None:
            fixed = np.hstack([fixed, columns])
            names += [f"Component {number + 1}" for number in range(columns.shape[1])]
        else:
            centred = columns - columns.mean(axis=0)
            smooth = columns, design.prior.candidates(centred.T @ centred)
        structure = None if data.weights is None else _structure(data.weights)
        posterior = fit_counts(
            *bounds_and_expected(data.counts), fixed, structure, smooth, method.robust, names
        )
        values = np.append(
            [posterior.phi.estimate, posterior.sigma.estimate], posterior.coefficients
        )
        z, risks = np.nan_to_num(posterior.z), Risks(data.counts, posterior)
        return cls(
            form,
            method,
            data,
            design,
            values,
            z,
            posterior.weights,
            POSTERIOR,
            posterior.problem,
            risks,
        )

    @property
    def risks(self) -> Risks | None:
        return None if self.failure else self.area_risks

    def covariance_root(self) -> Floats:
        posterior = self.area_risks.posterior
        root = block_diag(
            posterior.phi.se, posterior.sigma.se, covariance_root(posterior.covariance)
        )
        return root * (np.nan if self.failure else 1)

    @classmethod
    def predict_each(
        cls, cases: Cases[Self], covariates: pd.DataFrame, weights: Weights | None
    ) -> Floats:
        """The mean relative risk, whatever the area's own effect."""
        variances = np.array([fit.area_risks.posterior.effect_variance for fit, _ in cases])
        logs = super().predict_each(cases, covariates, weights) + variances / 2
        return np.exp(np.minimum(logs, MAX_LOG_RISK))

    @cached_property
    def _training_reach(self) -> tuple[Floats, Floats]:
        """The training columns' mean, and how far below and above it their log risks reach."""
        columns = self.design.columns(self.data.curves)
        centre = columns.mean(axis=0)
        parts = (columns - centre) @ self.values[-len(centre) :]
        return centre, np.array([parts.min(), parts.max()])

    def excess_log_risk(self, curves: Sequence[Curves]) -> Floats:
        centre, reach = self._training_reach
        parts = (self.design.columns(curves) - centre) @ self.values[-len(centre) :]
        return parts - np.clip(parts, *reach)

    def columns(
        self, curves: Sequence[Curves], covariates: pd.DataFrame, weights: Weights | None
    ) -> Floats:
        """Risk grows exponentially with a curve, so any beyond the training range is drawn in."""
        columns, (centre, _) = super().columns(curves, covariates, weights), self._training_reach
        excess = self.excess_log_risk(curves)
        held, of_curves = excess != 0, slice(-len(centre), None)
        away = columns[held, of_curves] - centre
        columns[held, of_curves] -= away * (excess[held] / (away @ self.values[of_curves]))[:, None]
        return columns

    def forecast(
        self,
        curves: Sequence[Curves],
        covariates: pd.DataFrame,
        weights: Weights | None,
        expected: pd.Series | None,
    ) -> pd.DataFrame:
        """Counts, with 95% limits that allow for chance and for the area's own effect."""
        assert expected is not None
        columns = self.columns(curves, covariates, weights)
        prediction = self.area_risks.posterior.predict(columns, expected.to_numpy())
        names = [self.method.name + ending for ending in LIMIT_ENDINGS]
        return pd.DataFrame(dict(zip(names, prediction, strict=True)), covariates.index)

    def effects(
        self, slopes: Sequence[Estimated], uncertainty: Uncertainty
    ) -> dict[str, Estimated]:
        return {"Total": slopes[0]}

    @property
    def explained_share(self) -> float | None:
        """The variance of the curves' part of the log risk, over that of all its parts."""
        columns = self.design.columns(self.data.curves)
        of_curves = columns @ self.values[-columns.shape[1] :]
        others = self.data.controls @ self.values[2 : -columns.shape[1]]
        curves, covariates = (
            float(np.cov(part, aweights=self.area_weights)) for part in (of_curves, others)
        )
        return curves / (curves + covariates + self.area_risks.posterior.effect_variance)

    def cautions(self) -> list[Notice]:
        failed = warning(
            f"did not converge, because {self.failure}. Do not report these estimates; try "
            "larger areas, a longer window or fewer covariates."
        )
        return [failed] * bool(self.failure) + [UNSETTLED_COMPONENTS] * (not self.design.converged)

    def spatial_interval(self, uncertainty: Uncertainty) -> dict[str, float]:
        phi = self.area_risks.posterior.phi
        return {key: np.nan if self.failure else getattr(phi, key) for key in ("se", "low", "high")}


def _structure(weights: Weights) -> Structure:
    return weights.cached(car_structure)


def _estimator(method: Method, settings: ModelSettings) -> str:
    robust = ", with implausible counts weighted down by their leave-one-out predictions"
    return PRIORS + (robust if method.robust else "")


COUNTS = Form(
    name="counts",
    label="Counts",
    fit=CountFit.fit,
    prepare=_structure,
    spatial=Parameter("phi", "φ", "{:.3f}".format),
    scale=Parameter("sigma", "σ"),
    meaning="For events in areas of unequal size: a Poisson model, with rate ratios and risks. "
    "σ is the spread of the log risk left unexplained, and φ the share of it that neighbours "
    "share.",
    description=f"{DESCRIPTION}. The log relative risk was β₀ + ∫X(t)β(t)dt plus the area's effect",
    estimator=_estimator,
    prediction="the mean rate given the curves and covariates",
    residual=None,
    effects_note="A rate ratio of 1.2 means 20% more events for the same expected count.",
    residual_label="Normal score",
    outlier_cutoff=OUTLIER_CUTOFF,
    gives_ratios=True,
    ignores=("huber",),
)
