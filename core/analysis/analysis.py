"""The results of one `Settings`, each computed when first asked for."""

from __future__ import annotations

import gc
from collections.abc import Hashable
from typing import TYPE_CHECKING

from ..base.cache import Cache
from ..base.progress import Progress, silent
from ..preparing.load import Loaded, load_study
from ..settings import Settings
from ..study import Study
from ..weights.build import build_weights
from ..weights.matrix import Weights

# The model code is imported on first use, so that the first page does not wait for it.
if TYPE_CHECKING:
    import pandas as pd

    from ..models.evaluation.bootstrap import Bootstrap
    from ..models.evaluation.forecast import Forecast
    from ..models.evaluation.sensitivity import Sensitivity
    from ..models.evaluation.simulation import Sample
    from ..models.evaluation.validation import Validation
    from ..models.results import Fits
    from ..models.uncertainty import Uncertainty

# Steps that wait to be asked for, and the settings that each adds to those of the fits.
ON_REQUEST = {
    "fits": (),
    "bootstrap": ("bootstrap",),
    "validation": ("compare.folds", "compare.seed"),
    "component_search": ("compare.folds", "compare.seed"),
    "sensitivity": (),
}
LARGE = 5000


class Analysis:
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

    def loaded(self) -> Loaded:
        """The study as the files give it, with the account of what matched."""
        data = self.settings.data
        return self.cache.get(
            "loaded", data.digest, lambda: load_study(data, self.cache, self.progress)
        )

    def _weights_key(self) -> Hashable:
        return self.loaded().study.areas.digest, self.settings.weights.digest

    def weights(self) -> Weights:
        areas, key = self.loaded().study.areas, self._weights_key()
        if len(areas) > LARGE and not self.cache.has("weights", key):
            # Two large W would not fit in memory, so all that holds on to the last one goes first.
            self.cache.forget("weights", "rate weights", "moran under way", *ON_REQUEST)
            gc.collect()
        return self.cache.get(
            "weights",
            key,
            lambda: build_weights(areas, self.settings.weights, self.progress),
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

    def _key(self, step: str) -> Hashable:
        model = self.settings.model
        if step == "component_search":
            model = model.changed("components", None)
        own = (self.settings.at(path) for path in ON_REQUEST[step])
        return self.study().digest, self._weights_key(), model, *own

    def has(self, step: str) -> bool:
        """Whether "loaded", "weights" or a step on request is at hand. Computes nothing slow."""
        if step == "monte_carlo":
            return self.cache.has(step, self.settings.simulation)
        if not self.cache.has("loaded", self.settings.data.digest):
            return False
        if step == "loaded":
            return True
        if not self.cache.has("weights", self._weights_key()):
            return False
        return step == "weights" or self.cache.has(step, self._key(step))

    def is_wanted(self, step: str) -> bool:
        """Whether a step that waits to be asked for has been, or has its result at hand."""
        return step in self.settings.view.requested or self.has(step)

    def fits(self) -> Fits:
        from ..models.designs.coordinates import build_coordinates
        from ..models.fit import build_model_data
        from ..models.results import fit_all

        study, model = self.study(), self.settings.model

        def compute() -> Fits:
            self.progress(0.0, "Smoothing the curves")
            coordinates = self.cache.get(
                "coordinates",
                (*(c.digest for c in study.train.curves), model.basis_size, model.smoothing),
                lambda: build_coordinates(study.train.curves, model),
            )
            problem = build_model_data(study, coordinates, self.weights(), model)
            return fit_all(study, problem, self.progress)

        return self.cache.get("fits", self._key("fits"), compute, keep=3)

    def _workers(self) -> int | None:
        """Each worker gets its own copy of W, which is too much where that is large and dense."""
        weights = self.weights()
        return self.workers or (1 if weights.is_dense and len(weights) > LARGE else None)

    def comparison(self) -> pd.DataFrame:
        from ..views.comparison import comparison_table

        return comparison_table(self.study(), self.fits(), self.settings.compare.trims)

    def bootstrap(self) -> Bootstrap:
        from ..models.evaluation.bootstrap import bootstrap

        return self.cache.get(
            "bootstrap",
            self._key("bootstrap"),
            lambda: bootstrap(self.fits(), self.settings.bootstrap, self.progress, self._workers()),
        )

    def uncertainties(self) -> dict[str, Uncertainty]:
        """By method: from the bootstrap where it was asked for and succeeded, else by formula."""
        asked = "bootstrap" in self.settings.view.requested
        resampled = self.bootstrap().uncertainties if asked else {}
        return self.fits().each(
            lambda model: resampled.get(model.fit.method.name) or model.uncertainty,
            self.progress,
            "Computing the standard errors of",
        )

    def validation(self) -> Validation:
        """Cross-validation of the models as fitted, and with ρ = 0."""
        return self._cross_validation("validation")

    def component_search(self) -> Validation:
        """Cross-validation of the models with each K."""
        return self._cross_validation("component_search")

    def _cross_validation(self, step: str) -> Validation:
        from ..models.evaluation import validation

        def compute() -> Validation:
            problem = self.fits().problem
            blocks = validation.spatial_blocks(self.study().areas, self.settings.compare)
            variants = [validation.AS_FITTED, validation.BASELINE]
            if step == "component_search":
                variants = validation.counts_to_try(problem)
            return validation.cross_validate(
                problem, blocks, variants, self.progress, self._workers()
            )

        return self.cache.get(step, self._key(step), compute)

    def sensitivity(self) -> Sensitivity:
        from ..models.evaluation.sensitivity import vary_weights

        return self.cache.get(
            "sensitivity",
            self._key("sensitivity"),
            lambda: vary_weights(self.study(), self.fits(), self.progress),
        )

    def forecast(self) -> Forecast:
        from ..models.evaluation.forecast import forecast
        from ..preparing.new_curves import load_new_curves

        settings = self.settings

        def compute() -> Forecast:
            new = load_new_curves(settings.data, settings.new_data, self.cache)
            areas = self.loaded().study.areas
            return forecast(self.fits(), areas, new, settings.weights, self.progress)

        key = (self._key("fits"), settings.data.digest, settings.new_data.digest)
        return self.cache.get("forecast", key, compute)

    def simulated_fits(self) -> tuple[Sample, Fits]:
        """One sample of the Simulate page's design, which owes nothing to the user's data."""
        from ..models.evaluation.simulation import fit_sample, simulate

        design = self.settings.simulation

        def compute() -> tuple[Sample, Fits]:
            sample = simulate(design)
            return sample, fit_sample(sample, design)

        return self.cache.get("simulated fits", design, compute)

    def monte_carlo(self) -> pd.DataFrame:
        from ..models.evaluation.simulation import monte_carlo

        design = self.settings.simulation
        return self.cache.get(
            "monte_carlo", design, lambda: monte_carlo(design, self.progress, self.workers)
        )


def without_stale_requests(before: Settings, after: Settings) -> Settings:
    """`after`, less the requests for steps whose inputs differ from what they were `before`.

    The fits are quick, so they follow a change of the model's own settings unasked.
    """

    labels = {"title": after.data.title, "credit": after.data.credit}
    before = before.changed("data", before.data.model_copy(update=labels))

    def stands(step: str) -> bool:
        paths = ["data", "weights", *ON_REQUEST.get(step, ())]
        if step == "component_search":
            paths += ["model.basis_size", "model.smoothing", "model.huber"]
        elif step == "monte_carlo":
            paths = ["simulation"]
        elif step != "fits":
            paths.append("model")
        return all(before.at(path) == after.at(path) for path in paths)

    return after.changed("view.requested", tuple(filter(stands, after.view.requested)))
