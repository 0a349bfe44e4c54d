"""Keeping results: a small store keyed by digests, and properties that are computed once."""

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
        self._stores: dict[str, dict[Hashable, Any]] = {}
        self._lock = threading.Lock()

    def has(self, kind: str, key: Hashable) -> bool:
        with self._lock:
            return key in self._stores.get(kind, {})

    def forget(self, *kinds: str) -> None:
        with self._lock:
            for kind in kinds:
                self._stores.pop(kind, None)

    def get(self, kind: str, key: Hashable, compute: Callable[[], Result], keep: int = 2) -> Result:
        """The stored result, or else the computed one. Work that raises stores nothing."""
        with self._lock:
            entries = self._stores.setdefault(kind, {})
            if key in entries:
                entries[key] = entries.pop(key)
                return entries[key]
            # Room is made first, so that two huge results are never held at once.
            _keep_latest(entries, keep - 1)
        result = compute()
        with self._lock:
            entries[key] = result
            _keep_latest(entries, keep)
        return result


def _keep_latest(entries: dict[Hashable, Any], count: int) -> None:
    for oldest in list(entries)[: max(0, len(entries) - count)]:
        del entries[oldest]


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
    """Without Python 3.11's lock, under which one visitor's slow W would hold up all others'."""

    def __init__(self, compute: Callable[[Any], Result]) -> None:
        super().__init__(compute)
        self.lock = nullcontext()
