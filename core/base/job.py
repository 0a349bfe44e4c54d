"""Long work that can be resumed after it is interrupted."""

import threading
from collections.abc import Callable, Generator
from typing import Generic, TypeVar

from .progress import Progress

Result = TypeVar("Result")
Steps = Generator[tuple[float, str], None, Result]
"""Yields the share done and what is under way, and returns the result."""


class Job(Generic[Result]):
    """Runs a generator of steps, and resumes it if an earlier `finish` was cancelled.

    Every click on a page cancels the run in progress, which would otherwise lose the work done.
    """

    def __init__(self, start: Callable[[], Steps[Result]]) -> None:
        self._start = start
        self._steps: Steps[Result] | None = None
        self._results: list[Result] = []
        # A cancelled run may still be in the middle of a step when the next one begins.
        self._lock = threading.Lock()

    def finish(self, progress: Progress) -> Result:
        while report := self._step():
            progress(*report)
        return self._results[0]

    def _step(self) -> tuple[float, str] | None:
        with self._lock:
            if self._results:
                return None
            # Steps that have raised cannot go on, so they are put back only after success.
            steps, self._steps = self._steps or self._start(), None
            try:
                report = next(steps)
            except StopIteration as end:
                self._results.append(end.value)
                return None
            self._steps = steps
            return report
