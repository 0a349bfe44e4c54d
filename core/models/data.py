"""What every method is fitted to."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.cache import cached_property
from ..base.errors import CurveMapError
from ..base.text import count_noun, join_words
from ..base.threads import one_thread
from ..settings.model import ModelSettings
from ..study import Curves, Study
from ..study.observed import Measured, observed
from ..weights.matrix import Weights
from .covariates import Term, control_matrix, covariate_terms, redundant_columns
from .designs.coordinates import Coordinates

# Besides θ, the data must determine ρ and σ, with something left over.
SPARE_AREAS = 4


@dataclass(frozen=True, eq=False)
class ModelData:
    """The training data of n areas, in one order. Without weights, neighbours play no part."""

    curves: tuple[Curves, ...]
    coordinates: Coordinates
    outcome: pd.Series
    covariates: pd.DataFrame
    terms: tuple[Term, ...]
    weights: Weights | None
    settings: ModelSettings
    counts: pd.DataFrame | None = None
    """As `Period.counts`."""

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
        if self.max_components < 1:
            raise CurveMapError(
                f"{count_noun(len(self.y), 'area')} are too few for this model, which needs at "
                f"least {len(self.terms) + 2 + SPARE_AREAS}. Add areas, or use fewer covariates."
            )

    @property
    def y(self) -> Floats:
        return self.outcome.to_numpy(float)

    @property
    def observed(self) -> Measured:
        return observed(self.outcome, self.counts)

    @cached_property
    def lagged(self) -> Floats:
        """Wy."""
        return np.zeros_like(self.y) if self.weights is None else self.weights.lag(self.y)

    @property
    def controls(self) -> Floats:
        """The intercept's column, then one for each term of the covariates."""
        return control_matrix(self.terms, self.covariates)

    @property
    def max_components(self) -> int:
        return min(self.coordinates.rank, len(self.y) - len(self.terms) - 1 - SPARE_AREAS)

    def subset(self, ids: pd.Index) -> "ModelData":
        """Some areas alone, without the covariate terms that they cannot determine."""
        covariates = self.covariates.loc[ids]
        terms = covariate_terms(covariates)
        lost = redundant_columns(control_matrix(terms, covariates))
        return replace(
            self,
            curves=tuple(curves.subset(ids) for curves in self.curves),
            coordinates=self.coordinates.subset(ids),
            outcome=self.outcome.loc[ids],
            counts=None if self.counts is None else self.counts.loc[ids],
            covariates=covariates,
            terms=tuple(term for number, term in enumerate(terms, 1) if number not in lost),
            weights=None if self.weights is None else self.weights.subset(ids),
        )


@one_thread()
def build_model_data(
    study: Study, coordinates: Coordinates, weights: Weights | None, settings: ModelSettings
) -> ModelData:
    train, terms = study.train, covariate_terms(study.covariates)
    data = ModelData(
        train.curves,
        coordinates,
        train.outcome,
        study.covariates,
        terms,
        weights,
        settings,
        train.counts,
    )
    if lost := redundant_columns(data.controls):
        raise CurveMapError(
            f"The covariate {join_words(terms[number - 1].name for number in lost)} is constant, "
            "or follows from the other covariates. Leave it out."
        )
    return data
