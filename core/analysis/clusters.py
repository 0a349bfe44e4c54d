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
from ..statistics.corrections import chosen_permutations
from ..statistics.moran import global_moran_by_column, is_constant
from ..statistics.statistic import Autocorrelation
from ..study import Curves
from ..weights.kernel import COLUMNS_PER_PASS
from ..weights.matrix import Weights
from .analysis import Analysis
from .variables import Variable, possible_choices

NO_POPULATION = "No area has a population above zero. Check the population column."


@dataclass(frozen=True, eq=False)
class Clusters:
    """The variable that was tested for clusters, and the result."""

    variable: Variable
    result: Autocorrelation

    def table(self) -> pd.DataFrame:
        """A row for each tested area, indexed by id."""
        areas, result = self.variable.study.areas, self.result
        y = result.values.to_numpy()
        neighbours = pd.Series(y.mean() + y.std() * result.lag, result.ids).mask(result.islands)
        columns = {
            "Name": areas.named.reindex(result.ids),
            "Value": result.values,
            "Neighbours' mean": neighbours,
            f"Local {result.statistic.symbol}": result.local_values,
            "p": result.local["p"],
            "Adjusted p": result.local["p_adjusted"],
            "Cluster": result.local["cluster"],
        }
        return pd.DataFrame(columns).rename_axis("Id")

    def strongest(self) -> pd.DataFrame:
        """The rows of the areas that pass the test, by size of the local statistic."""
        table = self.table().iloc[np.argsort(-np.abs(self.result.local_values), kind="stable")]
        return table[table["Cluster"].isin(self.result.statistic.kinds)]


def chosen_variable(analysis: Analysis) -> Variable:
    study, settings = analysis.study(), analysis.settings
    return Variable(study, possible_choices(study, settings.data, settings.moran))


def clusters(analysis: Analysis) -> Clusters:
    variable = chosen_variable(analysis)
    choices, values = variable.choices, variable.values().dropna()
    if choices.measure == "smoothed-rate" and len(values) and is_constant(values.to_numpy()):
        raise CurveMapError(
            "The rates differ no more than chance would make them, so smoothing gives every area "
            "the overall rate and leaves no pattern to test. Choose plain rates or a longer window."
        )
    if choices.statistic not in STATISTICS:
        raise CurveMapError(
            f"There is no statistic {choices.statistic}. Choose from {', '.join(STATISTICS)}."
        )
    weights, key = _weights_among(analysis, values.index)
    permutations = chosen_permutations(weights, choices)
    key = (key, digest(values.to_numpy()), choices.statistic, permutations, choices.seed)

    def compute() -> Autocorrelation:
        steps = partial(STATISTICS[choices.statistic].compute, values, weights, choices)
        job = analysis.cache.get("moran under way", key, lambda: Job(steps), keep=1)
        result = job.finish(analysis.progress)
        analysis.cache.forget("moran under way")  # It holds on to W.
        return result

    result = analysis.cache.get("moran", key, compute, keep=12)
    return Clusters(variable, replace(result, correction=choices.correction, level=choices.level))


def drawn_curves(analysis: Analysis, window: str | None = None) -> Curves:
    """The chosen curves, as rates if rates are chosen, for the areas that have them."""
    study, settings = analysis.study(), analysis.settings
    choices = settings.moran.changed("variable", "curve-value")
    choices = possible_choices(
        study, settings.data, choices.changed("window", window or choices.window)
    )
    variable = Variable(study, choices)
    curves = variable.curves
    if choices.measure == "values":
        return curves

    def compute() -> Curves:
        values = variable.in_chosen_measure(curves.values)
        known = np.isfinite(values[:, 0])
        if not known.any():
            raise CurveMapError(NO_POPULATION)
        return replace(curves, name=variable.title, ids=curves.ids[known], values=values[known])

    key = (settings.data.digest, study.areas.digest, choices.window, choices.curve, choices.measure)
    return analysis.cache.get("rate curves", key, compute)


def moran_over_time(analysis: Analysis) -> dict[str, pd.Series]:
    """Global I of `drawn_curves` at each time, by the label of the window."""
    periods = dict(zip(("train", "test"), analysis.study().periods, strict=False))
    curves = {period.label: drawn_curves(analysis, window) for window, period in periods.items()}
    first = next(iter(curves.values()))
    weights, key = _weights_among(analysis, first.ids)

    def compute() -> dict[str, pd.Series]:
        lines: dict[str, pd.Series] = {}
        for label, one in curves.items():
            part = subprogress(analysis.progress, len(lines), len(curves))
            with iterating(part, "Computing Moran's I at each time", len(one.t) / COLUMNS_PER_PASS):
                lines[label] = pd.Series(global_moran_by_column(one.values, weights), one.times)
        return lines

    own = (analysis.settings.data.digest, *(one.digest for one in curves.values()))
    return analysis.cache.get("moran over time", (key, own), compute, keep=4)


def _weights_among(analysis: Analysis, ids: pd.Index) -> tuple[Weights, Hashable]:
    """W among only these areas, such as those that have a rate, and its cache key."""
    weights = analysis.weights()
    key = analysis.weights_key()
    if len(ids) == len(weights):
        return weights, key
    if not len(ids):
        raise CurveMapError(NO_POPULATION)
    subset_key = (key, digest(ids.tolist()))
    return analysis.cache.get(
        "rate weights", subset_key, lambda: weights.subset(ids), 1
    ), subset_key
