"""Cells that give a range in place of a number: <5, 1-4, or a count under a stated limit."""

import math
import re
from typing import NamedTuple

from .words import plain

_NUMBER = r"(\d{1,3}(?:,\d{3})+|\d+(?:[.,]\d+)?)"
_UNDER = re.compile(rf"(<=|≤|<|less than|fewer than|under|below) ?{_NUMBER} ?[%*]?")
_OVER = re.compile(rf"(>=|≥|>|more than|over|above) ?{_NUMBER} ?[%*]?")
_BETWEEN = re.compile(r"(\d+) ?(?:-|–|to) ?(\d+)")
_SUPPRESSED = re.compile(
    r"\*+|[xcs†‡^~]|[(\[][xcsd][)\]]|: ?c|n\.?p\.?"
    r"|.*(suppress|withheld|censored|masked|redacted|confidential|secret).*"
)


class Range(NamedTuple):
    value: float
    """What stands in where one number is needed: the middle, or a lower limit itself."""
    low: float
    high: float
    """The least and the greatest value, if it is a count."""


def read_range(text: str, suppressed_below: int | None = None) -> Range | None:
    word = plain(text)
    if match := _UNDER.fullmatch(word):
        limit = _number(match[2])
        highest = math.floor(limit) if match[1] in ("<=", "≤") else math.ceil(limit) - 1
        return Range(limit / 2, 0, highest) if limit else None
    if match := _OVER.fullmatch(word):
        limit = _number(match[2])
        lowest = math.ceil(limit) if match[1] in (">=", "≥") else math.floor(limit) + 1
        return Range(limit, lowest, math.inf)
    if match := _BETWEEN.fullmatch(word):
        low, high = int(match[1]), int(match[2])
        return Range((low + high) / 2, low, high) if low < high else None
    if suppressed_below and _SUPPRESSED.fullmatch(word):
        return Range(suppressed_below / 2, 0, suppressed_below - 1)
    return None


def _number(text: str) -> float:
    has_thousands = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text)
    return float(text.replace(",", "" if has_thousands else "."))
