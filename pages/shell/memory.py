"""Periodic garbage collection, to free the memory of closed tabs and cancelled runs."""

import gc
import math
import time

import pyarrow as pa

# Streamlit would collect after every run, which delays the next click by about 0.1 s.
PAUSE_SECONDS = 60
_collected_at = time.monotonic()


def release_soon() -> None:
    """Collect at the end of this run, without waiting for the pause to pass."""
    global _collected_at
    _collected_at = -math.inf


def collect_garbage_when_due() -> None:
    global _collected_at
    if time.monotonic() - _collected_at > PAUSE_SECONDS:
        _collected_at = time.monotonic()
        gc.collect()
        pa.default_memory_pool().release_unused()
