"""Numbers as people write them: decimal commas, thousands marks, and words for "no value"."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...base.arrays import Floats, Mask
from ...base.errors import ChoiceNeeded
from ...settings.data import DecimalMark
from .words import plain

_NOT_RECORDED = re.compile(
    r"|[-–—.:?_/]+|…|n[./]?[ad]\.?|nan|null|none|missing|unknown"
    r"|not (available|applicable|reported)|no data|k\.? ?a\.?|s/[di]|[+-]?inf(inity)?|#.+|<na>"
)
_WITHHELD = re.compile(
    r"[<>≤≥].*|: \w+|\*+|[xcs†‡^~]|[(\[]\w[)\]]|\d+ ?(-|–|to) ?\d+|n\.?[cpr]\.?|\.[a-z]"
    r"|.* \(code -?\d+\)"
    r"|.*(suppress|unreliable|withheld|censored|masked|redacted|confidential|secret).*"
)
_EXPONENT = r"([eE][+-]?\d+)?"
_WITH_POINT = rf"^[+-]?((\d+|[1-9]\d{{0,2}}(,\d{{2,3}})*,\d{{3}})(\.\d*)?|\.\d+){_EXPONENT}$"
_WITH_COMMA = rf"^[+-]?((\d+|[1-9]\d{{0,2}}(\.\d{{3}})+)(,\d*)?|,\d+){_EXPONENT}$"
_NUMBER = re.compile(r"[$£€]?[+\-−–]?[.,]?\d[\d.,'’\s]*([eE][+-]?\d+)?[%€]?")
_INTERVAL = r"(\d%?) ?[(\[] ?-?\d[\d., ]*(-|–|to|;|, ) ?-?\d[\d., ]*[)\]]$"
# Statistical offices mark a value as provisional, estimated or revised with a letter.
_FLAGGED = (
    r"^(-?[\d.,]*\d)( [abdefprsu]{1,3}| ?\([a-z]\)| ?[*†‡]{1,3}| ?[(\[]\d\d?[)\]]| ?\[[a-z]\])$"
)
# Accounts write a negative number in brackets, or with its sign last.
_BRACKETED = r"^\([$£€]?(\d[\d.,]*\d)%?\)$"
_SIGN_LAST = r"^(\d[\d.,]*)-$"
_GROUPED = r"^[+-]?[1-9]\d{0,2}\.\d{3}$"


@dataclass(frozen=True, eq=False)
class Numbers:
    values: Floats
    """NaN where a cell has no number."""
    withheld: Mask
    """Cells with text that may hide a value, such as Suppressed or <5."""
    texts: Counter[str] = field(default_factory=Counter)
    """How often each text stood in place of a number; empty cells are not counted."""
    decimal: DecimalMark = "point"
    notices: tuple[str, ...] = ()
    bounds: Floats | None = None
    """Each cell's least and greatest value, in two columns, if some cell is like <5."""
    dashes: Mask | None = None
    """The cells that hold a dash, if any does. Many tables write zero that way."""


def looks_like_number(text: str) -> bool:
    """True for a number in any convention. Dates written with dots are not numbers."""
    if text.isdecimal():
        return True
    text = re.sub(_FLAGGED, r"\1", re.sub(_INTERVAL, r"\1", text))
    text = re.sub(_SIGN_LAST, r"\1", re.sub(_BRACKETED, r"\1", text))
    return bool(_NUMBER.fullmatch(text)) and not re.fullmatch(r"\d+\.\d\d?\.\d+\.?( .*)?", text)


def is_missing_mark(text: str) -> bool:
    word = plain(text)
    return bool(_NOT_RECORDED.fullmatch(word) or _WITHHELD.fullmatch(word))


def parse_numbers(
    cells: pd.Series | pa.ChunkedArray,
    decimal: DecimalMark | None = None,
    *,
    usual: DecimalMark | None = "point",
    name: str = "The table",
    are_whole: bool = False,
) -> Numbers:
    """Read cells as numbers, with one decimal mark for all of them.

    `usual` is the mark that the kind of file suggests, or None. Where nothing settles whether
    1.234 is about one or about a thousand, this asks for the setting `decimal`, unless the numbers
    `are_whole`.
    """
    if isinstance(cells, pd.Series):
        cells = pa.chunked_array(pa.array(cells.astype("str").fillna("")))
    if decimal != "comma" and (quick := _plain_numbers(cells, decimal)) is not None:
        return quick
    encoded = pc.dictionary_encode(cells.combine_chunks())
    codes, texts = encoded.indices.to_numpy(), encoded.dictionary
    counts = np.bincount(codes, minlength=len(texts))
    bare = texts
    notices: tuple[str, ...] = ()
    if (ranged := _matches(texts, _INTERVAL)).any():
        notices += (f"{name}: the intervals in cells like {texts.filter(ranged)[0]} are ignored.",)
        bare = pc.replace_substring_regex(texts, _INTERVAL, r"\1")
    tidy = _tidied(bare)
    if (flagged := _matches(tidy, _FLAGGED)).any():
        notices += (
            f"{name}: the status or footnote marks after numbers like {tidy.filter(flagged)[0]} "
            "are ignored.",
        )
        tidy = pc.replace_substring_regex(tidy, _FLAGGED, r"\1")
    tidy, remarks = _with_signs_first(tidy, name)
    notices += remarks
    if decimal is None:
        decimal, remarks = _decimal_mark(tidy, usual, name, are_whole)
        notices += remarks
    readable = _matches(tidy, _WITH_POINT if decimal == "point" else _WITH_COMMA)
    digits = pc.replace_substring(tidy.filter(readable), "," if decimal == "point" else ".", "")
    values = np.full(len(texts), np.nan)
    values[readable] = pc.replace_substring(digits, ",", ".").cast(pa.float64()).to_numpy()
    values[np.isinf(values)] = np.nan
    withheld, words = np.zeros(len(texts), bool), Counter[str]()
    unread = np.flatnonzero(np.isnan(values))
    for position, text in zip(unread, texts.take(unread).to_pylist(), strict=True):
        withheld[position] = not _NOT_RECORDED.fullmatch(plain(text))
        if text.strip():
            words[text.strip()] += int(counts[position])
    return Numbers(values[codes], withheld[codes], words, decimal, notices)


