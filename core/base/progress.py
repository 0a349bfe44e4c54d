"""Progress reports from long computations, which are also where they can be cancelled."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Progress = Callable[[float, str], None]
"""Called with the share done, from 0 to 1, and what is under way. It may raise to cancel."""

_on_tick: ContextVar[Callable[[float], None] | None] = ContextVar("on_tick", default=None)


def silent(share: float, doing: str) -> None:
    """The progress callback for callers that show none."""


def subprogress(progress: Progress, done: int, parts: int, size: int = 1) -> Progress:
    """A callback that fills only `size` of the bar's `parts`, starting after `done` of them."""
    return lambda share, doing: progress((done + size * share) / parts, doing)


@contextmanager
def iterating(progress: Progress, doing: str, usual_passes: float) -> Iterator[None]:
    """Turn the calls of `tick` in this block into progress, for work of unknown length.

    The share is three quarters after the usual number of passes, and never reaches 1.
    """
    done = 0.0

    def advance(passes: float) -> None:
        nonlocal done
        done += passes
        progress(math.tanh(done / usual_passes), doing)

    advance(0.0)
    previous = _on_tick.set(advance)
    try:
        yield
    finally:
        _on_tick.reset(previous)


def tick(passes: float = 1.0) -> None:
    """Advance the progress bar by about so many passes over the data; raises if cancelled."""
    if on_tick := _on_tick.get():
        on_tick(passes)
