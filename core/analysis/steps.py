"""The steps that wait to be asked for. Each imports its code on first use, for a quick start."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from ..settings import Settings
from ..settings.model import COMPONENT_SETTINGS
from .analysis import BOOTSTRAP, FITS, Analysis, Step
from .delays import DELAYS

if TYPE_CHECKING:
    import pandas as pd

    from ..models.evaluation.form_comparison import FormComparison
    from ..models.evaluation.sensitivity import Refits
    from ..models.evaluation.validation import Validation
    from ..models.risk import RiskMap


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

    counted = analysis.changed("model.form", "counts")
    return fit_risk(counted.study(), counted.weights(), analysis.progress)


def _risk_inputs(settings: Settings) -> Hashable:
    """It loads the outcome as counts, whatever the form, so its study is its own."""
    data = settings.data.model_copy(update={"title": "", "credit": "", "counts": True})
    model = settings.model.without("methods", "form", "huber", *COMPONENT_SETTINGS)
    return data.digest, settings.weights.digest, model, settings.risk.without("threshold")


def _monte_carlo(analysis: Analysis) -> pd.DataFrame:
    from ..models.evaluation.simulation import monte_carlo

    design, methods = analysis.settings.simulation, analysis.settings.model.methods
    return monte_carlo(design, analysis.progress, analysis.workers, methods=methods)


VALIDATION = Step(
    "validation",
    "cross-validation",
    _validation,
    lambda s: (s.model, s.compare.without("trims")),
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
STEPS = {step.name: step for step in (FITS, *ON_FITS, DELAYS, RISK, MONTE_CARLO)}


def without_stale_requests(before: Settings, after: Settings) -> Settings:
    """`after`, less the requests for steps whose inputs differ from what they were `before`.

    The fits are quick, so they follow a change of the model's own settings unasked.
    """
    labels = {name: after.data.at(name) for name in ("title", "credit", "area_noun", "counts")}
    same_study = (
        before.data.model_copy(update=labels) == after.data and before.weights == after.weights
    )

    def stands(step: Step[Any]) -> bool:
        same_inputs = step is FITS or step.inputs(before) == step.inputs(after)
        return same_inputs and (same_study or not step.needs_study)

    return after.changed("view.requested", [n for n in after.view.requested if stands(STEPS[n])])
