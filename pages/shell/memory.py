"""Periodic garbage collection, to free the memory of closed tabs and cancelled runs."""

import gc
import time

# Streamlit would collect after every run, which delays the next click by about 0.1 s.
PAUSE_SECONDS = 60
_collected_at = time.monotonic()


def collect_garbage_when_due() -> None:
    global _collected_at
    if time.monotonic() - _collected_at > PAUSE_SECONDS:
        _collected_at = time.monotonic()
        gc.collect()
