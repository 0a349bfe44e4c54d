"""Leftover names that look like a leftover area's, for the user to confirm."""

from dataclasses import dataclass
from difflib import SequenceMatcher

from ...reading.values.aliases import with_aliases
from ...reading.values.ids import id_key
from ...settings.data import Match
from .matched import NOT_ON_MAP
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
    strays = report.unmatched[report.unmatched["reason"] == NOT_ON_MAP].drop_duplicates("id")
    lacking = report.areas.named[report.status.str.startswith(NO_DATA)]
    if len(strays) * len(lacking) > _MAX_PAIRS:
        return []
    areas = [(area, name, _letters(name)) for area, name in lacking.items()]
    # Where the map lists its spellings, a leftover like Korea or Africa is no mere misspelling.
    has_aliases = bool(with_aliases(report.areas.attributes.columns))
    everyone = list(map(_letters, report.areas.names)) if has_aliases else []
    scored = []
    for label, name in zip(strays["id"], strays["name"], strict=True):
        shown = f"{name} ({label})" if name else label
        for own in filter(None, {_letters(label), _letters(name)}):
            if sum(_likeness(own, theirs) >= _MIN_LIKENESS for theirs in everyone) > 1:
                continue
            for area, area_name, theirs in areas:
                if (likeness := _likeness(own, theirs)) >= _MIN_LIKENESS:
                    scored.append((-likeness, label, area, shown, area_name))
    found: list[NearMatch] = []
    for _, label, area, shown, area_name in sorted(scored):
        if not any(label == near.match.label or area == near.match.area for near in found):
            found.append(NearMatch(Match(label=label, area=area), shown, area_name))
    return found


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
