"""Plain sentences computed from the fits."""

from collections.abc import Collection, Iterable
from typing import TypeVar

from ...analysis import Analysis
from ...analysis.steps import SENSITIVITY
from ...base.notices import Notice, warning
from ...base.progress import Progress, silent
from ...base.text import count_noun, format_number, join_words
from ...models.evaluation import outliers
from ...models.evaluation.outliers import has_heavy_tails
from ...models.evaluation.scores import BASELINE
from ...models.fitting import Fits
from ...models.forms.form import COMPONENTS, Fit
from ...models.methods import METHODS
from ...statistics.statistic import Autocorrelation
from ..comparison.errors import losing_to_baseline
from ..comparison.grids import single_trim

Text = TypeVar("Text", bound=str)


def method_key(names: Iterable[str]) -> str:
    """The methods' names spelt out. One sentence covers those that only add an R to another."""
    methods = [METHODS[name] for name in names]
    classical = {one.name for one in methods if not one.robust}
    twins = [one for one in methods if one.robust and one.name.removeprefix("R") in classical]
    key = "; ".join(f"{one.name}: {one.full_name}" for one in methods if one not in twins)
    robust = " An R in front marks the robust version, which gives outlying areas less weight."
    return f"{key}.{robust if twins else ''}"


def cautions(fits: Fits, progress: Progress = silent) -> list[Notice]:
    """One warning for each trouble, naming together the methods that share it."""
    troubles = fits.each(lambda model: model.fit.cautions(), progress, "Checking")
    for name, reason in fits.failures.items():
        troubles[name] = [warning(f"could not be fitted. {reason}")]
    grouped = methods_by((name, one) for name, several in troubles.items() for one in several)
    return [trouble.reworded(f"{names}: {trouble}") for trouble, names in grouped.items()]


def methods_by(pairs: Iterable[tuple[str, Text]]) -> dict[Text, str]:
    """From pairs of a method and a text, to each text's methods as a list in words."""
    methods: dict[Text, list[str]] = {}
    for name, text in pairs:
        methods.setdefault(text, []).append(name)
    return {text: join_words(names, len(names)) for text, names in methods.items()}


def band_limits(analysis: Analysis) -> str:
    sentence = "Each 95% interval is for one time point, not the whole curve."
    if cut := [n for n, model in analysis.fits().models.items() if model.fit.design.components]:
        sentence += (
            f" For {join_words(cut)}, the intervals ignore any detail of β(t) that their few "
            "components miss."
        )
    return sentence


def band_sources(analysis: Analysis) -> str:
    sources = methods_by((n, u.source.description) for n, u in analysis.uncertainties().items())
    return " ".join(f"{names}: {source}." for source, names in sources.items())


def beta_caveats(analysis: Analysis, only: Collection[str] = ()) -> list[str]:
    """What these particular fits' β(t) and intervals cannot be trusted for."""
    models = {name: one for name, one in analysis.fits().models.items() if name in only or not only}
    uncertainties, caveats = analysis.uncertainties(), list[str]()
    if single := [name for name, model in models.items() if model.fit.design.components == 1]:
        caveats.append(
            f"With {COMPONENTS.symbol} = 1, {join_words(single)} cannot show which times matter: "
            "β(t) then only copies the main way in which the curves differ."
        )
    if heavy := [
        name
        for name, model in models.items()
        if uncertainties[name].source.assumes_normal and has_heavy_tails(model.fit)
    ]:
        too_narrow = (
            f"The errors of {join_words(heavy)} are far from normal, so their intervals may be "
            "much too narrow. Prefer a robust method, or the bootstrap where there are components."
        )
        caveats.append(warning(too_narrow))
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
    return f"{sentence} It gives {light} less than half the usual weight."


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
