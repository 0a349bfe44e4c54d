"""Plain sentences computed from the fits."""

import numpy as np

from ..analysis import Analysis
from ..base.text import count_noun, format_number, join_words
from ..models import outliers
from ..models.cautions import rho_text
from ..models.evaluation.validation import AS_FITTED, BASELINE
from ..models.fit import Fit
from ..statistics.moran import Moran
from .comparison import TIE, percent
from .grids import single_trim

# A kurtosis; a normal distribution's is 3.
HEAVY_TAILS = 10
MEASURE_MEANINGS = (
    "MSE is the mean squared error, and lower is better. R² is 1 − MSE / variance of the outcome. "
    "Corr² is the squared correlation of observed and fitted, which ignores bias. MSPE, R²p and "
    "Corr²p are the same for predictions. Trimming drops each method's own worst-fitted areas. "
    "The best values are shaded."
)
ASSUMPTIONS = {
    "information": "information matrix, which assumes normal errors of equal variance and takes "
    "the components as given",
    "sandwich": "sandwich formula, which allows heavy tails and takes the components as given",
    "bootstrap": "wild bootstrap, which allows unequal variances, redoes the components and "
    "assumes symmetric errors",
}


def band_assumptions(analysis: Analysis) -> str:
    methods: dict[str, list[str]] = {}
    for name, uncertainty in analysis.uncertainties().items():
        methods.setdefault(uncertainty.source, []).append(name)
    sources = [f"{join_words(names)}: {ASSUMPTIONS[source]}." for source, names in methods.items()]
    return " ".join(
        [
            "Bands hold for one time at a time, and only for the part of β(t) that K components "
            "can express.",
            *sources,
        ]
    )


def beta_caveats(analysis: Analysis) -> list[str]:
    """What these particular fits' β(t) and intervals cannot be trusted for."""
    models, uncertainties, caveats = analysis.fits().models, analysis.uncertainties(), []
    if single := [name for name, model in models.items() if model.fit.components.count == 1]:
        caveats.append(
            f"With K = 1, β(t) of {join_words(single)} just has the shape in which the curves "
            "differ most. It does not show which times matter."
        )
    if heavy := [
        name
        for name, model in models.items()
        if uncertainties[name].source == "information"
        and np.mean((model.fit.estimate.innovations / model.fit.estimate.sigma) ** 4) > HEAVY_TAILS
    ]:
        caveats.append(
            f"The errors of {join_words(heavy)} are far from normal, so their intervals may be "
            "much too narrow. The bootstrap allows for that."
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
    return f"{sentence} It gives {count_noun((table['weight'] < 0.5).sum(), 'area')} under half weight."


def innovation_sentence(result: Moran) -> str:
    test = f"p = {result.p:.3f}, {result.global_permutations:,} permutations"
    if result.p > 0.05:
        return f"No clustering is evident in what the model leaves unexplained ({test})."
    pattern = "alike" if result.statistic > result.expected else "opposite"
    return (
        f"What the model leaves unexplained still tends to be {pattern} in neighbouring "
        f"areas ({test}), so the "
        "intervals may mislead. Other weights or a missing covariate may account for it."
    )


def validation_sentence(analysis: Analysis) -> str:
    trim, validation = single_trim(analysis), analysis.validation()
    spatial, baseline = (validation.table(variant, [trim]) for variant in (AS_FITTED, BASELINE))
    if spatial is None:
        return "No spatial model converged in every region."
    errors = spatial.loc[trim, "MSPE"]
    best = errors.idxmin()
    sentence = (
        f"With {percent(trim)} trimmed, {best} predicts held-out regions best "
        f"(MSPE {format_number(errors[best])})."
    )
    if baseline is None or (trim, best) not in baseline.index:
        return sentence
    plain = baseline.loc[(trim, best), "MSPE"]
    if abs(plain / errors[best] - 1) <= TIE:
        verdict = "neighbours add little"
    else:
        verdict = "neighbours help" if plain > errors[best] else "neighbours do not help"
    return f"{sentence} With ρ = 0 its MSPE is {format_number(plain)}, so with these weights {verdict}."


def sensitivity_sentence(analysis: Analysis) -> str:
    trim, study = single_trim(analysis), analysis.study()
    table = analysis.sensitivity().table(study, [trim]).droplevel("trim")
    table = table[table["converged"]]
    if table.empty:
        return "No method converged under any weights."
    error = "MSE" if study.test is None else "MSPE"
    weights, method = table[error].idxmin()
    sentence = f"The lowest {error}, {format_number(table[error].min())}, comes from {method} and “{weights}”."
    rhos = table.xs(method, level="method")["ρ"]
    rhos = rhos[rhos != 0]
    if len(rhos) < 2:
        return sentence
    return (
        f"{sentence} The choice of W moves {method}'s ρ between {rho_text(rhos.min())} and "
        f"{rho_text(rhos.max())}."
    )
