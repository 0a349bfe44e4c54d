"""The results of one `Settings`, each computed when first asked for."""

from .cache import Cache
from .progress import Progress, silent
from .settings import Settings
from .study import Study
from .weights.matrix import Weights


class Analysis:
    def __init__(
        self, settings: Settings, cache: Cache | None = None, progress: Progress = silent
    ) -> None:
        self.settings = settings
        self.cache = cache or Cache()
        self.progress = progress

    def loaded(self):
        """The study as the files give it, with the account of what matched."""
        from .preparing.load import load_study

        data = self.settings.data
        return self.cache.get(
            "loaded", data.digest, lambda: load_study(data, self.cache, self.progress)
        )

    def weights(self) -> Weights:
        from .weights.build import build_weights

        areas, choices = self.loaded().study.areas, self.settings.weights
        return self.cache.get(
            "weights",
            (areas.digest, choices.digest),
            lambda: build_weights(areas, choices, self.progress),
            keep=1 if len(areas) > 5000 else 3,
        )

    def study(self) -> Study:
        """The study that is analysed: without the islands, where W drops them."""
        ids = self.weights().ids
        key = (self.settings.data.digest, self.settings.weights.digest)
        return self.cache.get("study", key, lambda: self.loaded().study.subset(ids))
