"""Repeated fits, with progress, and with the same numbers for any number of workers."""

import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from .progress import Progress
from .threads import one_thread

Item = TypeVar("Item")
Result = TypeVar("Result")

# Starting worker processes takes a second or two, which short jobs never win back.
WORTH_WORKERS_SECONDS = 6.0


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
    from joblib import Parallel, delayed

    progress(0.0, doing)
    started = time.monotonic()
    results = [_on_one_thread(work, item) for item in items[:1]]
    if workers is None:
        workers = -1 if (time.monotonic() - started) * len(items) > WORTH_WORKERS_SECONDS else 1
    # With no size limit for arrays, joblib never spills users' data to a temporary file.
    with Parallel(workers, return_as="generator", max_nbytes=None) as parallel:
        for result in parallel(delayed(_on_one_thread)(work, item) for item in items[1:]):
            results.append(result)
            progress(len(results) / len(items), doing)
    return results


def _on_one_thread(work: Callable[[Item], Result], item: Item) -> Result:
    with one_thread():
        return work(item)
