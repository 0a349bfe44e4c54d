"""Ids without what they all share: XY-BA as BA, GM0003 as 0003, Autauga County as Autauga."""

import re
from collections import Counter

_SHARED = 0.9
_MIN_IDS = 5
_SAMPLE = 200
_PREFIXES = (re.compile(r"^[^\W_]+[-_.:/ ]+(?=\w)"), re.compile(r"^[^\W\d_]+(?=\d)"))
_SUFFIXES = (
    re.compile(r"(?<=\w)[-_.:/, ]+[^\W_]+$"),
    re.compile(r"(?<=\w) ?\([^()]+\)$"),
    re.compile(r"(?<=\d)[^\W\d_]+$"),
    re.compile(r"(?<=\d{4})000$"),
)
_KINDS_AFTER = (
    "city and borough|census area|planning region|county|parish|borough|municipality|municipio"
    "|city|district|province|region|prefecture|governorate|department|state|oblast|division"
    "|län|kommun|kommune|fylke|megye|kraj"
)
_KINDS_BEFORE = (
    "city of|county of|district of|province of|region of|municipality of|landkreis|stadtkreis"
    "|kreisfreie stadt|kreis|lk|sk|bezirk|kanton|gemeente|provincie|provincia d[ei]|provincia"
    "|departamento de|município de|municipio de|région|region|powiat|okres|kabupaten|kota"
)
_KIND_OF_AREA = re.compile(
    rf"^(?:{_KINDS_BEFORE})\.? (?=\w)|(?<=\S) (?:{_KINDS_AFTER})(?=,|$)|(?<=\w\w)[県府都省市]$",
    re.IGNORECASE,
)


def shorter_forms(ids: list[str]) -> list[list[str]]:
    """The same ids, each time without another part that most of them have."""
    sample = list(dict.fromkeys(filter(None, ids[:: len(ids) // _SAMPLE + 1])))
    if len(sample) < _MIN_IDS:
        return []
    forms = []
    prefix, suffix = _shared(sample, _PREFIXES), _shared(sample, _SUFFIXES)
    for start, end in dict.fromkeys([(prefix, ""), ("", suffix), (prefix, suffix)]):
        if start or end:
            affixes = re.compile(f"^{re.escape(start)}|{re.escape(end)}$", re.IGNORECASE)
            forms.append([affixes.sub("", text) for text in ids])
    if 4 * sum(map(bool, map(_KIND_OF_AREA.search, sample))) >= len(sample):
        forms += [list(map(without_kind, form)) for form in [ids, *forms]]
    return forms


def without_kind(name: str) -> str:
    """Alton, for Alton Province or Landkreis Alton."""
    return _KIND_OF_AREA.sub("", name)


def _shared(ids: list[str], patterns: tuple[re.Pattern[str], ...]) -> str:
    for pattern in patterns:
        parts = Counter(affix[0] for text in ids if (affix := pattern.search(text)))
        for part, count in parts.most_common(1):
            if count >= _SHARED * len(ids):
                return part
    return ""
