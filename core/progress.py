"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the share done, from 0 to 1, and what is under way. It may raise to cancel."""


def silent(share: float, doing: str) -> None:
    """The progress callback for callers that show none."""
