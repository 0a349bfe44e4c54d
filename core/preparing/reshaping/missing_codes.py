"""Numbers that stand for "no value", such as -999, or -9 among counts."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...reading.values.numbers import Numbers
from ..guesses import MATERIAL_SHARE

# The Census Bureau's annotations, and the least values of integer and raster formats.
_ALWAYS = re.compile(r"-([235689])\1{8}|-2147483648|-3\.40\d*e\+38")
_FAR_BELOW = re.compile(r"-(9+[6-9](\.9+)?|8{2,}|7{2,}|([1-6])\3{3,}|32768)")
_FAR_ABOVE = re.compile(r"9{3,}(\.9+)?|9{3,}[78]|8{4,}|7{4,}")
_AMONG_COUNTS = (-7, -8, -9)
_MAX_CODES = 8
_MIN_REPEATS = 3


def without_codes(numbers: Numbers, may_be_corrected: bool = False) -> Numbers:
    """The codes become withheld values, which are never taken for zero."""
    values = numbers.values
    if np.isnan(values).all():
        return numbers
    codes = [*_negative_codes(values, may_be_corrected), *_high_codes(values)]
    if not codes:
        return numbers
    coded = np.isin(values, codes)
    counted = Counter({f"{code:.15g}": int((values == code).sum()) for code in codes})
    return replace(
        numbers,
        values=np.where(coded, np.nan, values),
        withheld=numbers.withheld | coded,
        texts=numbers.texts + counted,
    )


def _fits(pattern: re.Pattern[str], value: float) -> bool:
    return bool(pattern.fullmatch(f"{value:.15g}"))


def _outermost(distinct: Floats, pattern: re.Pattern[str]) -> int:
    """How many of these values, listed from the furthest from zero, are codes far from the rest."""
    count = 0
    for place, value in enumerate(distinct[: min(_MAX_CODES, len(distinct) - 1)]):
        if _fits(_ALWAYS, value):
            count = place + 1
        elif not _fits(pattern, value):
            break
        elif distinct[place + 1] / value <= 0.5:
            count = place + 1
    return count


def _negative_codes(values: Floats, may_be_corrected: bool) -> list[float]:
    if not np.nanmin(values) < 0:
        return []
    negative, repeats = np.unique(values[values < 0], return_counts=True)
    others = values[values >= 0]
    count = _outermost(np.append(negative, others[:1]), _FAR_BELOW)
    rest, repeats = negative[count:], repeats[count:]
    are_counts = len(others) > repeats.sum() and others.max() > 20 and not (others % 1).any()
    # Corrections to counts come in many sizes, the smallest most often. A code stands alone.
    is_repeated = len(rest) == 1 and repeats[0] >= _MIN_REPEATS
    if may_be_corrected and rest.tolist() == [-1]:
        is_repeated &= repeats[0] > MATERIAL_SHARE * len(values)
    if are_counts and (is_repeated or np.isin(rest, _AMONG_COUNTS).all()):
        count = len(negative)
    return negative[:count].tolist()


def _high_codes(values: Floats) -> list[float]:
    if not _fits(_FAR_ABOVE, np.nanmax(values)):
        return []
    distinct = np.unique(values[~np.isnan(values)])[::-1]
    codes = distinct[: _outermost(distinct, _FAR_ABOVE)]
    # One large city may well have 999 cases, but not 99999999.
    is_sure = np.isin(values, codes).sum() >= _MIN_REPEATS or distinct[0] >= 99_999_999
    return codes.tolist() if is_sure else []
