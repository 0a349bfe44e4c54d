"""How long work reports on itself."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Progress = Callable[[float, str], None]
"""Called with the share done, from 0 to 1, and what is under way. It may raise to cancel."""

_listener: ContextVar[Callable[[float], None] | None] = ContextVar("listener", default=None)


def silent(share: float, doing: str) -> None:
    """The progress callback for callers that show none."""


def portion(progress: Progress, done: int, parts: int, size: int = 1) -> Progress:
    """For the next `size` of some equal parts of the work, of which `done` are finished."""
    return lambda share, doing: progress((done + size * share) / parts, doing)


@contextmanager
def iterating(progress: Progress, doing: str, usual_passes: float) -> Iterator[None]:
    """Report on iterations of unknown length, whose inner loops call `passed`.

    The share is three quarters after the usual number of passes, and never reaches 1.
    """
    done = 0.0

    def listen(passes: float) -> None:
        nonlocal done
        done += passes
        progress(math.tanh(done / usual_passes), doing)

    listen(0.0)
    token = _listener.set(listen)
    try:
        yield
    finally:
        _listener.reset(token)


def passed(passes: float = 1.0) -> None:
    """Note work of about so many passes over the data. It raises if the work is cancelled."""
    if listener := _listener.get():
        listener(passes)
