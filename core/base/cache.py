"""Caching: results by key, results by object, and properties that are computed once."""

import functools
import threading
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

Owner = TypeVar("Owner")
Result = TypeVar("Result")


class Cache:
    """Keeps the few most recently used results of each kind. One belongs to one visitor.

    A cancelled run of a page may still be using it when the next run begins.
    """

    def __init__(self) -> None:
        self._results: dict[str, dict[Hashable, Any]] = {}
        self._lock = threading.Lock()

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
        result = compute()
        with self._lock:
            results[key] = result
            _keep_latest(results, keep)
        return result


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
