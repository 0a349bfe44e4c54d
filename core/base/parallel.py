"""Repeated fits, with progress, and with the same numbers for any number of workers."""

import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from .progress import Progress, iterating, subprogress
from .threads import one_thread

Item = TypeVar("Item")
Result = TypeVar("Result")

# Starting worker processes takes a second or two, which is more than a short job would save.
MIN_SECONDS_FOR_WORKERS = 6.0
PASSES_PER_ITEM = 400


def repeat(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Progress,
    doing: str,
    workers: int | None = None,
) -> list[Result]:
    """`work` for each item, in order. Each item must carry its own seed.

    With `workers` unset, the first item's time decides between one worker and all cores.
    """

    def in_this_process(done: int) -> Result:
        with iterating(subprogress(progress, done, len(items)), doing, PASSES_PER_ITEM):
            return _on_one_thread(work, items[done])

    started = time.monotonic()
    results = [in_this_process(0)] if items else []
    if workers is None:
        workers = -1 if (time.monotonic() - started) * len(items) > MIN_SECONDS_FOR_WORKERS else 1
    if workers == 1:
        return results + [in_this_process(done) for done in range(1, len(items))]
    from joblib import Parallel, delayed

    # With no size limit for arrays, joblib never writes users' data to a temporary file.
    with Parallel(workers, return_as="generator", max_nbytes=None) as parallel:
        for result in parallel(delayed(_on_one_thread)(work, item) for item in items[1:]):
            results.append(result)
            progress(len(results) / len(items), doing)
    return results


def _on_one_thread(work: Callable[[Item], Result], item: Item) -> Result:
    with one_thread():
        return work(item)
