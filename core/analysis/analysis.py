"""The results of one `Settings`, each computed when first asked for."""

from __future__ import annotations

import gc
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ..base.cache import Cache
from ..base.progress import Progress, silent
from ..preparing.load import Loaded, load_study
from ..settings import Settings
from ..settings.view import StepName
from ..study import Study
from ..weights.build import build_weights
from ..weights.matrix import Weights
from ..weights.neighbours import build_neighbours, has_few_neighbours

# The model code is imported on first use, so that the first page does not wait for it.
if TYPE_CHECKING:
    import pandas as pd

    from ..models.evaluation.bootstrap import Bootstrap
    from ..models.evaluation.forecast import Forecast
    from ..models.evaluation.simulation import Sample
    from ..models.fitting import Fits, Model
    from ..models.uncertainty import Uncertainty

LARGE = 5000
Result = TypeVar("Result")


@dataclass(frozen=True)
class Step(Generic[Result]):
    name: StepName
    """As in `view.requested`."""
    title: str
    compute: Callable[[Analysis], Result]
    inputs: Callable[[Settings], Hashable]
    """The settings that it depends on, besides those of the data and the weights."""
    needs_study: bool = True


class Analysis:
    """Analyses that share a `cache` share every result that their settings have in common."""

    def __init__(
        self,
        settings: Settings,
        cache: Cache | None = None,
        progress: Progress = silent,
        workers: int | None = None,
    ) -> None:
        self.settings = settings
        self.cache = cache or Cache()
        self.progress = progress
        self.workers = workers

    def changed(self, path: str, value: object) -> Analysis:
        return Analysis(self.settings.changed(path, value), self.cache, self.progress, self.workers)

    @property
    def cache_holding_weights(self) -> Cache:
        """For results that refer to a W. They are dropped before a large new one is built."""
        return self.cache.part("holding W")

    def loaded(self) -> Loaded:
        """The study as the files give it, with the account of what matched."""
        data = self.settings.data
        return self.cache.get(
            "loaded", data.digest, lambda: load_study(data, self.cache, self.progress)
        )

    def weights_key(self) -> Hashable:
        choice = self.settings.weights
        may_be_replaced = self.loaded().study.kind.is_count and not has_few_neighbours(choice)
        areas = self.loaded().study.areas
        # A file of weights may number the areas by their rows.
        rows = areas.file_order if choice.kind == "file" else None
        return areas.digest, choice.digest, may_be_replaced, None if rows is None else tuple(rows)

    def weights(self) -> Weights:
        areas, key = self.loaded().study.areas, self.weights_key()
        if len(areas) > LARGE and not self.cache.has("weights", key):
            # Two large W would not fit in memory, so all that holds on to the last one goes first.
            self.cache.forget("weights", "holding W")
            gc.collect()
        build = build_neighbours if self.loaded().study.kind.is_count else build_weights
        return self.cache.get(
            "weights",
            key,
            lambda: build(areas, self.settings.weights, self.progress),
            keep=1 if len(areas) > LARGE else 3,
        )

    def study(self) -> Study:
        """The study that is analysed: without the islands, where W drops them."""
        ids = self.weights().ids
        key = (self.settings.data.digest, self.settings.weights.digest)
        return self.cache.get("study", key, lambda: self.loaded().study.subset(ids))

    def notices(self) -> list[str]:
        """All that was assumed, altered or left out on the way to the study and its W."""
        return [*self.study().notices, *self.weights().notices]

    def study_key(self) -> Hashable:
        """Changes with the study's numbers, their labels, or W."""
        study = self.study()
        labels = [(curves.name, curves.times[0]) for curves in study.train.curves]
        return study.digest, study.train.outcome.name, *labels, self.weights_key()

    def _key(self, step: Step[Any]) -> Hashable:
        return self.study_key() if step.needs_study else None, step.inputs(self.settings)

    def _cache_of(self, step: Step[Any]) -> Cache:
        return self.cache_holding_weights if step.needs_study else self.cache

    def has_study(self) -> bool:
        return self.cache.has("loaded", self.settings.data.digest)

    def has_weights(self) -> bool:
        return self.has_study() and self.cache.has("weights", self.weights_key())

    def has(self, step: Step[Any]) -> bool:
        """Whether a step's result is at hand. It computes nothing slow."""
        is_ready = not step.needs_study or self.has_weights()
        return is_ready and self._cache_of(step).has(step.name, self._key(step))

    def is_wanted(self, step: Step[Any]) -> bool:
        """Whether a step was asked for, or is at hand. A bootstrap may have been put aside."""
        is_requested = step.name in self.settings.view.requested
        return is_requested or (step is not BOOTSTRAP and self.has(step))

    def run(self, step: Step[Result]) -> Result:
        key, keep = self._key(step), 3 if step is FITS else 2
        return self._cache_of(step).get(step.name, key, lambda: step.compute(self), keep)

    def fits(self) -> Fits:
        return self.run(FITS)

    def usable_workers(self) -> int | None:
        """Each worker gets its own copy of W, which is too much where that is large and dense."""
        weights = self.weights()
        return self.workers or (1 if weights.is_dense and len(weights) > LARGE else None)

    def comparison(self) -> pd.DataFrame:
        from ..models.evaluation.scores import comparison_table

        return comparison_table(self.study(), self.fits(), self.settings.compare.trims)

    def uncertainties(self) -> dict[str, Uncertainty]:
        """By method: from the bootstrap where it was asked for and succeeded, else by formula."""
        resampled = self.run(BOOTSTRAP).uncertainties if self.is_wanted(BOOTSTRAP) else {}
        return self.fits().each(
            lambda model: resampled.get(model.fit.method.name) or model.uncertainty,
            self.progress,
            "Computing the standard errors of",
        )

    def forecast(self) -> Forecast:
        from ..models.evaluation.forecast import forecast
        from ..preparing.new_curves import load_new_curves

        settings = self.settings

        def compute() -> Forecast:
            new = load_new_curves(settings.data, settings.new_data, self.cache)
            areas = self.loaded().study.areas
            return forecast(self.fits(), areas, new, settings.weights, self.progress)

        key = (self._key(FITS), settings.data.digest, settings.new_data.digest)
        return self.cache.get("forecast", key, compute)

    def simulated_fits(self) -> tuple[Sample, Fits]:
        """One sample of the Simulate page's design, which owes nothing to the user's data."""
        from ..models.evaluation.simulation import fit_sample, simulate

        design, methods = self.settings.simulation, self.settings.model.methods

        def compute() -> tuple[Sample, Fits]:
            sample = simulate(design)
            return sample, fit_sample(sample, design, methods)

        return self.cache.get("simulated fits", (design, methods), compute)


