"""What a form of the model is, and what its fits can be asked."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.notices import Notice
from ...base.text import format_number
from ...settings.model import ModelSettings
from ...study import Curves
from ...weights.matrix import Weights
from ..covariates import control_matrix
from ..data import ModelData
from ..designs.design import Design
from ..methods import Method
from ..risk import Risks
from ..uncertainty import Estimated, IntervalSource, Uncertainty


@dataclass(frozen=True)
class Parameter:
    key: str
    """Its name in the JSON."""
    symbol: str
    text: Callable[[float], str] = format_number


LIMIT_ENDINGS = ("", " 95% from", " 95% to")
"""After a method's name, these head its predictions and their limits."""
COMPONENTS = Parameter("components", "K", "{:.0f}".format)
AnyFit = TypeVar("AnyFit", bound="Fit")
Cases = Sequence[tuple[AnyFit, Sequence[Curves]]]
"""Fits, each with the curves that it is to predict from."""


@dataclass(frozen=True)
class Form:
    """How the outcome depends on a design and on neighbours, with the words that describe it."""

    name: str
    label: str
    fit: Callable[["Form", Method, ModelData, Design], "Fit"]
    prepare: Callable[[Weights], object]
    """The slow work on W that its fits share."""
    spatial: Parameter
    """The strength of spatial dependence. It is 0 in a fit without weights."""
    scale: Parameter
    """The size of what is left unexplained."""
    meaning: str
    """One sentence, for choosing among the forms."""
    description: str
    """To follow "We fitted"."""
    estimator: Callable[[Method, ModelSettings], str]
    """How a method is estimated, to follow "estimation was by"."""
    prediction: str
    """The formula of fitted and predicted values."""
    residual: str | None
    """The formula of what is left unexplained, if that should show no spatial pattern."""
    effects_note: str
    """What its effects mean."""
    residual_label: str = "Residual / σ"
    outlier_cutoff: float = 2.5
    gives_ratios: bool = False
    """Whether its coefficients are logarithms, to be shown to people as rate ratios."""
    has_spillover: bool = False
    """Whether it has indirect effects."""
    ignores: tuple[str, ...] = ()
    """Fields of `ModelSettings` that its fits do not depend on. They depend on all others."""

    @property
    def parameters(self) -> tuple[Parameter, Parameter]:
        return self.spatial, self.scale

    @property
    def without_weights(self) -> str:
        return f"{self.spatial.symbol} = 0"

    def settings_of(self, method: Method) -> tuple[str, ...]:
        """The fields of `ModelSettings` that a method's fit in this form depends on."""
        unused = ("methods", *method.ignores, *self.ignores)
        return tuple(name for name in ModelSettings.model_fields if name not in unused)


