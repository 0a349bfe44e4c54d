"""What the label of a stratum says: an age band, a sex, everyone, or nobody knows."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from ...reading.values.ids import id_key
from ...reading.values.words import is_total, plain, words_of

SEXES = {
    **dict.fromkeys(("f", "female", "females", "women"), "f"),
    **dict.fromkeys(("m", "male", "males", "men"), "m"),
}
_EVERYONE = {"both", "both sexes", "persons", "all persons", "people", "t"}
_THE_REST = {"other", "others", "else", "remaining", "except", "excluding"}
_UNKNOWN = re.compile(
    r"|[-?.u]|9{2,3}|n/?[as]|.*(\bunk|missing|\bnot |unspec|unbek|inconnu|ignor|desconoc|onbek).*"
)
_YEARS = re.compile(
    r"(?<![a-z])(aged?s?|of|old|years?|yrs?|jahren?|ans|de|anos|anni|jaar|y|a)(?![a-z])"
)
_FROM = r"\+|plus|p|(and|or|&|und|et|ou|e|en) ?(over|older|above|more|up|alter|mehr|plus|ouder)"
_BANDS = (
    r"\[?(?P<first>N) ?(to under|to less than|bis unter|(to|-) ?<|,) ?(?P<above>N)\)?",
    r"(?P<first>N) ?(-|–|to|bis| ) ?(?P<last>N)",
    r"(<|under|less than|lt|unter|moins|menor) ?(?P<above>N)",
    r"(<=|≤|up to) ?(?P<last>N)",
    r"(?P<last>N) (and|or) (under|younger)",
    rf"(?P<first>N) ?({_FROM})",
    r"(>=|≥|ge) ?(?P<first>N)",
    r"(>|over|above|gt) ?(?P<below>N)",
)
_BAND_PATTERNS = [re.compile(pattern.replace("N", r"\d{1,3}")) for pattern in _BANDS]
_FEWEST_SINGLE_YEARS = 30


class AgeBand(NamedTuple):
    """Ages in whole years, with both ends included."""

    first: float
    last: float

    def holds(self, other: "AgeBand") -> bool:
        return self != other and self.first <= other.first and other.last <= self.last

    def meets(self, other: "AgeBand") -> bool:
        return self.first <= other.last and other.first <= self.last

    def __str__(self) -> str:
        return f"{self.first:g}" + ("+" if math.isinf(self.last) else f"-{self.last:g}")


def _bare(label: str) -> str:
    return " ".join(_YEARS.sub(" ", plain(label).replace("_", " ")).split())


def read_band(label: str) -> AgeBand | None:
    text = _bare(label)
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _BAND_PATTERNS)), None)
    if match is None:
        return None
    ends = {name: int(number) for name, number in match.groupdict().items()}
    first = ends.get("first", ends.get("below", -1) + 1)
    last = ends.get("last", ends.get("above", math.inf) - 1)
    return AgeBand(first, last if last < 110 else math.inf) if first <= last else None


def age_bands(labels: Iterable[str]) -> dict[str, AgeBand]:
    """The labels of one column that are ages. Each is read in the light of the others."""
    labels = list(labels)
    bands = {label: band for label in labels if (band := read_band(label))}
    years = {label: int(_bare(label)) for label in labels if _bare(label).isdecimal()}
    starts = {band.first for band in bands.values()}
    # A few bare numbers are codes, as is a 99 beside 85+, unless they lead up to a band.
    if len(years) >= _FEWEST_SINGLE_YEARS or starts & {year + 1 for year in years.values()}:
        single = {label: AgeBand(year, year) for label, year in years.items() if year < 120}
        bands |= {
            k: one for k, one in single.items() if not any(b.holds(one) for b in bands.values())
        }
    ends = {band.last for band in bands.values()}
    for label, (first, last) in bands.items():
        if first < last and last in starts and last + 1 not in starts:  # 0-5, 5-10
            bands[label] = AgeBand(first, last - 1)
        elif math.isinf(last) and first - 2 in ends and first - 1 not in ends:  # 75-84, over 85
            bands[label] = AgeBand(first - 1, last)
    return bands


def label_key(label: str) -> str:
    """The same for Female and F, or for 7 and 07."""
    return SEXES.get(plain(label)) or id_key(label)


def means_everyone(label: str) -> bool:
    return (is_total(label) or plain(label) in _EVERYONE) and not means_the_rest(label)


def means_the_rest(label: str) -> bool:
    return bool(words_of(label) & _THE_REST)


def means_unknown(label: str) -> bool:
    return bool(_UNKNOWN.fullmatch(plain(label)))
