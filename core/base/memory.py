"""Running out of memory, as an error with a cause and a remedy."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import CurveMapError

# How libraries say it without raising MemoryError.
SIGNS = (
    "bad_alloc",
    "bad allocation",
    "can't start new thread",
    "failed to launch worker thread",
    "failed to map segment",
    "cannot map zero-fill pages",
    "cannot allocate memory",
    "out of memory",
    "paging file is too small",
    "sigkill(-9)",
)


class OutOfMemory(CurveMapError):
    """The work needed more memory than this process could get."""


def memory_limit() -> int | None:
    """The bytes of address space allowed by `ulimit -v`, or None where there is no such limit."""
    if sys.platform == "win32":
        return None
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def is_out_of_memory(error: BaseException | None) -> bool:
    """Whether the error, or one that caused it, comes from a lack of memory."""
    if error is None:
        return False
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    # Our own messages quote users' text, which may hold any words.
    says_so = not isinstance(error, CurveMapError) and any(s in str(error).lower() for s in SIGNS)
    return says_so or is_out_of_memory(error.__cause__)


@contextmanager
def memory_errors_explained() -> Iterator[None]:
    """Turn a lack of memory in this block into `OutOfMemory`."""
    try:
        yield
    except Exception as error:
        if isinstance(error, OutOfMemory) or not is_out_of_memory(error):
            raise
        limit = memory_limit()
        remedy = (
            f"This process is limited to {limit / 1024**3:.1f} GB (ulimit -v). Ask for more"
            if limit
            else "Close other programs"
        )
        raise OutOfMemory(
            f"There is not enough memory for this step. {remedy}, or use fewer areas, a shorter "
            "period, or weights with few neighbours, such as the nearest 8."
        ) from error
