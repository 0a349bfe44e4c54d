"""Cross-validation that holds out whole regions."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd
from scipy.cluster.vq import kmeans, vq

from ...base.errors import CurveMapError
from ...base.parallel import repeat
from ...base.progress import Progress, silent
from ...base.text import count_noun
from ...settings.model import CompareSettings
from ...study import Areas
from ...study.observed import Measured
from ...weights.sphere import Points
from ..data import ModelData
from ..fitting import chosen_form, fit_method
from ..methods import METHODS, Method, chosen_methods
from .scores import BASELINE, MEASURES, score_table

MAX_TRIED = 8


@dataclass(frozen=True)
class Variant:
    spatial: bool = True
    components: int | None = None
    """None keeps the user's rule for K, applied afresh in each fold."""

    def methods(self, data: ModelData) -> list[Method]:
        """The chosen methods; for a given K, only those that have one."""
        chosen = chosen_methods(data.settings)
        return [one for one in chosen if "components" not in one.ignores or not self.components]


AS_FITTED, WITHOUT_WEIGHTS = Variant(), Variant(spatial=False)
Predictions = dict[tuple[Variant, str], pd.Series]


@dataclass(frozen=True, eq=False)
class Validation:
    blocks: pd.Series
    observed: Measured
    predictions: Predictions
    """Held-out predictions, for the methods and variants that converged in every fold."""
    notices: tuple[str, ...]

    def of(self, variant: Variant) -> dict[str, pd.Series]:
        return {name: values for (v, name), values in self.predictions.items() if v == variant}

    def table(self, variant: Variant, trims: Iterable[float]) -> pd.DataFrame | None:
        chosen = self.of(variant)
        return score_table(self.observed, chosen, trims, "test") if chosen else None

    def same_value(self, trim: float) -> pd.Series:
        """For each region, the one value that fits the other regions best."""
        ids = self.blocks.index
        values = {
            k: self.observed.best_constant(trim, ids[self.blocks != k]) for k in set(self.blocks)
        }
        return self.observed.on_scale(self.blocks.map(values))

    def baseline(self, trim: float) -> pd.DataFrame:
        table = score_table(self.observed, {BASELINE: self.same_value(trim)}, [trim], "test")
        # Leaving a high region out lowers its value: a correlation that predicts nothing.
        return table.assign(**{MEASURES["test"]["corr2"]: float("nan")})

    def errors_by_count(self, trim: float) -> pd.DataFrame:
        """MSPE, with a row per K and a column per method."""
        counts = sorted({v.components for v, _ in self.predictions if v.components})
        tables = {count: self.table(Variant(components=count), [trim]) for count in counts}
        errors = {count: t.loc[trim, "MSPE"] for count, t in tables.items() if t is not None}
        return pd.DataFrame(errors).T.filter(METHODS)


def spatial_blocks(areas: Areas, settings: CompareSettings) -> pd.Series:
    """Compact regions, numbered from 1, by k-means on the sphere."""
    if len(areas) < 3 * settings.folds:
        raise CurveMapError(
            f"{count_noun(len(areas), 'area')} are too few for {settings.folds} regions. "
            "Choose fewer regions."
        )
    points = Points(areas).vectors
    points = (points - points.mean(axis=0)) / (points.std(axis=0).max() or 1)
    centres = kmeans(points, settings.folds, iter=5, rng=settings.seed)[0]
    return pd.Series(vq(points, centres)[0] + 1, areas.ids, name="Region")


def counts_to_try(data: ModelData) -> list[Variant]:
    return [Variant(components=k + 1) for k in range(min(MAX_TRIED, data.max_components))]


def cross_validate(
    data: ModelData,
    blocks: pd.Series,
    variants: list[Variant],
    progress: Progress = silent,
    workers: int | None = None,
) -> Validation:
    held_out = [blocks.index[blocks == block] for block in sorted(blocks.unique())]
    work = partial(predict_held_out, data, variants)
    folds = repeat(work, held_out, progress, "Predicting each region from the others", workers)
    observed, predictions, notices = data.observed, {}, []
    for variant in variants:
        for name in (method.name for method in variant.methods(data)):
            parts = [fold[variant, name] for fold in folds if (variant, name) in fold]
            if len(parts) == len(folds):
                predictions[variant, name] = observed.on_scale(pd.concat(parts).loc[blocks.index])
            else:
                label = f" with K = {variant.components}" if variant.components else ""
                if not variant.spatial:
                    label += f" with {chosen_form(data.settings).without_weights}"
                notices.append(
                    f"{name}{label} is left out: it has no "
                    f"converged fit for {len(folds) - len(parts)} of {len(folds)} regions."
                )
    return Validation(blocks, observed, predictions, tuple(notices))


def predict_held_out(data: ModelData, variants: list[Variant], held_out: pd.Index) -> Predictions:
    """Fit without these areas, then predict them from everyone's curves and nobody's outcome."""
    try:
        training = data.subset(data.outcome.index.difference(held_out))
    except CurveMapError as error:
        raise CurveMapError(
            f"With one region held out, the rest cannot be fitted. {error}"
        ) from error
    predictions = {}
    for variant in variants:
        count = variant.components or data.settings.components
        settings = data.settings.changed("components", count)
        among_training = training.weights if variant.spatial else None
        among_all = data.weights if variant.spatial else None
        for method in variant.methods(data):
            with suppress(CurveMapError):
                others = replace(training, settings=settings, weights=among_training)
                fit = fit_method(chosen_form(settings), method, others)
                if not fit.failure:
                    everyone = fit.predict(data.curves, data.covariates, among_all)
                    predictions[variant, method.name] = everyone.loc[held_out]
    return predictions
