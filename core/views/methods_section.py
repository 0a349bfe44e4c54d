"""A methods section written from the settings and the fits, with the works that it cites."""

from dataclasses import dataclass

from ..analysis.clusters import Clusters
from ..analysis.contents import Contents
from ..base.text import count_noun, join_words
from ..base.version import __version__
from ..models.outliers import RESIDUAL_CUTOFF
from ..models.results import Fits
from ..preparing.transforms import SUMMARY_LABELS
from ..settings.data import Filter
from ..weights.summary import weights_summary
from .comparison import percent
from .fit_sentences import ASSUMPTIONS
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
    if contents.fits:
        groups += [_models(contents, contents.fits), _scores(contents)]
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
    summary += "" if train.curves else when
    curves = [f"{one.name} at {len(one.t):,} time points" for one in train.curves]
    tables = [table for table in (*data.curves, data.outcome) if table]
    filters = [_condition(one) for one in data.where]
    for table in tables:
        place = f" in {table.file.name}" if table.file else ""
        filters += [_condition(one) + place for one in table.where]
    is_summed = any(table.sum_rows for table in tables)
    return [
        f"We analysed {kind} on {len(study.ids):,}{among}.",
        f"Only data where {join_words(dict.fromkeys(filters), EVERY)} were used." * bool(filters),
        "Rows of one area and time were added up." * is_summed,
        f"The outcome was {train.outcome.name}{summary * is_series}.",
        f"Each area was described by the curve of {join_words(curves, EVERY)}{when}."
        * bool(curves),
        GAP_RULES[data.gaps or "interpolate"] * (is_series or bool(curves)),
        f"Areas with {join_words(data.leave_out)} series were left out." * bool(data.leave_out),
    ]


def _condition(kept: Filter) -> str:
    return f"{kept.column} is {' or '.join(kept.values)}"


def _weights(contents: Contents) -> list[str]:
    description, summary = (
        contents.analysis.weights().description,
        weights_summary(contents.analysis.weights()),
    )
    on_sphere = contents.settings.weights.kind in DISTANCE_KINDS
    islands = len(summary.islands)
    return [
        f"The spatial weights W ({description[0].lower()}{description[1:]}"
        f"{', by great-circle distance' * on_sphere}) were row-standardised.",
        f"{count_noun(islands, 'area')} had no neighbour, and so no spatial lag." * bool(islands),
    ]


def _clusters(found: Clusters, seed: int) -> list[str]:
    result, variable = found.moran, found.variable
    smoothed = variable.choices.measure == "smoothed-rate"
    return [
        f"Spatial autocorrelation of {variable.title}{f' ({variable.when})' * bool(variable.when)} "
        "was measured by global Moran's I (Moran 1950) and local Moran's I (Anselin 1995).",
        "Rates were smoothed by empirical Bayes (Marshall 1991)." * smoothed,
        f"Two-sided p-values came from {result.global_permutations:,} permutations for the "
        f"global test and {result.permutations:,} conditional permutations for the local ones "
        f"(seed {seed}). Clusters were identified "
        f"{CORRECTIONS[result.correction].format(result.level)}.",
    ]


def _models(contents: Contents, fits: Fits) -> list[str]:
    model, covariates = contents.settings.model, list(fits.problem.covariates.columns)
    sizes = [basis.size for basis in fits.problem.coordinates.bases]
    penalty = f", penalising waves shorter than {percent(model.smoothing)} of the window"
    adjusted = f", adjusted for {join_words(covariates, EVERY)}" * bool(covariates)
    counts = join_words(f"{m.fit.components.count} for {name}" for name, m in fits.models.items())
    doubtful = [name for name, one in fits.models.items() if not one.fit.converged]
    rule = (
        f"The number of components was fixed at {model.components}."
        if model.components
        else f"The number of components was the smallest that explained {percent(model.explained)} "
        "of the curves' variance, or of their robust variance for the robust methods, as far as "
        f"the data allowed: {counts}."
    )
    return [
        "We fitted the spatial functional regression y = β₀ + ρWy + ∫X(t)β(t)dt + ε (Beyaztas, "
        f"Mandal and Shang 2024){adjusted}.",
        f"Curves were represented by {join_words(sizes, EVERY)} cubic B-splines"
        f"{penalty * bool(model.smoothing)}.",
        "Each curve had its own β(t), and was scaled to unit spread." * (len(sizes) > 1),
        "Principal components (FPC) and partial least squares (FPLS) were followed by maximum "
        "likelihood. Projection-pursuit principal components on an M-scale (RFPC; Bali et al. "
        "2011) and partial robust M-regression (RFPLS; Serneels et al. 2005) were followed by a "
        f"Huber M-estimator with the constants {join_words(f'{c:g}' for c in model.huber)}.",
        rule,
        f"{join_words(fits.failures)} could not be fitted." * bool(fits.failures),
        f"{join_words(doubtful)} did not converge." * bool(doubtful),
        *_intervals(contents),
        f"Areas with an innovation beyond ±{RESIDUAL_CUTOFF:g} σ were counted as outlying.",
    ]


def _intervals(contents: Contents) -> list[str]:
    by_source: dict[str, list[str]] = {}
    for name, uncertainty in contents.analysis.uncertainties().items():
        by_source.setdefault(uncertainty.source, []).append(name)
    bootstrap = contents.settings.bootstrap
    draws = f" ({bootstrap.draws:,} draws, seed {bootstrap.seed})"
    return [
        f"For {join_words(names)}, 95% intervals came from the {ASSUMPTIONS[source]}"
        f"{draws * (source == 'bootstrap')}."
        for source, names in by_source.items()
    ]


def _scores(contents: Contents) -> list[str]:
    compare, test = contents.settings.compare, contents.analysis.study().test
    trims = join_words(map(percent, sorted(set(compare.trims))), EVERY)
    sentences = [
        "Fitted and predicted values were (I − ρW)⁻¹Zθ, which uses no observed outcome.",
        "Methods were compared by mean squared error, R² and squared correlation on the training "
        f"window{f' and on a test window ({test.label})' if test else ''}, after dropping "
        f"{trims} of each method's largest squared errors.",
    ]
    regions = f"{compare.folds} compact regions (k-means, seed {compare.seed}), each held out once"
    if contents.has("validation"):
        sentences.append(f"They were cross-validated, also with ρ = 0, over {regions}.")
    if contents.has("component_search"):
        sentences.append(f"Other numbers of components were tried over {regions}.")
    if contents.has("sensitivity"):
        sentences.append("All methods were refitted under other weights, and with ρ = 0.")
    if contents.forecast:
        areas = count_noun(len(contents.forecast.areas), "area")
        sentences.append(f"The fitted models predicted the outcome from new curves of {areas}.")
    return sentences
