"""The one rule for telling that two ids name the same area."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ...base.arrays import Integers
from .affixes import shorter_forms
from .words import plain

# Whole numbers as programs rewrite them: 1001.0, 1e+05, ="01001", and 0500000US01001.
_WHOLE = re.compile(r"""(?:\d{7}us|="|')?(\d+)(?:[.,]0+)?"?""")
_WITH_THOUSANDS = re.compile(r"[1-9]\d{0,2}([., ]\d{3})+")
_EXPONENT = re.compile(r"\d(\.\d+)?e\+\d\d?")
_BETWEEN_DIGITS = re.compile(r"(?<=\d)[-./_]+(?=\d)")
_DIGIT = re.compile(r"\d")
_NO_PUNCTUATION = dict.fromkeys(map(ord, " \t\r\n-‐–—_.,'’`´\"()/*†‡"))
_NAME = r"[^\W\d_].{2,}"
_CODE_AND_NAME = re.compile(
    rf"([A-Z]{{0,4}}\d{{2,}}[A-Z]?) +(?:- +)?{_NAME}|([A-Z\d]{{2,12}}): ?{_NAME}"
    rf"|{_NAME} [(\[]([A-Z]{{0,4}}\d{{2,}}[A-Z]?)[)\]]$"
)
_FOOTNOTE = re.compile(r"(?<=\d{3}) ?[(\[]\w[)\]]$")
_SHORTEST_CHECKED = 6
NO_ID = frozenset({"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null"})
"""What programs write for a missing id."""
UNMATCHED = -1
ROW_LABELS = "__index_level_0__"
"""The column for a data frame's unnamed index, whose numbers may be ids or leftover row numbers."""


def id_key(text: object) -> str:
    """What is left of an id without case, accents, spaces, punctuation and leading zeros."""
    word = str(text)
    if not (word.isascii() and word.isdigit()):
        word = _FOOTNOTE.sub("", plain(_unscrambled(word)))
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


def _unscrambled(text: str) -> str:
    """DÃ¼ren is Düren, after some program read UTF-8 as a Western code page."""
    if "Ã" in text:
        with suppress(UnicodeError):
            return text.encode("cp1252").decode()
    return text


def code_in(label: str) -> str:
    """The code in a label like "28079 Madrid", "ES30:Madrid" or "Madrid (28079)", or nothing."""
    parts = _CODE_AND_NAME.match(label)
    return "".join(parts.groups("")) if parts else ""


def without_check_digit(ids: list[str]) -> list[str] | None:
    """Long codes of one width whose last digit tells none of them apart, less that digit."""
    codes = set(ids) - {""}
    widths = {len(code) for code in codes}
    if len(widths) != 1 or min(widths) < _SHORTEST_CHECKED or not all(map(str.isdecimal, codes)):
        return None
    if len(codes) < 10 or len({code[:-1] for code in codes}) < len(codes):
        return None
    return [text[:-1] for text in ids]


def without_missing(ids: list[str]) -> list[str]:
    """NA is Namibia or Naples among codes as short as it is, and elsewhere no id at all."""
    if NO_ID.isdisjoint(ids) or np.median([len(text) for text in set(ids) if text]) <= 2:
        return ids
    return ["" if text in NO_ID else text for text in ids]


def match_ids(area_ids: Iterable[object], other_ids: Iterable[object]) -> Integers:
    """For each of the other ids, its area's position among `area_ids`, or -1.

    The same text matches first, then the same `id_key`, then a code before a name. An id that
    is blank, or that fits several areas, matches none. Where nothing matches, one side may
    have a check digit that the other lacks; where much does not, a prefix or a suffix.
    """
    ours, theirs = without_missing(list(map(_text, area_ids))), list(map(_text, other_ids))
    places = _matches(ours, theirs)
    if (places != UNMATCHED).sum() < 0.75 * min(len(ours), len(theirs)):
        places = _with_shorter_forms(ours, theirs, places)
    if (places != UNMATCHED).any():
        return places
    for areas, others in ((without_check_digit(ours), theirs), (ours, without_check_digit(theirs))):
        if areas and others:
            shorter = _matches(areas, others)
            if 2 * (shorter != UNMATCHED).sum() >= min(len(areas), len(others)):
                return shorter
    return places


def _with_shorter_forms(ours: list[str], theirs: list[str], places: Integers) -> Integers:
    """Only one side is shortened, and only leftovers match, one to one.

    So Baltimore city is never Baltimore County, and the two never both become Baltimore.
    """
    taken, best = set(places.tolist()), places
    attempts = [(form, theirs) for form in shorter_forms(ours)]
    attempts += [(ours, form) for form in shorter_forms(theirs)]
    keys = list(map(id_key, theirs)) if attempts else []
    for areas, others in attempts:
        free = ["" if place in taken else text for place, text in enumerate(areas)]
        more = np.where(places == UNMATCHED, _matches(free, others), UNMATCHED)
        claims = Counter(place for place, _ in set(zip(more.tolist(), keys, strict=True)))
        merged = np.where([p != UNMATCHED and claims[p] == 1 for p in more.tolist()], more, places)
        if (merged != UNMATCHED).sum() > (best != UNMATCHED).sum():
            best = merged
    # A few more matches could be chance.
    gained = (best != places).sum()
    return best if 5 * gained >= min(len(set(ours)), len(set(theirs))) else places


def _matches(area_ids: list[str], other_ids: list[str]) -> Integers:
    exact: dict[str, int] = {}
    loose: dict[str, int] = {}
    for position, text in enumerate(area_ids):
        for index, key in ((exact, text), (loose, id_key(text))):
            index[key] = UNMATCHED if key in index or not key else position

    def find(text: str) -> int:
        if text in exact:
            return exact[text]
        key = id_key(text)
        return loose.get(key if key in loose else id_key(code_in(text)), UNMATCHED)

    return np.array(list(map(find, other_ids)), dtype=np.intp)


def _text(value: object) -> str:
    return "" if value is None or value != value else str(value).strip()
