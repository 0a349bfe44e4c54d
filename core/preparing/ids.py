"""The one rule for telling that two ids name the same area."""

import re
from collections.abc import Iterable

import numpy as np

from ..arrays import Integers
from ..reading.words import plain

# Whole numbers as programs rewrite them: 1001.0, 1e+05, ="01001", and 0500000US01001.
_WHOLE = re.compile(r"""(?:\d{7}us|="|')?(\d+)(?:[.,]0+)?"?""")
_WITH_THOUSANDS = re.compile(r"[1-9]\d{0,2}([., ]\d{3})+")
_EXPONENT = re.compile(r"\d(\.\d+)?e\+\d\d?")
_BETWEEN_DIGITS = re.compile(r"(?<=\d)[-./_]+(?=\d)")
_DIGIT = re.compile(r"\d")
_NO_PUNCTUATION = dict.fromkeys(map(ord, " \t\r\n-‐–—_.,'’`´\"()/"))
_CODE_AND_NAME = re.compile(r"(\d{2,}) +(?:- +)?[^\W\d_].{2,}")
UNMATCHED = -1


def id_key(text: object) -> str:
    """What is left of an id without case, accents, spaces, punctuation and leading zeros."""
    word = str(text)
    if not (word.isascii() and word.isdigit()):
        word = plain(word)
    if word.isdigit():
        return word.lstrip("0") or "0"
    if not _DIGIT.search(word):
        return word.translate(_NO_PUNCTUATION)
    if _WITH_THOUSANDS.fullmatch(word):
        word = word.translate(_NO_PUNCTUATION)
    if whole := _WHOLE.fullmatch(word):
        return whole[1].lstrip("0") or "0"
    if _EXPONENT.fullmatch(word) and float(word).is_integer():
        return str(int(float(word)))
    # 1-11 is not 11-1, nor is -1 the same as 1.
    sign = "-" if word[0] == "-" else ""
    return sign + _BETWEEN_DIGITS.sub("|", word).translate(_NO_PUNCTUATION)


def leading_code(text: str) -> str:
    """The code in a label like "28079 Madrid", or else nothing."""
    found = _CODE_AND_NAME.match(text)
    return found[1] if found else ""


def match_ids(area_ids: Iterable[object], other_ids: Iterable[object]) -> Integers:
    """For each of the other ids, its area's position among `area_ids`, or -1.

    The same text matches first, then the same `id_key`, then a code before a name. An id that
    is blank, or that fits several areas, matches none.
    """
    exact: dict[str, int] = {}
    loose: dict[str, int] = {}
    for position, text in enumerate(map(_text, area_ids)):
        for index, key in ((exact, text), (loose, id_key(text))):
            index[key] = UNMATCHED if key in index or not key else position

    def find(text: str) -> int:
        if text in exact:
            return exact[text]
        key = id_key(text)
        return loose.get(key if key in loose else id_key(leading_code(text)), UNMATCHED)

    return np.array([find(_text(other)) for other in other_ids], dtype=np.intp)


def _text(value: object) -> str:
    return "" if value is None or value != value else str(value).strip()
