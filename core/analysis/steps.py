"""The steps that wait to be asked for. Each imports its code on first use, for a quick start."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ..settings import Settings
from ..settings.view import StepName

if TYPE_CHECKING:
    import pandas as pd

    from ..models.evaluation.bootstrap import Bootstrap
    from ..models.evaluation.form_comparison import FormComparison
    from ..models.evaluation.sensitivity import Refits
    from ..models.evaluation.validation import Validation
    from ..models.fitting import Fits, Model
    from ..models.risk import RiskMap
    from .analysis import Analysis

Result = TypeVar("Result")


@dataclass(frozen=True)
class Step(Generic[Result]):
    name: StepName
    """As in `view.requested`."""
    title: str
    compute: Callable[[Analysis], Result]
    inputs: Callable[[Settings], Hashable]
    """The settings that it depends on, besides those of the data and the weights."""
    needs_study: bool = True


def _fits(analysis: Analysis) -> Fits:
    from ..models.data import build_model_data
    from ..models.designs.coordinates import build_coordinates
    from ..models.fitting import fit_all

    study, model = analysis.study(), analysis.settings.model
    analysis.progress(0.0, "Smoothing the curves")
    key = (*(curves.digest for curves in study.train.curves), model.basis_size, model.smoothing)
    coordinates = analysis.cache.get(
        "coordinates", key, lambda: build_coordinates(study.train.curves, model)
    )
    data = build_model_data(study, coordinates, analysis.weights(), model)
    latest: dict[str, Model] = analysis.cache.get("latest models", analysis.study_key(), dict, 1)
    fits = fit_all(study, data, analysis.progress, latest)
    latest.update(fits.models)
    return fits


def _bootstrap(analysis: Analysis) -> Bootstrap:
    from ..models.evaluation.bootstrap import bootstrap

    return bootstrap(
        analysis.fits(), analysis.settings.bootstrap, analysis.progress, analysis.usable_workers()
    )


def _validation(analysis: Analysis, each_count: bool = False) -> Validation:
    from ..models.evaluation import validation

    data, variants = analysis.fits().data, [validation.AS_FITTED, validation.WITHOUT_WEIGHTS]
    return validation.cross_validate(
        data,
        validation.spatial_blocks(analysis.study().areas, analysis.settings.compare),
        validation.counts_to_try(data) if each_count else variants,
        analysis.progress,
        analysis.usable_workers(),
    )


def _sensitivity(analysis: Analysis) -> Refits:
    from ..models.evaluation.sensitivity import vary_weights

    return vary_weights(analysis.study(), analysis.fits(), analysis.progress)


def _forms(analysis: Analysis) -> FormComparison:
    from ..models.evaluation.form_comparison import compare_forms

    return compare_forms(analysis.study(), analysis.fits(), analysis.progress)


def _risk(analysis: Analysis) -> RiskMap:
    from ..models.risk import fit_risk

    settings = analysis.settings.changed("model.form", "counts")
    counted = type(analysis)(settings, analysis.cache, analysis.progress)
    return fit_risk(counted.study(), counted.weights(), analysis.progress)


def _risk_inputs(settings: Settings) -> Hashable:
    """It loads the outcome as counts, whatever the form, so its study is its own."""
    data = settings.data.model_copy(update={"title": "", "credit": "", "counts": True})
    return data.digest, settings.weights.digest


def _monte_carlo(analysis: Analysis) -> pd.DataFrame:
    from ..models.evaluation.simulation import monte_carlo

    design, methods = analysis.settings.simulation, analysis.settings.model.methods
    return monte_carlo(design, analysis.progress, analysis.workers, methods=methods)


FITS = Step("fits", "fits", _fits, lambda s: s.model)
BOOTSTRAP = Step("bootstrap", "bootstrap", _bootstrap, lambda s: (s.model, s.bootstrap))
VALIDATION = Step(
    "validation",
    "cross-validation",
    _validation,
    lambda s: (s.model, s.compare.folds, s.compare.seed),
)
COMPONENT_SEARCH = Step(
    "component_search",
    "search for K",
    lambda analysis: _validation(analysis, each_count=True),
    lambda s: VALIDATION.inputs(s.changed("model.components", None)),
)
SENSITIVITY = Step("sensitivity", "comparison of weights", _sensitivity, lambda s: s.model)
FORM_COMPARISON = Step(
    "forms",
    "comparison of forms",
    _forms,
    lambda s: (s.model.changed("form", "lag"), s.data.counts),
)
RISK = Step("risk", "risk map", _risk, _risk_inputs, needs_study=False)
MONTE_CARLO = Step(
    "monte_carlo",
    "Monte Carlo study",
    _monte_carlo,
    lambda s: (s.simulation, s.model.methods),
    False,
)

ON_FITS: tuple[Step[Any], ...] = (
    BOOTSTRAP,
    VALIDATION,
    COMPONENT_SEARCH,
    SENSITIVITY,
    FORM_COMPARISON,
)
"""The steps that build on the fits. Each one's result has `notices`."""
STEPS = {step.name: step for step in (FITS, *ON_FITS, RISK, MONTE_CARLO)}
