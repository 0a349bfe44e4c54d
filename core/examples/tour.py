"""A line for each page on what to notice in an example.

Each is worked out from the results at hand, so it stays true when a setting is changed.
"""

import re
from collections.abc import Callable, Iterable

import pandas as pd

from ..analysis import Analysis
from ..analysis.steps import FITS, RISK
from ..base.arrays import rank_correlation
from ..base.errors import CurveMapError
from ..base.text import count_noun, join_words, percent, plain_number
from ..models.methods import METHODS
from ..weights.summary import neighbours_of
from . import Example

NAMED = 3
"""How many areas a line names."""
STRONG = 0.7
"""A rank correlation from which one map is said to mostly follow another."""


def what_to_notice(example: Example, page: str, analysis: Analysis) -> str:
    """Empty where the page has no line, or no results. Call it once the page has computed them."""
    if page not in _LINES or not analysis.has_study():
        return ""
    try:
        return _LINES[page](example, analysis)
    except CurveMapError:  # The page itself says what is wrong.
        return ""


def _listed(names: Iterable[str]) -> str:
    """A county's state goes in brackets, as its comma would be misread in a list."""
    return join_words((re.sub(r", (\w+( \w+)?)$", r" (\1)", name) for name in names), NAMED)


def _data(example: Example, analysis: Analysis) -> str:
    study = analysis.loaded().study
    outcome, names = study.train.outcome, study.areas.named

    def extreme(value: float) -> str:
        found = names[outcome == value]
        place = found.iloc[0] if len(found) == 1 else count_noun(len(found), "area")
        return f"{plain_number(value, 3)} in {place}"

    span = f"The map runs from {extreme(outcome.min())} to {extreme(outcome.max())}."
    if study.population is not None:
        correlation = rank_correlation(outcome, study.population)
        if correlation >= STRONG:
            return (
                f"{span} It mostly shows where the population is large (rank correlation "
                f"{correlation:.2f}), so it is no map of risk."
            )
    if not study.train.curves:
        return span
    curves = study.train.curves[0]
    correlation = rank_correlation(outcome, pd.Series(curves.values.mean(axis=1), curves.ids))
    return (
        f"{span} The rank correlation between this outcome and the average of each area's curve "
        f"is {plain_number(correlation, 2)}. The models ask which part of the curve matters."
    )


def _weights(example: Example, analysis: Analysis) -> str:
    if not analysis.has_weights():
        return ""
    weights, areas = analysis.weights(), analysis.loaded().study.areas
    area = example.landmark if example.landmark in weights.ids else weights.ids[0]
    own, others = areas.named[area], neighbours_of(weights, areas, area)["name"]
    if others.empty:
        return f"With these weights, {own} has no neighbour."
    return (
        "Nearby places tend to be alike, so each area is compared with its neighbours. Here "
        f"{_listed([own])} is compared with {_listed(others)}."
    )


def _explore(example: Example, analysis: Analysis) -> str:
    if not analysis.has_weights():
        return ""
    return _risks(analysis) if analysis.has(RISK) else _clusters(analysis)


def _risks(analysis: Analysis) -> str:
    from ..views.risk.risks import LIKELY

    found, threshold = analysis.run(RISK), analysis.settings.risk.threshold
    table = found.table(threshold).sort_values("risk", ascending=False)
    raised = found.study.areas.named[table.index[table["exceeds"] >= LIKELY]]
    above = "expected" if threshold == 1 else f"{plain_number(threshold)} times that expected"
    where = f"in {count_noun(len(raised), 'area')}: {_listed(raised)}"
    return (
        f"The risk is higher than {above}, with a probability of {LIKELY:.0%} or more, "
        f"{where if len(raised) else 'in no area'}. Observed over expected reaches "
        f"{(table['observed'] / table['expected']).max():.1f}; allowing for chance, the highest "
        f"risk is {table['risk'].max():.1f}."
    )


def _clusters(analysis: Analysis) -> str:
    from ..analysis.clusters import clusters
    from ..statistics.statistic import COLD, HOT
    from ..views.clusters.sentences import ranks_hint

    found, clauses = clusters(analysis), []
    table = found.strongest()
    kinds = table["Cluster"].map(found.result.statistic.kinds.get)
    for kind in (HOT, COLD):
        names = table.loc[kinds == kind, "Name"]
        if len(names) == 1:
            clauses.append(f"1 area {kind.singular} ({names.iloc[0]})")
        elif len(names):
            clauses.append(f"{len(names):,} areas {kind.plural} (such as {names.iloc[0]})")
    if not clauses:
        return f"For {found.title}, the test finds no hot or cold spot."
    more = (
        "A few extreme areas may hide more: try “Test the ranks” below."
        if ranks_hint(found.result)
        else "An area in a hot spot is high, among neighbours that are high too."
    )
    return f"For {found.title}, {join_words(clauses)}. {more}"


def _spelled_out(method: str) -> str:
    return f"{method} ({METHODS[method].full_name})"


def _fit(example: Example, analysis: Analysis) -> str:
    from ..views.fits.finding import leading_method

    if not analysis.has(FITS) or (name := leading_method(analysis.fits())) is None:
        return ""
    fit = analysis.fits().models[name].fit
    source = (
        f"The finding below comes from {_spelled_out(name)}; β(t) is how much the curve counts at "
        "each time."
    )
    if fit.form.gives_ratios:
        return source
    _, low, high = fit.spatial_interval(analysis.uncertainties()[name]).values()
    alike = (
        "neighbours are more alike than their curves explain"
        if low > 0
        else "neighbours are less alike than their curves explain"
        if high < 0
        else "the data do not show that neighbours matter"
    )
    spatial = fit.form.spatial
    return f"{source} With {spatial.symbol} = {plain_number(fit.parameters[spatial], 2)}, {alike}."


def _compare(example: Example, analysis: Analysis) -> str:
    from ..views.comparison.errors import TIE, deciding_error

    if not analysis.has(FITS):
        return ""
    fits, table = analysis.fits(), analysis.comparison()
    error, trim = deciding_error(table), table.index.unique("trim").max()
    usable = [name for name in fits.models if name not in fits.unconverged]
    errors = table.loc[trim, error][usable].dropna().sort_values()
    if errors.empty:
        return ""
    best = errors.index[0]
    where = f"Leaving out the worst {percent(trim)} of areas" if trim else "Over all areas"
    task = "predicts the test window" if analysis.study().test else "fits the data"
    line = f"{where}, {_spelled_out(best)} {task} best."
    rivals = errors[[METHODS[name].robust != METHODS[best].robust for name in errors.index]]
    if rivals.empty:
        return line
    kind = "classical" if METHODS[best].robust else "robust"
    lead = 1 - errors[best] / rivals.iloc[0]
    gap = "about the same as" if lead <= TIE else f"{lead:.0%} below"
    return (
        f"{line} Its error is {gap} that of the best {kind} method, "
        f"{_spelled_out(rivals.index[0])}. Robust methods give outlying areas less weight."
    )


def _share(example: Example, analysis: Analysis) -> str:
    from ..views.fits.finding import finding

    if analysis.has(FITS):
        return f"The finding, with the curve at other times held equal: {finding(analysis)}"
    return _risks(analysis) if analysis.has(RISK) else ""


_LINES: dict[str, Callable[[Example, Analysis], str]] = {
    "data": _data,
    "weights": _weights,
    "explore": _explore,
    "fit": _fit,
    "compare": _compare,
    "share": _share,
}
