"""Limiting the linear algebra libraries to one thread, and a thread pool to use instead."""

import os
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from threadpoolctl import OpenBLASController, threadpool_limits

THREADS = min(4, os.cpu_count() or 1)

_lock = threading.Lock()
_open_blocks = 0
_limit: Any = None


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit BLAS to one thread inside the block.

    In many small products, threads mostly wait for each other, and a busy machine then takes ten
    times as long. One thread also fixes the order of sums, and with it the last digits.

    The limit is the whole process's, so it lasts until the last visitor is done with it.
    """
    global _open_blocks, _limit
    with _lock:
        if not _open_blocks:
            _limit = threadpool_limits(1)
            _let_other_threads_set_limits()
        _open_blocks += 1
    try:
        yield
    finally:
        with _lock:
            _open_blocks -= 1
            if not _open_blocks:
                _limit.restore_original_limits()
                _let_other_threads_set_limits()


def _let_other_threads_set_limits() -> None:
    """threadpoolctl otherwise ignores every thread but the first, for as long as that one lives."""
    OpenBLASController.clear_controlling_thread()


@contextmanager
def thread_pool() -> Iterator[ThreadPoolExecutor]:
    """A thread pool, with BLAS on one thread. BLAS's own threads would speed up only products."""
    with one_thread(), ThreadPoolExecutor(THREADS) as pool:
        yield pool
