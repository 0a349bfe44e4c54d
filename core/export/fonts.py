"""Fonts on this computer for the letters that matplotlib's own font lacks, such as Chinese."""

import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from ..base.errors import CurveMapError
from ..base.files import write_file
from ..base.text import is_wide

MAIN_FAMILY = "DejaVu Sans"
# Latin, Greek, punctuation, raised digits and mathematical signs.
COMMON_LETTERS = (*range(0x180), *range(0x391, 0x3CA), *range(0x2010, 0x20A0), *map(ord, "−≤≥◆"))
# The usual sans-serif fonts of Windows, macOS and Linux. Any other that has the letters will do.
PREFERRED = (
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic"),
    *("PingFang", "Hiragino Sans", "Apple SD Gothic Neo"),
    *("Noto Sans", "Source Han Sans", "WenQuanYi"),
)


@dataclass(frozen=True)
class Fonts:
    """The font families to add to the main one, and the letters that none of them has."""

    families: tuple[str, ...] = ()
    missing: frozenset[str] = frozenset()
    all_truetype: bool = True

    @property
    def style(self) -> Any:
        """matplotlib's settings for these fonts."""
        style: Any = {"font.family": [MAIN_FAMILY, *self.families, "sans-serif"]}
        # Type 42 holds TrueType outlines only.
        return style if self.all_truetype else style | {"pdf.fonttype": 3}

    @property
    def advice(self) -> str:
        """Which font to install; empty if no letter is missing."""
        if not self.missing:
            return ""
        family = "Noto Sans CJK" if any(map(is_wide, self.missing)) else "a Noto font that has them"
        return (
            f"Some letters have no font on this computer.\nInstall {family}, and restart CurveMap."
        )


def short_family(weight: str = "normal") -> str:
    """The name of a copy of the main font that has only the common letters.

    A PDF holds the letters that it uses, and picking those from the whole font takes longer than
    drawing the figure. The copy is kept in matplotlib's cache.
    """
    name, known = f"Short {weight}", font_manager.fontManager.ttflist
    if all(entry.name != name for entry in known):
        path = Path(matplotlib.get_cachedir(), f"curvemap-{matplotlib.__version__}-{weight}.ttf")
        try:
            if not path.exists():
                write_file(path, _short_font(weight))
            known.append(replace(font_manager.ttfFontProperty(FT2Font(str(path))), name=name))
        except (CurveMapError, OSError, RuntimeError):  # It cannot be written, or is damaged.
            return MAIN_FAMILY
    return name


def _short_font(weight: str) -> bytes:
    from fontTools import subset

    options = subset.Options(layout_features=["*"], legacy_kern=True, glyph_names=True)
    options.drop_tables += ["FFTM", "MATH"]
    whole = font_manager.findfont(font_manager.FontProperties(family=[MAIN_FAMILY], weight=weight))
    subsetter, stream = subset.Subsetter(options), io.BytesIO()
    subsetter.populate(unicodes=COMMON_LETTERS)
    with subset.load_font(str(whole), options) as font:
        subsetter.subset(font)
        font.save(stream)
    return stream.getvalue()


def fonts_for(figure: Figure) -> Fonts:
    """The fonts that the figure's text needs beside the main one."""
    letters = {letter for text in _texts(figure) for letter in text}
    main = font_manager.get_font(font_manager.findfont(MAIN_FAMILY))
    lacking = frozenset(filter(str.isprintable, letters)) - _letters_in(main, frozenset(letters))
    return _covering(lacking) if lacking else Fonts()


def _texts(artist: Artist) -> Iterator[str]:
    if isinstance(artist, Text):
        yield artist.get_text()
    elif isinstance(artist, Axis):
        # Asking for its children would make every tick, which is slow.
        yield artist.get_label_text()
        yield from artist.get_major_formatter().format_ticks(list(artist.get_majorticklocs()))
    else:
        for child in artist.get_children():
            yield from _texts(child)


@lru_cache(maxsize=64)
def _covering(letters: frozenset[str]) -> Fonts:
    """As few fonts as have these letters."""
    offers = {}
    # matplotlib's own list is made once, and lacks the fonts that were installed later.
    for path in sorted(font_manager.findSystemFonts()):
        with suppress(OSError, RuntimeError):  # A damaged font, or one of pictures only.
            font = FT2Font(path)
            # A "last resort" font has a box for every letter.
            is_real = (
                font.scalable and "lastresort" not in font.family_name.replace(" ", "").lower()
            )
            if is_real and (covered := _letters_in(font, letters)):
                offers[path] = (font_manager.ttfFontProperty(font), covered)

    def merit(path: str) -> tuple[int, bool]:
        entry, covered = offers[path]
        return len(covered & letters), entry.name.startswith(PREFERRED)

    families, all_truetype = [], True
    while offers and merit(best := max(offers, key=merit))[0]:
        entry, covered = offers[best]
        for path, (other, _) in offers.items():
            if other.name == entry.name:  # Its other weights.
                _register(path)
        families.append(entry.name)
        all_truetype &= _is_truetype(best)
        letters -= covered
    return Fonts(tuple(families), letters, all_truetype)


def _letters_in(font: FT2Font, letters: frozenset[str]) -> frozenset[str]:
    return frozenset(letter for letter in letters if font.get_char_index(ord(letter)))


def _register(path: str) -> None:
    if all(entry.fname != path for entry in font_manager.fontManager.ttflist):
        font_manager.fontManager.addfont(path)


def _is_truetype(path: str) -> bool:
    from fontTools.ttLib import TTFont

    with TTFont(path, fontNumber=0, lazy=True) as font:
        return "glyf" in font