@dataclass(frozen=True, eq=False)
class Fit(ABC):
    """One method fitted in one form, to n areas."""

    form: Form
    method: Method
    data: ModelData
    design: Design
    values: Floats
    """The form's parameters, then θ: the intercept, the covariates and the design's columns.

    Where the neighbours' covariates and columns have coefficients too, those come last.
    """
    residuals: Floats
    """n residuals, standard normal where the model holds."""
    area_weights: Floats
    """n weights from 0 to 1: how much each area counted."""
    source: IntervalSource
    failure: str
    """Why the estimate does not solve its equations; empty if it does."""

    @abstractmethod
    def covariance_root(self) -> Floats:
        """R such that R Rᵀ is the covariance of `values`. All NaN where there is none."""

    @classmethod
    def predict_each(
        cls, cases: Cases[Self], covariates: pd.DataFrame, weights: Weights | None
    ) -> Floats:
        """A row for each area and a column for each case, from no area's observed outcome.

        This gives Zθ. A form with spillover or a link function carries on from that.
        """
        return np.column_stack(
            [fit.columns(curves, covariates, weights) @ fit.values[2:] for fit, curves in cases]
        )

    def resample(self, random: np.random.Generator) -> ModelData:
        """The data with another outcome that this fit could have given, for the bootstrap."""
        raise NotImplementedError

    @abstractmethod
    def effects(
        self, slopes: Sequence[Estimated], uncertainty: Uncertainty
    ) -> dict[str, Estimated]:
        """By kind, what m changes do to the outcome. `slopes` has their coefficients, by side."""

    @abstractmethod
    def cautions(self) -> list[Notice]:
        """Why not to take the numbers at face value. Each follows the method's name."""

    @abstractmethod
    def spatial_interval(self, uncertainty: Uncertainty) -> dict[str, float]:
        """The spatial parameter's `se`, `low` and `high`, within its bounds."""

    @property
    def converged(self) -> bool:
        return self.design.converged and not self.failure

    @property
    def is_stable(self) -> bool:
        """Whether its predictions can share a scale with those of other fits."""
        return self.converged

    @property
    def parameters(self) -> dict[Parameter, float]:
        """The form's parameters, and K where there is one."""
        of_form = dict(zip(self.form.parameters, self.values.tolist(), strict=False))
        return of_form | ({COMPONENTS: self.design.components} if self.design.components else {})

    @property
    def log_likelihood(self) -> float | None:
        """Where the fit maximises one."""
        return None

    @property
    def can_resample(self) -> bool:
        return False

    @property
    def risks(self) -> Risks | None:
        """Each area's relative risk, where the form has one."""
        return None

    @property
    def explained_share(self) -> float | None:
        """How much of the variation between areas the curves explain, where the form says."""
        return None

    @property
    def sides(self) -> int:
        """2 where the neighbours' curves and covariates have coefficients of their own, else 1."""
        return (len(self.values) - 3) // (len(self.data.terms) + len(self.design.offset))

    @property
    def coefficient_names(self) -> list[str]:
        sides = ("", "Neighbours' ")[: self.sides]
        return ["Intercept", *(side + term.name for side in sides for term in self.data.terms)]

    def reporting_maps(self) -> list[Floats]:
        """Matrices from `values` to the parts of an `Uncertainty`."""
        parameters, intercept, rest = np.split(np.eye(len(self.values)), [2, 3])
        sides = [np.split(side, [len(self.data.terms)]) for side in np.split(rest, self.sides)]
        terms, columns = zip(*sides, strict=True)
        # The intercept is reported for curves as they are, not centred.
        coefficients = np.vstack([intercept - self.design.offset @ np.sum(columns, axis=0), *terms])
        integrals = np.vstack([self.design.integrals @ side for side in columns])
        betas = [shapes @ side for side in columns for shapes in self.design.shapes]
        return [parameters, coefficients, integrals, *betas]

    def betas(self) -> list[Floats]:
        """β(t) for each curve, at its times."""
        return [rows @ self.values for rows in self.reporting_maps()[3 : 3 + len(self.data.curves)]]

    def uncertainty(self) -> Uncertainty:
        root = self.covariance_root()
        parts = [Estimated(rows @ self.values, rows @ root) for rows in self.reporting_maps()]
        return Uncertainty.from_parts(self.source, parts, self.sides)

    def columns(
        self, curves: Sequence[Curves], covariates: pd.DataFrame, weights: Weights | None
    ) -> Floats:
        """Z for any areas."""
        return np.hstack([control_matrix(self.data.terms, covariates), self.design.columns(curves)])

    def excess_log_risk(self, curves: Sequence[Curves]) -> Floats:
        """For each area, what its prediction leaves out so as to stay within the training range."""
        return np.zeros(len(curves[0].ids))

    def forecast(
        self,
        curves: Sequence[Curves],
        covariates: pd.DataFrame,
        weights: Weights | None,
        expected: pd.Series | None,
    ) -> pd.DataFrame:
        """`predict` as a table, in which any further columns follow the method's own."""
        return self.predict(curves, covariates, weights).to_frame()

    def predict(
        self, curves: Sequence[Curves], covariates: pd.DataFrame, weights: Weights | None
    ) -> pd.Series:
        """The outcome of any areas, given in one order. The result is indexed as `covariates`."""
        values = self.predict_each([(self, curves)], covariates, weights)[:, 0]
        return pd.Series(values, covariates.index, name=self.method.name)
