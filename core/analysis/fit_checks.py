"""Quick checks on the fits, made unasked. No refit here depends on K, so a new K repeats none."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..base.errors import CurveMapError
from ..base.progress import iterating
from ..base.threads import one_thread
from ..models.evaluation.form_comparison import REFERENCE
from ..models.fitting import FITTING_PASSES, fit_method
from ..models.forms.error import ERROR
from ..models.forms.form import Fit
from ..models.methods import METHODS
from ..settings.model import ModelSettings
from ..settings.weights import WeightsSettings
from ..weights.build import build_weights, nearest_few
from ..weights.matrix import Weights
from .analysis import Analysis

NOTABLE_MORAN = 0.1
Z_995 = 2.58
QUICK_VALIDATION = 12_000
"""Areas times methods times regions: about two seconds' work."""


def fit_key(analysis: Analysis, fit: Fit) -> Hashable:
    """Changes only with what this one fit depends on."""
    choices = map(fit.data.settings.at, fit.form.settings_of(fit.method))
    return analysis.study_key(), fit.form.name, fit.method.name, *choices


def _other_weights(analysis: Analysis, choice: WeightsSettings) -> Weights:
    areas = analysis.study().areas
    return analysis.cache.get(
        "near weights",
        (areas.digest, choice.digest),
        lambda: build_weights(areas, choice, analysis.progress),
    )


def near_weights(analysis: Analysis) -> Weights:
    return _other_weights(analysis, WeightsSettings(kind="automatic"))


def near_refit(analysis: Analysis, fit: Fit) -> Fit | None:
    """The same method under near neighbours; None where it cannot be fitted there."""

    def compute() -> Fit | None:
        data = replace(fit.data, weights=near_weights(analysis))
        doing = f"Checking {fit.method.name} with near neighbours"
        with suppress(CurveMapError), iterating(analysis.progress, doing, FITTING_PASSES):
            return one_thread()(fit_method)(fit.form, fit.method, data)
        return None

    return analysis.cache.get("near refit", fit_key(analysis, fit), compute)


def validates_quickly(analysis: Analysis) -> bool:
    """By the size of the work, not by the clock, so that a study always gets the same verdict."""
    study, settings = analysis.study(), analysis.settings
    work = len(study.ids) * len(settings.model.methods) * settings.compare.folds
    return work <= QUICK_VALIDATION and not study.kind.is_count


def has_alike_residuals(analysis: Analysis, fit: Fit) -> bool:
    """Whether Moran's I of the residuals, among the nearest few, is notable and beyond chance."""
    if fit.form.residual is None or not fit.converged:
        return False
    nearest = nearest_few(analysis.study().areas)
    # Outliers would otherwise hide what the other areas have in common.
    z = np.clip(fit.residuals, *np.quantile(fit.residuals, [0.025, 0.975]))
    z -= z.mean()
    # With k neighbours for each of n areas, the variance of I is at most 2 / kn.
    least = max(NOTABLE_MORAN, Z_995 * np.sqrt(2 / (nearest.neighbours * len(z))))
    return bool(z @ _other_weights(analysis, nearest).lag(z) > least * (z @ z))


def error_form_lead(analysis: Analysis) -> float:
    """By how much the error form's AIC is below the chosen form's; NaN where either has none."""
    fits = analysis.fits()

    @one_thread()
    def compute() -> float:
        data, scores = replace(fits.data, settings=ModelSettings()), []
        for form in (fits.form, ERROR):
            with suppress(CurveMapError):
                fit = fit_method(form, METHODS[REFERENCE], data)
                scores.append(2 * (len(fit.values) - (fit.log_likelihood or np.nan)))
        return scores[0] - scores[1] if len(scores) == 2 else np.nan

    model = analysis.settings.model
    key = (analysis.study_key(), model.form, model.basis_size, model.smoothing)
    return analysis.cache.get("error form's lead", key, compute)
