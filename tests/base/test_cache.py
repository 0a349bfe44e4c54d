import gc
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from core.analysis import Analysis
from core.analysis.clusters import clusters
from core.base.cache import Cache, cached_per_object, cached_property
from tests.models.studies import small_settings

PATIENCE = 30


def test_the_cache_keeps_only_the_most_recently_used():
    cache = Cache()
    for key in "abac":
        cache.get("letters", key, key.upper)
    assert [cache.has("letters", key) for key in "abc"] == [True, False, True]


def test_runs_that_overlap_do_not_overfill_the_cache():
    cache, all_begun = Cache(), threading.Barrier(4, timeout=PATIENCE)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda key: cache.get("letters", key, all_begun.wait), "abcd"))
    assert sum(cache.has("letters", key) for key in "abcd") == 2


def test_a_result_cached_per_object_lasts_as_long_as_the_object():
    class Thing:
        pass

    result_of, first, second = cached_per_object(lambda _: Thing()), Thing(), Thing()
    result = weakref.ref(result_of(first))
    assert result_of(first) is result() is not result_of(second)
    del first
    assert result() is None


def test_one_visitors_slow_property_holds_up_nobody_else():
    both_begun = threading.Barrier(2, timeout=PATIENCE)

    class Slow:
        @cached_property
        def place(self):
            return both_begun.wait()

    visitors = [Slow(), Slow()]
    with ThreadPoolExecutor(2) as pool:
        places = list(pool.map(lambda visitor: visitor.place, visitors))
    assert sorted(places) == [0, 1]
    assert [visitor.place for visitor in visitors] == places


@pytest.mark.parametrize(
    ("path", "values"), [("weights.power", (1, 2, 3, 4, 5)), ("weights.cutoff_km", range(400, 405))]
)
def test_weights_that_leave_the_cache_leave_the_memory_at_once(path, values):
    analysis, made = Analysis(small_settings().changed("moran.permutations", 99)), []
    gc.disable()
    try:
        for value in values:
            analysis = Analysis(analysis.settings.changed(path, value), analysis.cache)
            analysis.uncertainties()
            clusters(analysis)
            made.append(weakref.ref(analysis.weights().raw))
        assert [weights() is not None for weights in made] == [False, False, True, True, True]
    finally:
        gc.enable()
