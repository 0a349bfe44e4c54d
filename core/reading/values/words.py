"""Comparing what people type, and the words that tables use in several languages."""

import re
import unicodedata

_ACCENTS = re.compile("[\u0300-\u036f\u200b-\u200f\u2060\ufeff\x00]")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_TOTAL = re.compile(
    r"(grand |sub)?(totals?|totale[sn]?|totaal|totalt|sum|summe|suma|gesamt|insgesamt|ensemble"
    r"|all|overall|razem|ogolem|celkem|i alt|yhteensa|всего|итого|合计|合計|总计|합계)\b.{0,20}"
)


def plain(text: str) -> str:
    """The text in lower case, without accents or outer spaces."""
    if text.isascii():
        return text.lower().strip("\x00 \t\r\n")
    folded = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", folded).translate(_PLAIN_LETTERS).strip()


def words_of(name: str) -> set[str]:
    """The words of a column's name: countyFIPS has county and fips."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return set(re.findall(r"[^\W\d_]+", plain(spaced)))


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(plain(text)))
