"""Numbers and users' text, made ready to show."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable

EVERY = 100
"""For `join_words`, where no item should be cut."""


def format_number(value: float, digits: int = 4) -> str:
    """About `digits` significant digits, with thousands marks; no exponent in everyday ranges."""
    if not math.isfinite(value):
        return "–"
    size = abs(value)
    if size and not 1e-4 <= size < 1e12:
        return f"{value:.{digits - 1}e}"
    decimals = max(0, digits - 1 - math.floor(math.log10(size))) if size else 0
    return f"{value:,.{decimals}f}"


def count_noun(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or plural_of(noun)}"


def plural_of(noun: str) -> str:
    return re.sub(r"(?<=[^aeiou])y$", "ie", noun) + "s"


def not_cumulative(name: str) -> str:
    """The name of a running total, for the new counts that are made from it."""
    word = r"(?i)(?<![a-z])(cumulative|cumul|cum|running[ _]totals?( of)?)(?![a-z])[ _.]*"
    rest = re.sub(r"\(\)", "", re.sub(word, "", name)).strip(" _.,")
    return (rest[:1].upper() + rest[1:] if name[:1].isupper() else rest) or name


def join_words(items: Iterable[object], most: int = 5) -> str:
    """The items as "a, b and c", cut to "a, b and 7 more" past `most`."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def markdown_text(text: object) -> str:
    """Text that Streamlit's Markdown shows as it is, with no link, emoji or formula."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", str(text))
    # Links and emoji are found after escapes are resolved; a word joiner breaks their patterns.
    return re.sub(r"(\\:(?=\S)|\\@|www(?=\\\.))", "\\1\u2060", escaped)


def chart_text(text: object) -> str:
    """Text that Plotly shows as it is in titles, legends and hover labels."""
    escaped = str(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return escaped.replace("%{", "%&#123;").replace("$", "&#36;")


def is_wide(letter: str) -> bool:
    """Whether it takes the room of two Latin letters, as Chinese, Japanese and Korean ones do."""
    return unicodedata.east_asian_width(letter) in ("W", "F")


def text_width(text: str) -> int:
    """The text's length, with each wide letter counted twice."""
    return len(text) + sum(map(is_wide, text))


def wrap_text(text: str, width: int, break_on_hyphens: bool = True) -> list[str]:
    """The text in lines of about this `text_width` at most."""
    padded = "".join(f"\0{letter}" if is_wide(letter) else letter for letter in text)
    lines = textwrap.wrap(padded, width, break_on_hyphens=break_on_hyphens)
    return [line.replace("\0", "") for line in lines]


def percent(share: float) -> str:
    return f"{100 * share:.4g}%"


def plain_number(value: float, digits: int = 6) -> str:
    """For a sentence: with no trailing zeros, and a true minus sign."""
    text = format_number(value, digits).replace("-", "−")
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text
