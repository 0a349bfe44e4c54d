"""The Durbin form, y = ρWy + Zθ + WZγ + ε, in which the neighbours' curves matter too."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...study import Curves
from ...weights.matrix import Weights
from ..data import ModelData
from ..designs.design import Design
from .estimators import Regression
from .lag import LagFit
from .normal import normal_form


class DurbinFit(LagFit):
    @classmethod
    def build_regression(cls, data: ModelData, design: Design) -> Regression:
        plain = super().build_regression(data, design)
        return replace(plain, matrix=_with_neighbours(plain.matrix, data.weights, plain.matrix))

    def columns(
        self, curves: Sequence[Curves], covariates: pd.DataFrame, weights: Weights | None
    ) -> Floats:
        plain = super().columns(curves, covariates, weights)
        return _with_neighbours(plain, weights, self.matrix[:, : plain.shape[1]])


def _with_neighbours(matrix: Floats, weights: Weights | None, training: Floats) -> Floats:
    if weights is None:
        return matrix
    lagged = weights.lag(matrix[:, 1:])
    if weights.islands.any():
        # An island's neighbours count as typical, so that no covariate's zero matters.
        lagged[weights.islands] = np.median(training[:, 1:], axis=0)
    return np.hstack([matrix, lagged])


DURBIN = normal_form(
    "durbin",
    "Durbin",
    DurbinFit,
    has_spillover=True,
    meaning="As the lag form, and the neighbours' curves and covariates matter too.",
    description="the spatial Durbin model y = β₀ + ρWy + ∫X(t)β(t)dt + ∫WX(t)γ(t)dt + ε, in which "
    "any covariates of the neighbours enter too",
    prediction="(I − ρW)⁻¹(Zθ + WZγ)",
    residual="(I − ρW)y − Zθ − WZγ",
    effects_note="A change in an area moves its own outcome (direct) and the other areas' "
    "(indirect, summed over them), through ρ and the neighbours' coefficients.",
)
