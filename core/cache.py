"""A small store of results, each under the digest of what it depends on."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Result = TypeVar("Result")


class Cache:
    """Keeps the few most recently used results of each kind. One belongs to one visitor."""

    def __init__(self) -> None:
        self._shelves: dict[str, dict[Hashable, Any]] = {}

    def has(self, kind: str, key: Hashable) -> bool:
        return key in self._shelves.get(kind, {})

    def forget(self, *kinds: str) -> None:
        for kind in kinds:
            self._shelves.pop(kind, None)

    def get(self, kind: str, key: Hashable, compute: Callable[[], Result], keep: int = 2) -> Result:
        """The stored result, or else the computed one. Work that raises stores nothing."""
        shelf = self._shelves.setdefault(kind, {})
        try:
            result = shelf.pop(key)
        except KeyError:
            # Room is made first, so that two huge results are never held at once.
            for oldest in list(shelf)[: max(0, len(shelf) - keep + 1)]:
                shelf.pop(oldest, None)
            result = compute()
        shelf[key] = result
        return result
