"""The results of the built-in examples, which the server computes once for all its visitors."""

from core.analysis import Analysis
from core.base.cache import Cache, SharedCache
from core.examples import EXAMPLES
from core.settings import Settings
from core.settings.parts import sources

_EXAMPLE_FILES: set[str] = set()
_RESULTS = SharedCache()


def mark_as_example(settings: Settings) -> None:
    _EXAMPLE_FILES.update(sources(settings))


def load_in_advance(example: str) -> None:
    settings = EXAMPLES[example].settings()
    mark_as_example(settings)
    Analysis(settings, cache_for(settings, Cache())).loaded()


def cache_for(settings: Settings, cache: Cache) -> Cache:
    """A visitor's cache. It shares its results only while every file is an example's."""
    files = sources(settings).keys()
    return cache.backed_by(_RESULTS) if files and files <= _EXAMPLE_FILES else cache
