"""Work held in memory against a secret token, so that a reloaded browser tab gets it back."""

import secrets
import threading
import time
import weakref
from collections.abc import Callable
from dataclasses import dataclass

from core.base.cache import Cache
from core.settings import Settings, new_study
from core.settings.parts import sources

KEPT_HOURS = 8
MAX_KEPT = 200
MAX_BYTES = 2 * 1024**3


def new_token() -> str:
    return secrets.token_urlsafe(32)


@dataclass
class _Item:
    settings: Settings
    cache: weakref.ref[Cache]
    """Results can be huge and can be recomputed, so they last only while a session has them."""
    sizes: dict[int, int]
    """Of the files in memory, by identity: copies of one tab's work share theirs."""
    touched: float
    claimed: bool = False


class SessionStore:
    """Bounded in time, number and size. Safe to use from every visitor's thread."""

    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._items: dict[str, _Item] = {}
        self._lock = threading.Lock()
        self._clock = clock

    def keep(self, token: str, settings: Settings, cache: Cache) -> bool:
        """Replace what the token stands for. False if there is no work, which takes no place."""
        has_work = settings != new_study()
        sizes = {id(file.content): len(file.content) for file in sources(settings).values()}
        with self._lock:
            self._items.pop(token, None)
            if has_work:
                self._items[token] = _Item(settings, weakref.ref(cache), sizes, self._clock())
            self._tidy()
        return has_work

    def claim(self, token: str) -> tuple[Settings, Cache] | None:
        """The work, which stays here too: a duplicated tab claims what the first still uses."""
        with self._lock:
            self._tidy()
            if (item := self._items.get(token)) is None:
                return None
            item.claimed = True
            return item.settings, item.cache() or Cache()

    def _tidy(self) -> None:
        oldest = self._clock() - 3600 * KEPT_HOURS
        items = self._items = {t: item for t, item in self._items.items() if item.touched > oldest}
        # What was claimed goes first, so that one visitor's reloads push out nobody else's work.
        for token in sorted(items, key=lambda token: not items[token].claimed):
            sizes = {file: size for item in items.values() for file, size in item.sizes.items()}
            if len(items) <= MAX_KEPT and sum(sizes.values()) <= MAX_BYTES:
                break
            del items[token]
