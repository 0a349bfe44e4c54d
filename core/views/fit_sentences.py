"""Plain sentences computed from the fits."""

from collections.abc import Iterable

from ..analysis import Analysis
from ..analysis.steps import SENSITIVITY, VALIDATION
from ..base.progress import Progress, silent
from ..base.text import count_noun, format_number, join_words, percent
from ..models.evaluation import outliers
from ..models.evaluation.outliers import has_heavy_tails
from ..models.evaluation.scores import BASELINE
from ..models.evaluation.validation import AS_FITTED, WITHOUT_WEIGHTS
from ..models.fitting import Fits
from ..models.forms.form import COMPONENTS, Fit
from ..statistics.statistic import Autocorrelation
from .comparison import TIE, losing_to_baseline
from .grids import single_trim

MEASURE_MEANINGS = (
    "MSE is the mean squared error, and lower is better. R² is 1 − MSE / variance of the outcome. "
    "Corr² is the squared correlation of observed and fitted, which ignores bias. MSPE, R²p and "
    "Corr²p are the same for predictions. Trimming drops each method's own worst-fitted areas. "
    "The best values are shaded. The last row gives every area the one value that suits the "
    "training window best: a model that loses to it is of no use for prediction."
)
COUNT_MEANINGS = (
    "For counts these are of rates, in areas whose count is known exactly, and the last row is the "
    "same risk everywhere. Deviance is the mean Poisson deviance, which allows for an area's size; "
    "Deviance p is the same for predictions."
)


def measure_meanings(fits: Fits) -> str:
    return MEASURE_MEANINGS if fits.data.counts is None else f"{MEASURE_MEANINGS} {COUNT_MEANINGS}"


def cautions(fits: Fits, progress: Progress = silent) -> list[str]:
    """One sentence or two per trouble, naming together the methods that share it."""
    found = fits.each(lambda model: model.fit.cautions(), progress, "Checking")
    found |= {name: [f"could not be fitted. {reason}"] for name, reason in fits.failures.items()}
    grouped = methods_by((name, one) for name, troubles in found.items() for one in troubles)
    return [f"{names}: {trouble}" for trouble, names in grouped.items()]


def methods_by(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """From pairs of a method and a text, to each text's methods as a list in words."""
    methods: dict[str, list[str]] = {}
    for name, text in pairs:
        methods.setdefault(text, []).append(name)
    return {text: join_words(names, len(names)) for text, names in methods.items()}


def band_limits(analysis: Analysis) -> str:
    sentence = "Each 95% interval is for one time point, not the whole curve."
    if cut := [n for n, model in analysis.fits().models.items() if model.fit.design.components]:
        sentence += (
            f" Those of {join_words(cut)} cover only the part of β(t) that their "
            "components can express."
        )
    return sentence


def band_sources(analysis: Analysis) -> str:
    sources = methods_by((n, u.source.description) for n, u in analysis.uncertainties().items())
    return " ".join(f"{names}: {source}." for source, names in sources.items())


def beta_caveats(analysis: Analysis) -> list[str]:
    """What these particular fits' β(t) and intervals cannot be trusted for."""
    models, uncertainties, caveats = analysis.fits().models, analysis.uncertainties(), []
    if single := [name for name, model in models.items() if model.fit.design.components == 1]:
        caveats.append(
            f"With {COMPONENTS.symbol} = 1, β(t) of {join_words(single)} just has the shape in "
            "which the curves differ most. It does not show which times matter."
        )
    if heavy := [
        name
        for name, model in models.items()
        if uncertainties[name].source.assumes_normal and has_heavy_tails(model.fit)
    ]:
        caveats.append(
            f"The errors of {join_words(heavy)} are far from normal, so their intervals may be "
            "much too narrow. Prefer a robust method, or the bootstrap where there are components."
        )
    return caveats


def outlier_sentence(fit: Fit) -> str:
    table = outliers.outlier_table(fit)
    kinds = table["kind"].value_counts()
    parts = [count_noun(kinds.get(kind, 0), kind.lower()) for kind in outliers.KINDS[1:]]
    sentence = (
        f"Among {count_noun(len(table), 'area')}, {fit.method.name} finds {join_words(parts)}."
    )
    if not fit.method.robust:
        return f"{sentence} It gives every area full weight, so outliers can hide each other."
    light = count_noun((table["weight"] < 0.5).sum(), "area")
    return f"{sentence} It gives {light} under half weight."


def innovation_sentence(result: Autocorrelation) -> str:
    test = f"p = {result.p:.3f}, {result.global_permutations:,} permutations"
    if result.p > 0.05:
        return f"No clustering is evident in what the model leaves unexplained ({test})."
    pattern = "alike" if result.overall > result.expected else "opposite"
    return (
        f"What the model leaves unexplained still tends to be {pattern} in neighbouring "
        f"areas ({test}), so the "
        "intervals may mislead. Other weights or a missing covariate may account for it."
    )


def validation_sentence(analysis: Analysis) -> str:
    trim, validation = single_trim(analysis), analysis.run(VALIDATION)
    spatial, baseline = (
        validation.table(variant, [trim]) for variant in (AS_FITTED, WITHOUT_WEIGHTS)
    )
    if spatial is None:
        return "No spatial model converged in every region."
    errors = spatial.loc[trim, "MSPE"]
    best = errors.idxmin()
    sentence = (
        f"With {percent(trim)} trimmed, {best} predicts held-out regions best "
        f"(MSPE {format_number(errors[best])})."
    ) + losing_to_baseline(errors[best], validation.baseline(trim)["MSPE"].iloc[0])
    if baseline is None or (trim, best) not in baseline.index:
        return sentence
    plain = baseline.loc[(trim, best), "MSPE"]
    if abs(plain / errors[best] - 1) <= TIE:
        verdict = "neighbours add little"
    else:
        verdict = "neighbours help" if plain > errors[best] else "neighbours do not help"
    return (
        f"{sentence} With {analysis.fits().form.without_weights} its MSPE is "
        f"{format_number(plain)}, so with these weights {verdict}."
    )


def sensitivity_sentence(analysis: Analysis) -> str:
    trim, study = single_trim(analysis), analysis.study()
    table = analysis.run(SENSITIVITY).table(study, [trim]).droplevel("trim")
    table = table[table["converged"]]
    if table.empty:
        return "No method converged under any weights."
    error = "MSE" if study.test is None else "MSPE"
    weights, method = table[error].idxmin()
    lowest, spatial = format_number(table[error].min()), analysis.fits().form.spatial
    sentence = f"The lowest {error}, {lowest}, comes from {method} and “{weights}”."
    sentence += losing_to_baseline(
        table[error].min(), analysis.comparison().loc[(trim, BASELINE), error]
    )
    values = table.xs(method, level="method")["spatial"]
    if len(values := values[values != 0]) < 2:
        return sentence
    return (
        f"{sentence} The choice of W moves {method}'s {spatial.symbol} between "
        f"{spatial.text(values.min())} and {spatial.text(values.max())}."
    )
