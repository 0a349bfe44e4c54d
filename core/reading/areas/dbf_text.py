"""The encoding of a shapefile's names: chosen, declared in its parts, or guessed."""

import codecs
import re

import pandas as pd

from ..tables.encodings import to_utf8

# A .dbf's language byte. The Western ones are left out: programs write them whatever the text is.
_LANGUAGE_BYTES = {
    "cp437": b"\x01",
    "cp850": b"\x02",
    "cp852": b"\x64",
    "cp866": b"\x26\x65",
    "cp874": b"\x50\x7c",
    "cp932": b"\x13\x7b",
    "gb18030": b"\x4d\x7a",
    "cp949": b"\x4e\x79",
    "cp950": b"\x4f\x78",
    "cp1250": b"\xc8",
    "cp1251": b"\xc9",
    "cp1253": b"\xcb",
    "cp1254": b"\xca",
    "cp1255": b"\x7d",
    "cp1256": b"\x7e",
    "cp1257": b"\xcc",
}
_LANGUAGES = {byte: page for page, marks in _LANGUAGE_BYTES.items() for byte in marks}
_LANGUAGE_PLACE = 29


def decoded(
    frame: pd.DataFrame, name: str, chosen: str | None, cpg: bytes, dbf: bytes
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """`frame` was read as Latin-1."""
    words = [label for label in frame if pd.api.types.infer_dtype(frame[label]) == "string"]
    cells = [*frame.columns, *(text for label in words for text in frame[label].dropna().unique())]
    texts = [text for text in cells if not text.isascii()]
    if not texts:
        return frame, ()
    sample = "\n".join(texts).encode("latin1")
    declared = _declared(cpg) or _LANGUAGES.get(dbf[_LANGUAGE_PLACE])
    # Other text is hardly ever valid UTF-8, so the bytes outrank what the file says of that.
    if _is_utf8(sample):
        declared = "utf-8"
    elif declared == "utf-8":
        declared = None
    _, encoding, notices = to_utf8(sample, name, chosen or declared)

    def mended(text: str) -> str:
        return text.encode("latin1").decode(encoding, errors="replace")

    columns = {label: frame[label].map(mended, na_action="ignore") for label in words}
    return frame.assign(**columns).rename(columns=mended), notices


def _is_utf8(content: bytes) -> bool:
    """A field's fixed width may cut its last character in two."""
    text = content.decode(errors="replace")
    return "\ufffd" not in re.sub("(?m)(?<=[^\x00-\x7f\ufffd])\ufffd$", "", text)


def _declared(cpg: bytes) -> str | None:
    """Python's name for "ANSI 1250", "65001", "88592", "OEM 866" or "Shift_JIS"."""
    text = cpg[:40].decode("utf-8-sig", errors="ignore").strip().lower()
    if page := re.fullmatch(r"(?:ansi|oem|windows|cp)?[ _-]*(\d{3,5})", text):
        iso = re.fullmatch(r"(?:8859|2859)(\d)", page[1])
        text = f"iso8859-{iso[1]}" if iso else f"cp{page[1]}"
    try:
        b"a".decode(text, errors="replace")
        encoding = codecs.lookup(text).name
    except (LookupError, ValueError):
        return None
    # Windows writes these wider code pages under the names of the standards.
    return {"iso8859-1": "cp1252", "shift_jis": "cp932", "euc_kr": "cp949"}.get(encoding, encoding)
