"""Holding the linear algebra libraries to one thread, and sharing work among our own."""

import os
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from threadpoolctl import OpenBLASController, threadpool_limits

THREADS = min(4, os.cpu_count() or 1)

_lock = threading.Lock()
_holders = 0
_limit: Any = None


@contextmanager
def one_thread() -> Iterator[None]:
    """For many small products, where threads mostly wait for each other: on a busy machine,
    tenfold. It also fixes the order of sums, and with it the last digits.

    The limit is the whole process's, so it lasts until the last visitor is done with it.
    """
    global _holders, _limit
    with _lock:
        if not _holders:
            _limit = threadpool_limits(1)
            _let_other_threads_set_limits()
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if not _holders:
                _limit.restore_original_limits()
                _let_other_threads_set_limits()


def _let_other_threads_set_limits() -> None:
    """threadpoolctl otherwise ignores every thread but the first, for as long as that one lives."""
    OpenBLASController.clear_controlling_thread()


@contextmanager
def own_threads() -> Iterator[ThreadPoolExecutor]:
    """These share all the work, where the libraries' threads would share only the products."""
    with one_thread(), ThreadPoolExecutor(THREADS) as pool:
        yield pool
