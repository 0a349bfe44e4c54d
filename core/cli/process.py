"""How the process uses memory and threads. It is set before NumPy and Arrow are imported."""

import gc
import os
import sys

from ..base.memory import memory_limit

MAX_THREADS_UNDER_LIMIT = 2
M_ARENA_MAX = -8


def tune_process() -> None:
    """Set up memory management. A variable that the user has set is left as it is."""
    # Imports make many objects and no garbage; frequent collection costs a tenth of start-up.
    gc.set_threshold(50_000)
    # NumPy and Arrow's allocator ask for huge pages, which on a virtual machine can take a quarter
    # of a command's time. Arrow's system allocator does not, but reserves 16 MB for each column.
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
    os.environ.setdefault("MIMALLOC_ALLOW_THP", "0")
    # Otherwise the allocator keeps what a removed table took, for as long as the server is idle.
    os.environ.setdefault("MIMALLOC_PURGE_DELAY", "0")
    if memory_limit():
        _reserve_little()


def _reserve_little() -> None:
    """`ulimit -v` also counts what is reserved and never used, which grows with the cores."""
    os.environ.setdefault("MIMALLOC_ARENA_RESERVE", "64MiB")
    # OpenBLAS and Arrow both follow this variable.
    os.environ.setdefault("OMP_NUM_THREADS", str(MAX_THREADS_UNDER_LIMIT))
    if sys.platform == "linux" and "MALLOC_ARENA_MAX" not in os.environ:
        import ctypes

        # The C library reserves 64 MB for each thread. Only worker processes read the variable.
        os.environ["MALLOC_ARENA_MAX"] = str(MAX_THREADS_UNDER_LIMIT)
        if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
            set_option(M_ARENA_MAX, MAX_THREADS_UNDER_LIMIT)
