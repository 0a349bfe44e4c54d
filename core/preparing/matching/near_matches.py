"""Leftover names that look like a leftover area's, for the user to confirm."""

from dataclasses import dataclass
from difflib import SequenceMatcher

import pandas as pd

from ...base.arrays import Mask
from ...base.notices import Notice, Remedy, warning
from ...base.text import count_noun, join_words
from ...reading.values.aliases import with_aliases
from ...reading.values.ids import id_key
from ...settings.data import Match
from ...study import Areas
from .matched import FITS_SEVERAL, NOT_ON_MAP
from .report import NO_DATA, MatchReport

_MIN_LIKENESS = 0.7
_MAX_PAIRS = 250_000


@dataclass(frozen=True)
class NearMatch:
    match: Match
    data_name: str
    area_name: str


def near_matches(report: MatchReport) -> list[NearMatch]:
    """The likest pairs first, with each name and each area in one pair at most."""
    return _likest(report.unmatched, report.areas, report.status.str.startswith(NO_DATA).to_numpy())


def match_first(
    source: str, unmatched: pd.DataFrame, areas: Areas, lacking: Mask, matches: tuple[Match, ...]
) -> list[Notice]:
    """Areas with no row may have their cases under entries with no area. Zeros would hide that."""
    strays = unmatched[unmatched["reason"].isin((NOT_ON_MAP, FITS_SEVERAL))]
    if strays.empty:
        return []
    text = (
        f"{source} has no row for {count_noun(int(lacking.sum()), 'area')}, left out here, and "
        f"{count_noun(len(strays), 'entry', 'entries')} that fit no one area. Match those first"
    )
    remedy = None
    if near := _likest(unmatched, areas, lacking):
        pairs = join_words((f"{one.data_name} may be {one.area_name}" for one in near), 12)
        text += f": {pairs}"
        remedy = Remedy("Match them", {"data.matches": (*matches, *(one.match for one in near))})
    if len(near) < lacking.sum():
        text += ". If an area then still has no row because it had no cases, give it a 0"
    return [warning(f"{text}.", remedy)]


def _likest(unmatched: pd.DataFrame, all_areas: Areas, is_lacking: Mask) -> list[NearMatch]:
    strays = unmatched[unmatched["reason"] == NOT_ON_MAP].drop_duplicates("id")
    lacking = all_areas.named[is_lacking]
    if len(strays) * len(lacking) > _MAX_PAIRS:
        return []
    areas = [(area, name, _letters(name)) for area, name in lacking.items()]
    # Where the map lists its spellings, a leftover like Korea or Africa is no mere misspelling.
    has_aliases = bool(with_aliases(all_areas.attributes.columns))
    everyone = list(map(_letters, all_areas.names)) if has_aliases else []
    scored = []
    for label, name in zip(strays["id"], strays["name"], strict=True):
        shown = f"{name} ({label})" if name else label
        for letters in filter(None, {_letters(label), _letters(name)}):
            if sum(_likeness(letters, theirs) >= _MIN_LIKENESS for theirs in everyone) > 1:
                continue
            for area, area_name, theirs in areas:
                if (likeness := _likeness(letters, theirs)) >= _MIN_LIKENESS:
                    scored.append((-likeness, label, area, shown, area_name))
    pairs: list[NearMatch] = []
    for _, label, area, shown, area_name in sorted(scored):
        if not any(label == near.match.label or area == near.match.area for near in pairs):
            pairs.append(NearMatch(Match(label=label, area=area), shown, area_name))
    return pairs


def _letters(name: str) -> str:
    """Nothing for a code: codes that are alike are no likelier to be one area."""
    key = id_key(name.partition(",")[0])
    return key if 2 * sum(map(str.isalpha, key)) > len(key) > 2 else ""


def _likeness(first: str, second: str) -> float:
    matcher = SequenceMatcher(None, first, second)
    is_part = min(len(first), len(second)) > 3 and (first in second or second in first)
    if not is_part and matcher.quick_ratio() < _MIN_LIKENESS:
        return 0.0
    return max(matcher.ratio(), _MIN_LIKENESS if is_part else 0.0)
