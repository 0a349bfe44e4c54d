"""Which spatial form the data favour: likelihoods, Rao's score tests, and errors."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import chdtrc

from ...base.errors import CurveMapError
from ...base.progress import Progress, silent, subprogress
from ...study import Study
from ..data import ModelData
from ..designs.components import principal
from ..fitting import Fits, fit_all
from ..forms.durbin import DURBIN
from ..forms.error import ERROR
from ..forms.lag import LAG, LagFit
from .outliers import has_heavy_tails
from .sensitivity import Refits, outcomes_of

REFERENCE = "FPC"
"""Its components owe nothing to the outcome, so its likelihoods and tests are honest."""
TEST_NAMES = {
    "LMlag": "Lag",
    "LMerr": "Error",
    "RLMlag": "Lag, allowing for error",
    "RLMerr": "Error, allowing for lag",
}


@dataclass(frozen=True, eq=False)
class FormComparison(Refits):
    """Its refits go by the forms' labels."""

    score_tests: pd.DataFrame
    """Indexed by spdep's names for the tests, with the columns `statistic` and `p`."""
    has_heavy_tails: bool

    def likelihoods(self) -> pd.DataFrame:
        """By form and method, for the fits that maximise a likelihood."""
        rows = {
            (label, name): (one.log_likelihood, 2 * (one.parameter_count - one.log_likelihood))
            for label, methods in self.outcomes.items()
            for name, one in methods.items()
            if one.log_likelihood is not None
        }
        index = pd.MultiIndex.from_tuples(rows, names=["refit", "method"])
        return pd.DataFrame(list(rows.values()), index, ["Log-likelihood", "AIC"])


def compare_forms(study: Study, fits: Fits, progress: Progress = silent) -> FormComparison:
    """The chosen methods, and `REFERENCE` in any case, in each form with normal errors."""
    if study.kind.is_count:
        raise CurveMapError(
            "The counts form models another thing than the others do, so no likelihood compares "
            "them. Choose another form to compare those."
        )
    settings = fits.data.settings.changed("methods", (*fits.data.settings.methods, REFERENCE))
    outcomes, notices, heavy = {}, [], []
    for done, form in enumerate(forms := (LAG, ERROR, DURBIN)):
        data = replace(fits.data, settings=settings.changed("form", form.name))
        try:
            refits = fit_all(study, data, subprogress(progress, done, len(forms)), fits.models)
        except CurveMapError as error:
            notices.append(f"{form.label} is left out. {error}")
            continue
        outcomes[form.label] = outcomes_of(refits)
        notices += [f"{form.label}, {name}: {why}" for name, why in refits.failures.items()]
        if (model := refits.models.get(REFERENCE)) and model.fit.converged:
            heavy.append(has_heavy_tails(model.fit))
    if not heavy:
        cause = f"Forms are compared by {REFERENCE}, which has no converged fit here."
        raise CurveMapError(" ".join([cause, *notices[:1]]))
    return FormComparison(outcomes, tuple(notices), score_tests(fits.data), all(heavy))


def score_tests(data: ModelData) -> pd.DataFrame:
    """Rao's score (Lagrange multiplier) tests, from least squares on the principal components."""
    weights, plain = data.weights, LagFit.build_regression(data, principal(data))
    assert weights is not None
    errors, scale = plain.unexplained(data.y), weights.row_scale
    variance = errors @ errors / len(errors)
    if weights.is_symmetric:
        of_square = scale @ weights.squared_raw_times(scale)
    else:
        raw = sparse.csr_array(weights.raw)
        of_square = scale @ raw.multiply(raw.T) @ scale
    traces = of_square + scale**2 @ weights.squared_raw_times(np.ones(len(errors)))
    lagged_errors = weights.lag(errors)
    through_mean = np.sum(plain.unexplained(data.lagged - lagged_errors) ** 2) / variance
    total = traces + through_mean
    lag, error = errors @ data.lagged / variance, errors @ lagged_errors / variance
    statistics = [
        lag**2 / total,
        error**2 / traces,
        (lag - error) ** 2 / through_mean,
        (error - traces / total * lag) ** 2 / (traces * through_mean / total),
    ]
    return pd.DataFrame({"statistic": statistics, "p": chdtrc(1, statistics)}, list(TEST_NAMES))
