"""Text in any usual encoding, turned into UTF-8."""

import codecs
import re

import pyarrow as pa

from ...base.errors import ChoiceNeeded, CurveMapError

CODE_PAGES = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_SAMPLE = 20_000_000
# Bytes that are Polish, Czech or Slovak letters, and signs or nothing in the Western code page.
_CENTRAL = re.compile(rb"[A-Za-z][\xb3\xb9\xbe\xbf\x9d\x9f][a-z]|[\xa3\x8f\x8d\xaf][a-z\xf3]{2}")


def to_utf8(content: bytes, name: str, encoding: str | None) -> tuple[bytes, str, tuple[str, ...]]:
    """The text as UTF-8 with no byte-order mark, the encoding it was in, and any notice."""
    notices: tuple[str, ...] = ()
    if encoding is None:
        encoding = _unicode_form(content, name)
    if encoding is None:
        encoding = _code_page(content)
        notices = (
            f"{name} does not state its encoding, and is read as {CODE_PAGES[encoding]}. "
            "If names look wrong, choose another encoding.",
        )
    if encoding != "utf-8" or not _is_utf8(content):
        try:
            content = content.decode(encoding, errors="replace").encode(errors="replace")
        except (LookupError, UnicodeError) as error:
            raise ChoiceNeeded(
                f"{encoding} is not a known encoding. Choose another.", "encoding", (*CODE_PAGES,)
            ) from error
    return content.removeprefix(codecs.BOM_UTF8), encoding, notices


def _is_utf8(content: bytes) -> bool:
    """Checked in place, as decoding would copy a large file at up to four times its size."""
    try:
        ends = pa.array([0, len(content)], pa.int64()).buffers()[1]
        pa.LargeStringArray.from_buffers(1, ends, pa.py_buffer(content)).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _unicode_form(content: bytes, name: str) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4000]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > len(head) / 4 > 10 * head[1 - start :: 2].count(0):
            return encoding
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19]", head))
    if controls > len(head) / 50 or head.count(0) > len(head) / 4 or head.startswith(b"%PDF"):
        raise CurveMapError(
            f"{name} is not a table that can be read. Save it as CSV, Excel, Parquet, Stata or SAS."
        )
    return "utf-8" if content.startswith(codecs.BOM_UTF8) or _is_utf8(content) else None


def _code_page(content: bytes) -> str:
    lines = [line[:2000] for line in content[:_SAMPLE].splitlines() if not line.isascii()]
    fields = re.split(rb'[,;\t\r\n"]+', b"\n".join(lines[:20_000]))
    sample = b" ".join(dict.fromkeys(field for field in fields if not field.isascii()))
    as_utf8 = sample.decode(errors="replace")
    damaged = as_utf8.count("\ufffd")
    if sum(not letter.isascii() for letter in as_utf8) > 3 * damaged:
        return "utf-8"
    # Latin scripts have an accented letter here and there; other scripts have long runs.
    high = re.findall(rb"[\x80-\xff]+", sample)
    letters = len(re.findall(rb"[A-Za-z]", sample))
    if sum(map(len, high)) <= letters or all(len(run) < 3 for run in high):
        return "cp1250" if _CENTRAL.search(sample) else "cp1252"

    from charset_normalizer import from_bytes

    pages = [page for page in CODE_PAGES if not page.startswith("utf")]
    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best and best.encoding in CODE_PAGES else "cp1252"
