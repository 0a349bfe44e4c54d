"""The four fits of a study, with what follows from each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.cache import cached_property
from ..base.errors import CurveMapError
from ..base.progress import Progress, iterating, silent, subprogress
from ..base.threads import one_thread
from ..solvers import solver_for
from ..study import Study
from .fit import METHODS, Fit, ModelData, fit_method
from .uncertainty import Uncertainty, covariance_of, from_covariance

Result = TypeVar("Result")
# About how many passes over W each kind of work takes, which paces the progress bar.
ANALYSING_PASSES, FITTING_PASSES, FOLLOWING_PASSES = 200, 20, 8
# The parts of the bar: one for W, one for each method, and one for the fitted values.
PARTS = len(METHODS) + 2


@dataclass(frozen=True, eq=False)
class Model:
    fit: Fit
    fitted: pd.Series
    predicted: pd.Series | None
    """For the test window, where there is one."""

    @property
    def residuals(self) -> pd.Series:
        return self.fit.problem.outcome - self.fitted

    @cached_property
    def covariance(self) -> Floats:
        return covariance_of(self.fit)

    @cached_property
    def uncertainty(self) -> Uncertainty:
        return from_covariance(self.fit, self.covariance)


@dataclass(frozen=True, eq=False)
class Fits:
    problem: ModelData
    models: dict[str, Model]
    failures: dict[str, str]
    """Why each method that is not among the models could not be fitted."""

    def each(
        self, work: Callable[[Model], Result], progress: Progress, doing: str
    ) -> dict[str, Result]:
        """By method. `doing` is completed with the method's name."""
        found: dict[str, Result] = {}
        for name, model in self.models.items():
            part = subprogress(progress, len(found), len(self.models))
            with iterating(part, f"{doing} {name}", FOLLOWING_PASSES):
                found[name] = work(model)
        return found


def fit_all(study: Study, problem: ModelData, progress: Progress = silent) -> Fits:
    if problem.weights is not None:
        # Its few large products are the part that gains from threads.
        with iterating(subprogress(progress, 0, PARTS), "Analysing the weights", ANALYSING_PASSES):
            _ = solver_for(problem.weights)
    with one_thread():
        return _fit_each(study, problem, progress)


def _fit_each(study: Study, problem: ModelData, progress: Progress) -> Fits:
    fits, failures = [], {}
    for done, method in enumerate(METHODS.values(), 1):
        try:
            with iterating(
                subprogress(progress, done, PARTS), f"Fitting {method.name}", FITTING_PASSES
            ):
                fits.append(fit_method(method, problem))
        except CurveMapError as error:
            failures[method.name] = str(error)
    if not fits:
        raise CurveMapError(next(iter(failures.values())))

    windows = [problem.coordinates.values]
    windows += [] if study.test is None else [problem.coordinates.of(study.test.curves)]
    values = np.column_stack(
        [f.linear_predictor(one, study.covariates) for f in fits for one in windows]
    )
    if problem.weights is not None:
        # Together, since one pass over a dense W serves every column.
        rhos = np.repeat([fit.estimate.rho for fit in fits], len(windows))
        last = subprogress(progress, PARTS - 1, PARTS)
        with iterating(last, "Computing the fitted values", FOLLOWING_PASSES):
            values = solver_for(problem.weights).solve_each(rhos, values)
    models = {}
    for fit, own in zip(fits, np.split(values.T, len(fits)), strict=True):
        fitted, *predicted = (pd.Series(row, study.ids, name=fit.method.name) for row in own)
        models[fit.method.name] = Model(fit, fitted, predicted[0] if predicted else None)
    return Fits(problem, models, failures)
