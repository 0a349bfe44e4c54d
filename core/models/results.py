"""The four fits of a study, with what follows from each."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..cache import cached_property
from ..errors import CurveMapError
from ..progress import Progress, silent
from ..study import Study
from ..threads import one_thread
from .fit import METHODS, Fit, Problem, fit_method
from .uncertainty import Uncertainty, covariance_of, from_covariance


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
    problem: Problem
    models: dict[str, Model]
    failures: dict[str, str]
    """Why each method that is not among the models could not be fitted."""


def fit_all(study: Study, problem: Problem, progress: Progress = silent) -> Fits:
    if problem.weights is not None:
        progress(0.0, "Analysing the weights")
        _ = problem.weights.solver  # Its few large products are the part that gains from threads.
    with one_thread():
        return _fit_each(study, problem, progress)


def _fit_each(study: Study, problem: Problem, progress: Progress) -> Fits:
    fits, failures = [], {}
    for done, method in enumerate(METHODS.values()):
        progress(done / len(METHODS), f"Fitting {method.name}")
        try:
            fits.append(fit_method(method, problem))
        except CurveMapError as error:
            failures[method.name] = str(error)
    if not fits:
        raise CurveMapError(next(iter(failures.values())))

    windows = [problem.coordinates.values]
    windows += [] if study.test is None else [problem.coordinates.of(study.test.curves)]
    values = np.column_stack([f.own_part(one, study.covariates) for f in fits for one in windows])
    if problem.weights is not None:
        # Together, since one pass over a dense W serves every column.
        rhos = np.repeat([fit.estimate.rho for fit in fits], len(windows))
        values = problem.weights.solver.solve_each(rhos, values)
    models = {}
    for fit, own in zip(fits, np.split(values.T, len(fits)), strict=True):
        fitted, *predicted = (pd.Series(row, study.ids, name=fit.method.name) for row in own)
        models[fit.method.name] = Model(fit, fitted, predicted[0] if predicted else None)
    return Fits(problem, models, failures)