def _plain_numbers(cells: pa.ChunkedArray, decimal: DecimalMark | None) -> Numbers | None:
    """The fast way, for cells that are all numbers as a program writes them."""
    try:
        values = cells.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    if not np.isfinite(values).all():
        return None
    if decimal is None and values.max(initial=0) < 1000:
        dotted = cells.filter(pc.match_substring(cells, "."))
        if len(dotted) and _matches(dotted[:1000].combine_chunks(), _GROUPED).all():
            return None
    return Numbers(values, np.zeros(len(values), bool))


def _matches(texts: pa.Array, pattern: str) -> Mask:
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)


def _tidied(texts: pa.Array) -> pa.Array:
    """Without spaces or apostrophes between thousands, signs of units or typographic forms."""
    tidy = pc.utf8_trim(pc.utf8_normalize(texts, "NFKC"), " \t%$£€\x00\u200b")
    # A raised footnote mark would become a digit.
    tidy = pc.if_else(pc.match_substring_regex(texts, "[¹²³⁰-⁹]"), texts, tidy)
    tidy = pc.replace_substring_regex(tidy, "−|^–", "-")
    spaced = pc.match_substring_regex(tidy, r"^[+-]?\d{1,3}([ '’]\d{3})+([.,]\d*)?$")
    return pc.if_else(spaced, pc.replace_substring_regex(tidy, "[ '’]", ""), tidy)


def _with_signs_first(texts: pa.Array, name: str) -> tuple[pa.Array, tuple[str, ...]]:
    """Where other numbers have a leading minus, brackets mean something else, and are not read."""
    if _matches(texts, r"^-[.,]?\d").any():
        return texts, ()
    notices = []
    # Alone, (1) is a footnote in place of a value.
    any_bracketed = _BRACKETED.replace(r"[\d.,]*\d", r"[\d.,]*")
    for telling, pattern in ((_BRACKETED, any_bracketed), (_SIGN_LAST, _SIGN_LAST)):
        if (signed := _matches(texts, telling)).any():
            notices.append(f"{name}: numbers like {texts.filter(signed)[0]} are read as negative.")
            texts = pc.replace_substring_regex(texts, pattern, r"-\1")
    return texts, tuple(notices)


def _decimal_mark(
    texts: pa.Array, usual: DecimalMark | None, name: str, are_whole: bool
) -> tuple[DecimalMark, tuple[str, ...]]:
    as_point, as_comma = _matches(texts, _WITH_POINT), _matches(texts, _WITH_COMMA)
    only_point, only_comma = as_point & ~as_comma, as_comma & ~as_point
    marked = _matches(texts, "[.,]")
    if only_point.any() and only_comma.any():
        raise ChoiceNeeded(
            f"{name} has numbers like {texts.filter(only_point)[0]} and like "
            f"{texts.filter(only_comma)[0]}. Choose the decimal mark; numbers written the other "
            "way will count as missing.",
            "decimal",
            ("point", "comma"),
        )
    if only_comma.any():
        example = texts.filter(only_comma)[0]
        return "comma", (f"{name}: numbers like {example} are read with a decimal comma.",)
    doubtful = texts.filter(as_point & as_comma & marked)
    if only_point.any() or not len(doubtful):
        return "point", ()

    # Every mark has three digits after it. Among whole numbers, that is how thousands look.
    example = doubtful[0].as_py()
    whole = texts.filter(as_point & ~marked & ~_matches(texts, "^0+$"))
    some_unmarked_thousands = _matches(whole, r"\d{4}").any()
    like_thousands = len(whole) >= 3 and not some_unmarked_thousands
    has_point, has_comma = (_matches(doubtful, mark).any() for mark in (r"\.", ","))
    is_suspect = like_thousands and (len(doubtful) >= 3 or len(whole) >= 10)
    if not has_comma and usual == "point" and not (is_suspect or are_whole):
        return "point", ()
    are_thousands = are_whole or (like_thousands and (usual == "comma") == has_point)
    if has_point != has_comma and are_thousands:
        notice = f"{name}: {example} is read as {re.sub('[.,]', '', example)}, a whole number."
        return ("comma" if has_point else "point"), (notice,)
    raise ChoiceNeeded(
        f"In {name}, {example} could be {re.sub('[.,]', '', example)} or a number with three "
        "decimals. Choose which mark is the decimal mark.",
        "decimal",
        ("point", "comma"),
    )