def _fits(analysis: Analysis) -> Fits:
    from ..models.data import build_model_data
    from ..models.designs.coordinates import build_coordinates
    from ..models.fitting import fit_all

    study, model = analysis.study(), analysis.settings.model
    analysis.progress(0.0, "Smoothing the curves")
    choices = model.without("methods", "form", "components", "explained", "huber")
    key = (*(curves.digest for curves in study.train.curves), choices)
    coordinates = analysis.cache.get(
        "coordinates", key, lambda: build_coordinates(study.train.curves, model)
    )
    data = build_model_data(study, coordinates, analysis.weights(), model)
    cache = analysis.cache_holding_weights
    latest: dict[str, Model] = cache.get("latest models", analysis.study_key(), dict, 1)
    fits = fit_all(study, data, analysis.progress, latest)
    latest.update(fits.models)
    return fits


def _bootstrap(analysis: Analysis) -> Bootstrap:
    from ..models.evaluation.bootstrap import bootstrap

    return bootstrap(
        analysis.fits(), analysis.settings.bootstrap, analysis.progress, analysis.usable_workers()
    )


FITS = Step("fits", "fits", _fits, lambda s: s.model)
BOOTSTRAP = Step("bootstrap", "bootstrap", _bootstrap, lambda s: (s.model, s.bootstrap))
