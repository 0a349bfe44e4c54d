"""The test for clusters that an analysis's settings choose. Slow results are cached."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ..base.arrays import digest
from ..base.errors import CurveMapError
from ..base.job import Job
from ..base.progress import iterating, subprogress
from ..statistics import STATISTICS
from ..statistics.moran import global_moran_by_column
from ..statistics.plan import permutation_plan
from ..statistics.statistic import COLD, HOT, Autocorrelation
from ..statistics.values import is_constant
from ..study import Curves
from ..weights.kernel import COLUMNS_PER_PASS
from ..weights.matrix import Weights
from .analysis import Analysis
from .variables import NO_POPULATION, MappedVariable, possible_choices

HOT_SPOTS, COLD_SPOTS, OTHER_AREAS = "Hot spots", "Cold spots", "Other areas"
# A test depends on these only through the values and the plan of permutations.
_ACT_THROUGH_OTHERS = (
    *("variable", "curve", "component", "window", "time", "measure"),
    *("permutations", "sequential", "correction", "level"),
)


@dataclass(frozen=True, eq=False)
class Clusters:
    """The variable that was tested for clusters, and the result."""

    variable: MappedVariable
    result: Autocorrelation

    @property
    def title(self) -> str:
        return self.variable.title + (", on ranks" if self.result.on_ranks else "")

    def table(self) -> pd.DataFrame:
        """A row for each tested area, indexed by id."""
        areas, result = self.variable.study.areas, self.result
        y = result.y
        neighbours = pd.Series(y.mean() + y.std() * result.lag, result.ids).mask(result.islands)
        ranked = {"Rank": y, "Neighbours' mean rank": neighbours}
        columns = {
            "Name": areas.named.reindex(result.ids),
            "Value": result.values,
            **(ranked if result.on_ranks else {"Neighbours' mean": neighbours}),
            f"Local {result.statistic.symbol}": result.local_values,
            "p": result.local["p"],
            "Adjusted p": result.local["p_adjusted"],
            "Cluster": result.local["cluster"],
        }
        return pd.DataFrame(columns).rename_axis("Id")

    def findings_first(self) -> pd.DataFrame:
        """The table by kind of cluster, and within each from the smallest p.

        Among equal p-values, the areas whose neighbours are farthest from the mean come first.
        """
        local = self.result.local
        order = np.lexsort((-np.abs(self.result.lag), local["p"], local["cluster"].cat.codes))
        return self.table().iloc[order]

    def strongest(self) -> pd.DataFrame:
        """The rows of the areas that pass the test, the most pronounced first."""
        result = self.result
        table = self.table().iloc[np.argsort(-np.abs(result.z * result.lag), kind="stable")]
        return table[table["Cluster"].isin(result.statistic.kinds)]

    def groups(self) -> dict[str, pd.Index]:
        """The ids of the hot spots, the cold spots and the rest, where there are any."""
        result = self.result
        kinds = result.local["cluster"].astype(str).map(result.statistic.kinds.get)
        hot, cold = (kinds == HOT).to_numpy(), (kinds == COLD).to_numpy()
        members = {HOT_SPOTS: hot, COLD_SPOTS: cold, OTHER_AREAS: ~(hot | cold)}
        return {name: result.ids[mask] for name, mask in members.items() if mask.any()}


def chosen_variable(analysis: Analysis, **changes: object) -> MappedVariable:
    study, choices = analysis.study(), analysis.settings.moran.model_copy(update=changes)
    return MappedVariable(study, possible_choices(study, analysis.settings.data, choices))


def clusters(analysis: Analysis) -> Clusters:
    variable = chosen_variable(analysis)
    choices, values = variable.choices, variable.values().dropna()
    if choices.measure == "smoothed-rate" and len(values) and is_constant(values.to_numpy()):
        raise CurveMapError(
            "The rates differ no more than chance would make them, so smoothing gives every area "
            "the overall rate and leaves no pattern to test. Choose plain rates or a longer window."
        )
    if choices.variable == "peak-time" and values.empty:
        raise CurveMapError("Every curve is flat, so none has a peak. Choose another variable.")
    if choices.statistic not in STATISTICS:
        raise CurveMapError(
            f"There is no statistic {choices.statistic}. Choose from {', '.join(STATISTICS)}."
        )
    weights, key = _weights_among(analysis, values.index)
    plans = [permutation_plan(weights, choices, differences) for differences in (False, True)]
    key = (key, digest(values.to_numpy()), *plans, choices.without(*_ACT_THROUGH_OTHERS))

    def compute() -> Autocorrelation:
        steps = partial(STATISTICS[choices.statistic].compute, values, weights, choices)
        cache = analysis.cache_holding_weights
        job = cache.get("moran under way", key, lambda: Job(steps), keep=1)
        result = job.finish(analysis.progress)
        cache.forget("moran under way")
        return result

    result = analysis.cache.get("moran", key, compute, keep=12)
    return Clusters(variable, replace(result, correction=choices.correction, level=choices.level))


def drawn_curves(analysis: Analysis, window: str | None = None) -> Curves:
    """The chosen curves, as rates if rates are chosen, for the areas that have them."""
    window = window or analysis.settings.moran.window
    return chosen_variable(analysis, variable="curve-value", window=window).measured_curves()


def moran_over_time(analysis: Analysis) -> dict[str, pd.Series]:
    """Global I of `drawn_curves` at each time, by the label of the window."""
    periods = dict(zip(("train", "test"), analysis.study().periods, strict=False))
    curves = {period.label: drawn_curves(analysis, window) for window, period in periods.items()}
    first = next(iter(curves.values()))
    weights, key = _weights_among(analysis, first.ids)
    on_ranks = analysis.settings.moran.ranks

    def compute() -> dict[str, pd.Series]:
        lines: dict[str, pd.Series] = {}
        for label, one in curves.items():
            part = subprogress(analysis.progress, len(lines), len(curves))
            with iterating(part, "Computing Moran's I at each time", len(one.t) / COLUMNS_PER_PASS):
                statistics = global_moran_by_column(one.values, weights, on_ranks)
            lines[label] = pd.Series(statistics, one.times)
        return lines

    digests = (analysis.settings.data.digest, *(one.digest for one in curves.values()))
    return analysis.cache.get("moran over time", (key, digests, on_ranks), compute, keep=4)


def _weights_among(analysis: Analysis, ids: pd.Index) -> tuple[Weights, Hashable]:
    """W among only these areas, such as those that have a rate, and its cache key."""
    weights = analysis.weights()
    key = analysis.weights_key()
    if len(ids) == len(weights):
        return weights, key
    if not len(ids):
        raise CurveMapError(NO_POPULATION)
    subset_key = (key, digest(ids.tolist()))
    cache = analysis.cache_holding_weights
    return cache.get("rate weights", subset_key, lambda: weights.subset(ids), 1), subset_key
