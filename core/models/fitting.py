"""Fitting the chosen methods in the chosen form, with what follows from each fit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from ..base.cache import cached_property
from ..base.errors import CurveMapError
from ..base.progress import Progress, iterating, silent, subprogress
from ..base.threads import one_thread
from ..settings.model import ModelSettings
from ..study import Study
from .data import ModelData
from .forms.counts import COUNTS
from .forms.durbin import DURBIN
from .forms.error import ERROR
from .forms.form import Fit, Form
from .forms.lag import LAG
from .methods import Method, chosen_methods
from .uncertainty import Uncertainty

FORMS = {form.name: form for form in (LAG, ERROR, DURBIN, COUNTS)}
Result = TypeVar("Result")
# About how many passes over W each kind of work takes, which paces the progress bar.
ANALYSING_PASSES, FITTING_PASSES, FOLLOWING_PASSES = 200, 20, 8


def chosen_form(settings: ModelSettings) -> Form:
    if settings.form not in FORMS:
        raise CurveMapError(f"There is no form {settings.form}. Choose from {', '.join(FORMS)}.")
    return FORMS[settings.form]


@dataclass(frozen=True, eq=False)
class Model:
    """A fit with its fitted values, indexed by id. For counts they are rates."""

    fit: Fit
    fitted: pd.Series
    predicted: pd.Series | None
    """For the test window, where there is one."""

    @property
    def residuals(self) -> pd.Series:
        return self.fit.data.observed.values - self.fitted

    @cached_property
    def uncertainty(self) -> Uncertainty:
        return self.fit.uncertainty()


@dataclass(frozen=True, eq=False)
class Fits:
    form: Form
    data: ModelData
    models: dict[str, Model]
    failures: dict[str, str]
    """Why each method that is not among the models could not be fitted."""

    @property
    def unconverged(self) -> list[str]:
        return [name for name, model in self.models.items() if not model.fit.converged]

    def each(
        self, work: Callable[[Model], Result], progress: Progress, doing: str
    ) -> dict[str, Result]:
        """By method. `doing` is completed with the method's name."""
        results: dict[str, Result] = {}
        for name, model in self.models.items():
            part = subprogress(progress, len(results), len(self.models))
            with iterating(part, f"{doing} {name}", FOLLOWING_PASSES):
                results[name] = work(model)
        return results


def fit_method(form: Form, method: Method, data: ModelData) -> Fit:
    try:
        return form.fit(form, method, data, method.design(data))
    except np.linalg.LinAlgError as error:
        raise CurveMapError(
            "The equations became singular on these data. Choose a smaller K or fewer covariates."
        ) from error


def fit_all(
    study: Study,
    data: ModelData,
    progress: Progress = silent,
    earlier: Mapping[str, Model] | None = None,
) -> Fits:
    """Fit each chosen method. It is an error only if none can be fitted.

    `earlier` are models of the same study and W. Those whose settings still hold are kept.
    """
    form, methods = chosen_form(data.settings), chosen_methods(data.settings)
    # The bar has a part for W, one for each method, and one for the fitted values.
    first, *parts, last = (
        subprogress(progress, k, len(methods) + 2) for k in range(len(methods) + 2)
    )
    if data.weights is not None:
        # Its few large products are the part that gains from threads.
        with iterating(first, "Analysing the weights", ANALYSING_PASSES):
            form.prepare(data.weights)
    fits, failures, models = [], {}, {}
    for method, part in zip(methods, parts, strict=True):
        if (known := (earlier or {}).get(method.name)) and _still_holds(known.fit, data.settings):
            models[method.name] = known
            continue
        try:
            with one_thread(), iterating(part, f"Fitting {method.name}", FITTING_PASSES):
                fits.append(fit_method(form, method, data))
        except CurveMapError as error:
            failures[method.name] = str(error)
    if not fits and not models:
        raise CurveMapError(next(iter(failures.values())))
    if fits:
        cases = [(fit, period.curves) for fit in fits for period in study.periods]
        with one_thread(), iterating(last, "Computing the fitted values", FOLLOWING_PASSES):
            values = fits[0].predict_each(cases, study.covariates, data.weights)
        for fit, rows in zip(fits, np.split(values.T, len(fits)), strict=True):
            fitted, *predicted = (
                window.on_scale(pd.Series(row, study.ids, name=fit.method.name))
                for window, row in zip(
                    [period.observed for period in study.periods], rows, strict=True
                )
            )
            models[fit.method.name] = Model(fit, fitted, predicted[0] if predicted else None)
    return Fits(form, data, {m.name: models[m.name] for m in methods if m.name in models}, failures)


def _still_holds(fit: Fit, settings: ModelSettings) -> bool:
    names = fit.form.settings_of(fit.method)
    return all(fit.data.settings.at(name) == settings.at(name) for name in names)
