"""A methods section written from the settings and the fits, with the works that it cites."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..analysis.clusters import Clusters
from ..analysis.contents import Contents
from ..analysis.steps import COMPONENT_SEARCH, FORM_COMPARISON, RISK, SENSITIVITY, VALIDATION
from ..base.text import count_noun, join_words, percent
from ..base.version import __version__
from ..models.data import ModelData
from ..models.designs.design import Design
from ..models.evaluation.bootstrap import SOURCE
from ..models.fitting import Fits
from ..models.forms.form import Form
from ..models.methods import chosen_methods
from ..models.risk import DESCRIPTION, PRIORS, RiskMap
from ..preparing.transforming.transforms import SUMMARY_LABELS
from ..settings.data import DataSettings, Filter
from ..statistics.tally import ENOUGH_EXTREMES
from .fits.finding import leading_method
from .fits.sentences import methods_by
from .references import REFERENCES

EVERY = 100
DISTANCE_KINDS = ("inverse-distance", "knn", "band", "gaussian")
GAP_RULES = {
    "interpolate": "Any gap in a series was filled by interpolation.",
    "zero": "Any gap in a series was counted as zero.",
    "drop": "Areas with a gap in a series were left out.",
}
CORRECTIONS = {
    "fdr": "with the false discovery rate held at {:g} (Benjamini and Hochberg 1995)",
    "bonferroni": "at the {:g} level after Bonferroni's correction",
    "none": "at the {:g} level, with no correction for multiple testing",
}


@dataclass(frozen=True)
class Methods:
    paragraphs: tuple[str, ...]
    references: tuple[str, ...]


def methods(contents: Contents) -> Methods:
    groups = [_data(contents) + _weights(contents)]
    if contents.clusters:
        groups.append(_clusters(contents.clusters, contents.settings.moran.seed))
    if contents.has(RISK):
        groups.append(_risk(contents.analysis.run(RISK), contents.settings.data))
    if contents.fits:
        groups += [_models(contents, contents.fits), _scores(contents, contents.fits.form)]
    groups[-1].append(f"The analysis was made with CurveMap {__version__}.")
    paragraphs = tuple(" ".join(filter(None, sentences)) for sentences in groups)
    text = " ".join([*paragraphs, contents.settings.data.credit])
    return Methods(paragraphs, tuple(full for short, full in REFERENCES.items() if short in text))


def _data(contents: Contents) -> list[str]:
    study, data = contents.analysis.study(), contents.analysis.loaded().settled
    everyone, train = len(contents.analysis.loaded().report.areas), study.train
    among = f" of the {everyone:,} areas on the map" if everyone > len(study.ids) else " areas"
    kind = "simulated data" if data.simulated else "data"
    is_series = data.outcome is not None and data.outcome.layout != "single"
    when = f" ({train.label})"
    summary = f", the {SUMMARY_LABELS[data.summary].lower()} of each area's series"
    summary = ", each area's total count" if data.counts else summary
    summary += "" if train.curves else when
    curves = join_words((f"{c.name} at {len(c.t):,} time points" for c in train.curves), EVERY)
    tables = [table for table in (*data.curves, data.outcome) if table]
    filters = [_condition(one) for one in data.where]
    for table in tables:
        place = f" in {table.file.name}" if table.file else ""
        filters += [_condition(one) + place for one in table.where]
    kept = join_words(dict.fromkeys(filters), EVERY)
    return [
        f"We analysed {kind} on {len(study.ids):,}{among}.",
        kept and f"Only data where {kept} were used.",
        "Rows of one area and time were added up." if any(t.sum_rows for t in tables) else "",
        "Rows of one area and time were averaged." if any(t.mean_rows for t in tables) else "",
        "Lists of cases were counted by area and time."
        if any(t.count_rows for t in tables)
        else "",
        "Areas were matched through a lookup table." if data.lookup else "",
        f"The outcome was {train.outcome.name}{summary if is_series else ''}.",
        curves and f"Each area was described by the curve of {curves}{when}.",
        GAP_RULES[data.gaps or "interpolate"] if is_series or curves else "",
        _expected(data) if data.counts else "",
        f"Areas with {join_words(data.leave_out)} series were left out." if data.leave_out else "",
    ]


def _expected(data: DataSettings) -> str:
    how = "were each area's person-time times the overall rate"
    if data.expected:
        how = "were given with the data"
    elif data.strata:
        how = f"came from indirect standardisation by {join_words(data.strata, EVERY)}"
    return f"Expected counts {how}. Any suppressed count entered as an interval."


def _risk(found: RiskMap, data: DataSettings) -> list[str]:
    covariates = join_words(found.study.covariates.columns, EVERY)
    return [
        f"Relative risks{covariates and f', given {covariates},'} were mapped with {DESCRIPTION} "
        f"({found.neighbours}). Estimation was by {PRIORS}.",
        "" if data.counts else _expected(data),
    ]


def _condition(kept: Filter) -> str:
    return f"{kept.column} is {' or '.join(kept.values)}"


def _weights(contents: Contents) -> list[str]:
    weights = contents.analysis.weights()
    rule, islands = weights.description[0].lower() + weights.description[1:], weights.islands.sum()
    rule += ", by great-circle distance" if contents.settings.weights.kind in DISTANCE_KINDS else ""
    for_clusters = " for the test of clusters" if contents.settings.data.counts else ""
    return [
        f"The spatial weights W ({rule}) were row-standardised{for_clusters}.",
        f"{count_noun(islands, 'area')} had no neighbour, and so borrowed from none."
        if islands
        else "",
    ]


def _clusters(found: Clusters, seed: int) -> list[str]:
    result, variable = found.result, found.variable
    smoothed = variable.choices.measure == "smoothed-rate"
    return [
        f"Spatial autocorrelation of {variable.title}{variable.when and f' ({variable.when})'} "
        f"was measured by {result.statistic.description}.",
        "The values were replaced by their ranks." if result.on_ranks else "",
        "Rates were smoothed by empirical Bayes (Marshall 1991)." if smoothed else "",
        f"Two-sided p-values came from {result.global_permutations:,} permutations for the "
        f"global test and {result.permutations:,} conditional permutations for the local ones "
        f"(seed {seed}). Clusters were identified "
        f"{CORRECTIONS[result.correction].format(result.level)}.",
        f"An area's test stopped early once {ENOUGH_EXTREMES} permutations lay on each side of its "
        "observed value (Besag and Clifford 1991)."
        if result.sequential
        else "",
    ]


def _models(contents: Contents, fits: Fits) -> list[str]:
    model, covariates = contents.settings.model, join_words(fits.data.covariates.columns, EVERY)
    chosen, bootstrap = chosen_methods(model), contents.settings.bootstrap
    estimators = methods_by((one.name, fits.form.estimator(one, model)) for one in chosen)
    draws = {SOURCE: f" ({bootstrap.draws:,} draws, seed {bootstrap.seed})"}
    sources = methods_by(
        (name, found.source.description + draws.get(found.source, ""))
        for name, found in contents.analysis.uncertainties().items()
    )
    return [
        f"We fitted {fits.form.description}{covariates and f', adjusted for {covariates}'}.",
        *(f"{method.name} {method.description}." for method in chosen),
        *_components({name: one.fit.design for name, one in fits.models.items()}, fits.data),
        *(f"For {names}, estimation was by {how}." for how, names in estimators.items()),
        f"{join_words(fits.failures)} could not be fitted." if fits.failures else "",
        f"{join_words(fits.unconverged)} did not converge." if fits.unconverged else "",
        *(f"For {names}, 95% intervals came from the {how}." for how, names in sources.items()),
        *_finding(fits),
        f"Areas with a standardised residual beyond ±{fits.form.outlier_cutoff:g} were counted as "
        "outlying.",
    ]


def _finding(fits: Fits) -> Iterator[str]:
    if name := leading_method(fits):
        yield (
            f"A period was named only where {name}'s β(t), or its sum over that period, differed "
            "from zero by a 95% band that holds for all times and periods together."
        )


def _components(designs: dict[str, Design], data: ModelData) -> Iterator[str]:
    """For those of the methods that have components."""
    model, sizes = data.settings, [basis.size for basis in data.coordinates.bases]
    if not (counts := {name: one.components for name, one in designs.items() if one.components}):
        return
    names, penalty = (
        join_words(counts),
        f", penalising waves shorter than {percent(model.smoothing)} of the window",
    )
    splines = f"{join_words(sizes, EVERY)} cubic B-splines{penalty if model.smoothing else ''}"
    yield f"For {names}, curves were represented by {splines}."
    if len(sizes) > 1:
        yield "Each curve had its own β(t), and was scaled to unit spread."
    yield (
        f"The number of components was fixed at {model.components}."
        if model.components
        else f"The number of components was the smallest that explained {percent(model.explained)} "
        "of the curves' variance, or of their robust variance for the robust methods, as far as "
        f"the data allowed: {join_words(f'{k} for {name}' for name, k in counts.items())}."
    )


def _scores(contents: Contents, form: Form) -> list[str]:
    compare, test = contents.settings.compare, contents.analysis.study().test
    trims = join_words(map(percent, sorted(set(compare.trims))), EVERY)
    sentences = [
        f"Fitted and predicted values were {form.prediction}, which uses no observed outcome.",
        "Methods were compared by mean squared error, R² and squared correlation on the training "
        f"window{f' and on a test window ({test.label})' if test else ''}, after dropping "
        f"{trims} of each method's largest squared errors.",
    ]
    if contents.settings.data.counts:
        sentences.append("These scores were of rates; the trimmed mean Poisson deviance was added.")
    regions = f"{compare.folds} compact regions (k-means, seed {compare.seed}), each held out once"
    if contents.has(VALIDATION):
        sentences.append(
            f"They were cross-validated, also with {form.without_weights}, over {regions}."
        )
    if contents.has(COMPONENT_SEARCH):
        sentences.append(f"Other numbers of components were tried over {regions}.")
    if contents.has(SENSITIVITY):
        sentences.append(f"All were refitted under other weights, and with {form.without_weights}.")
    if contents.has(FORM_COMPARISON):
        sentences.append(
            "The lag, error and Durbin forms were compared by AIC and Rao's score tests."
        )
    if contents.forecast:
        areas = count_noun(len(contents.forecast.areas), "area")
        sentences.append(f"The fitted models predicted the outcome from new curves of {areas}.")
    return sentences
