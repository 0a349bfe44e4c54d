"""The options of each command."""

from typing import Literal

from pydantic import PositiveInt

from ..base.errors import CurveMapError
from ..settings import Settings
from ..settings.declarations import Flag
from ..settings.model import PeriodSettings
from . import Given, Options, flags_of
from .values import File, source
from .wording import Keywords

WORKERS = Flag("--workers", help="The most processes for repeated fits.", kind=PositiveInt)
_STEPS = {
    "--compare-forms": ("forms", "Also fit the other forms, with AIC and Rao's score tests."),
    "--search-components": ("component_search", "Cross-validate each K from 1 to 8."),
    "--vary-weights": ("sensitivity", "Also fit under the usual other weights, and with ρ = 0."),
}
_PERIODS = Flag(
    "--periods",
    "P",
    help="Give the effects by `months`, `quarters`, `years` or `FROM:TO,…`.",
    kind=PeriodSettings,
    path="periods",
)
_PREDICT = Flag(
    "--predict",
    "FILE",
    help="New curves for the same areas to predict from, one for each of the study's.",
    kind=tuple[File, ...],
    path="new_data.curves",
    repeats=True,
    store=lambda files: [{"file": source(file)} for file in files],
)
_SIMULATED_FORM = Flag(
    "--form",
    help="Whether the outcome is measured, or a count.",
    kind=Literal["lag", "counts"],
    path="simulation.counts",
    default="lag",
    store=lambda form: {} if form == "counts" else None,
)


def _with_methods(settings: Settings, *_: object) -> Settings:
    from ..models.methods import METHODS

    names = [name.upper().replace(" ", "") for name in settings.model.methods]
    return settings.changed("model.methods", list(METHODS) if names == ["ALL"] else names)


def _finish_compare(settings: Settings, *_: object) -> Settings:
    return _with_methods(settings).changed("bootstrap.seed", settings.compare.seed)


def _finish_moran(settings: Settings, given: Given, words: Keywords) -> Settings:
    variable = given.get("variable")
    for keyword, implied in (("at", "curve-value"), ("component", "score")):
        if keyword in given and (variable := variable or implied) != implied:
            raise CurveMapError(
                f"{words.name(keyword)} goes with {words.given('variable', implied)} only. Leave "
                "one of them out."
            )
    return settings.changed("moran.variable", variable) if variable else settings


_MODEL = flags_of("model")
_METHODS = next(flag for flag in _MODEL if flag.keyword == "methods")
_COUNTS = Settings().changed("model.form", "counts")
COMPARE = Options(
    [
        *(*_MODEL, _PERIODS, *flags_of("periods", "bootstrap", "compare"), _PREDICT),
        *(Flag(name, help=help, kind=bool, requests=step) for name, (step, help) in _STEPS.items()),
        WORKERS,
    ],
    required=("areas", "curves"),
    start=Settings().changed("view.requested", ["fits"]),
    finish=_finish_compare,
)
MORAN = Options(flags_of("moran"), finish=_finish_moran)
RISK = Options(
    [
        *flags_of("risk"),
        # The risk map is the count model without a curve.
        *(f for f in _MODEL if f.is_conditional and _COUNTS.applies(f.path)),
    ],
    start=_COUNTS,
)
DELAYS = Options(
    flags_of("delays"),
    required=("areas", "curves"),
    start=Settings().changed("view.requested", ["delays"]),
)
RUN = Options([WORKERS], required=())
SIMULATE = Options(
    [_METHODS, _SIMULATED_FORM, *flags_of("simulation", "simulation.counts"), WORKERS],
    required=(),
    finish=_with_methods,
)
