"""The fitted models, in words for a paper."""

from collections.abc import Iterator

from ...analysis import Analysis
from ...base.text import EVERY, join_words, percent
from ...models.data import ModelData
from ...models.designs.design import Design
from ...models.evaluation.bootstrap import SOURCE
from ...models.methods import chosen_methods
from .finding import leading_method, near_check_sentence
from .sentences import methods_by


def models_methods(analysis: Analysis) -> list[str]:
    fits = analysis.fits()
    model, covariates = analysis.settings.model, join_words(fits.data.covariates.columns, EVERY)
    chosen, bootstrap = chosen_methods(model), analysis.settings.bootstrap
    estimators = methods_by((one.name, fits.form.estimator(one, model)) for one in chosen)
    draws = {SOURCE: f" ({bootstrap.draws:,} draws, seed {bootstrap.seed})"}
    sources = methods_by(
        (name, uncertainty.source.description + draws.get(uncertainty.source, ""))
        for name, uncertainty in analysis.uncertainties().items()
    )
    return [
        f"We fitted {fits.form.description}{covariates and f', adjusted for {covariates}'}.",
        *(f"{method.name} {method.description}." for method in chosen),
        *_components({name: one.fit.design for name, one in fits.models.items()}, fits.data),
        *(f"For {names}, estimation was by {how}." for how, names in estimators.items()),
        f"{join_words(fits.failures)} could not be fitted." if fits.failures else "",
        f"{join_words(fits.unconverged)} did not converge." if fits.unconverged else "",
        *(f"For {names}, 95% intervals came from the {how}." for how, names in sources.items()),
        *_finding(analysis),
        f"Areas with a standardised residual beyond ±{fits.form.outlier_cutoff:g} were counted as "
        "outlying.",
    ]


def _finding(analysis: Analysis) -> Iterator[str]:
    if name := leading_method(analysis.fits()):
        yield (
            f"A period was named only where {name}'s β(t), or its sum over that period, differed "
            "from zero by a 95% band that holds for all times and periods together."
        )
        yield near_check_sentence(analysis)


def _components(designs: dict[str, Design], data: ModelData) -> Iterator[str]:
    """For those of the methods that have components."""
    model, sizes = data.settings, [basis.size for basis in data.coordinates.bases]
    if not (counts := {name: one.components for name, one in designs.items() if one.components}):
        return
    penalty = f", penalising waves shorter than {percent(model.smoothing)} of the window"
    splines = f"{join_words(sizes, EVERY)} cubic B-splines{penalty if model.smoothing else ''}"
    yield f"For {join_words(counts)}, curves were represented by {splines}."
    if len(sizes) > 1:
        yield "Each curve had its own β(t), and was scaled to unit spread."
    yield (
        f"The number of components was fixed at {model.components}."
        if model.components
        else f"The number of components was the smallest that explained {percent(model.explained)} "
        "of the curves' variance, or of their robust variance for the robust methods, as far as "
        f"the data allowed: {join_words(f'{k} for {name}' for name, k in counts.items())}."
    )
