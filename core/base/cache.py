"""Caching: results by key, results by object, and properties that are computed once."""

import copy
import functools
import threading
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from typing import Any, TypeVar
from weakref import WeakKeyDictionary, WeakValueDictionary

Owner = TypeVar("Owner")
Result = TypeVar("Result")


class Cache:
    """Keeps the few most recently used results of each kind. One belongs to one visitor.

    A cancelled run of a page may still be using it when the next run begins.
    """

    def __init__(self) -> None:
        self._results: dict[str, dict[Hashable, Any]] = {}
        self._lock = threading.Lock()
        self._shared: SharedCache | None = None

    def backed_by(self, shared: "SharedCache | None") -> "Cache":
        """The same cache, except that what it lacks is computed through `shared`."""
        backed = copy.copy(self)
        backed._shared = shared
        return backed

    def part(self, kind: str) -> "Cache":
        """A cache within this one, which `forget(kind)` empties as a whole."""
        return self.backed_by(None).get(kind, None, Cache).backed_by(self._shared)

    def has(self, kind: str, key: Hashable) -> bool:
        with self._lock:
            return key in self._results.get(kind, {})

    def forget(self, *kinds: str) -> None:
        with self._lock:
            for kind in kinds:
                self._results.pop(kind, None)

    def get(self, kind: str, key: Hashable, compute: Callable[[], Result], keep: int = 2) -> Result:
        """The cached result, or else `compute()`, which is cached unless it raises.

        Only the `keep` most recently used results of this kind stay.
        """
        with self._lock:
            results = self._results.setdefault(kind, {})
            if key in results:
                results[key] = results.pop(key)
                return results[key]
            # Room is made first, so that two huge results are never held at once.
            _keep_latest(results, keep - 1)
        result = self._shared.get(kind, key, compute, keep) if self._shared else compute()
        with self._lock:
            results[key] = result
            _keep_latest(results, keep)
        return result


class SharedCache(Cache):
    """A cache for all visitors. One who needs a result that is under way waits for it."""

    VISITORS = 3
    """It has room for so many visitors who each make other choices."""

    def __init__(self) -> None:
        super().__init__()
        self._under_way = WeakValueDictionary[Hashable, Any]()

    def get(self, kind: str, key: Hashable, compute: Callable[[], Result], keep: int = 2) -> Result:
        with self._lock:
            turn = self._under_way.setdefault((kind, key), threading.RLock())
        with turn:
            return super().get(kind, key, compute, self.VISITORS * keep)


def _keep_latest(results: dict[Hashable, Any], count: int) -> None:
    for oldest in list(results)[: max(0, len(results) - count)]:
        del results[oldest]


def cached_per_object(compute: Callable[[Owner], Result]) -> Callable[[Owner], Result]:
    """Cache a function's result for as long as its argument exists.

    The result must not refer to the argument, or neither would ever be freed.
    """
    results = WeakKeyDictionary[Owner, Result]()

    def cached(owner: Owner) -> Result:
        if owner not in results:
            results[owner] = compute(owner)
        return results[owner]

    return cached


class cached_property(functools.cached_property[Result]):  # noqa: TID251
    """`functools.cached_property` without its lock.

    In Python 3.11 all instances share that lock, so one visitor's slow work would block the rest.
    """

    def __init__(self, compute: Callable[[Any], Result]) -> None:
        super().__init__(compute)
        self.lock = nullcontext()
