"""The columns of a table that could hold area ids."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers
from ...base.cache import cached_property
from ...reading import limits
from ...reading.tables.table import Levels, Table
from ...reading.times.label_parts import read_time_label
from ...reading.values.affixes import shorter_forms
from ...reading.values.aliases import alias_column, read_aliases, respelled, with_aliases
from ...reading.values.ids import ROW_LABELS, id_key, without_missing
from ...reading.values.words import plain, words_of

_ID_WORDS = {
    *("id", "ids", "uid", "geoid", "geo", "fips", "fp", "code", "codes", "cod", "codigo", "codice"),
    *("cd", "kod", "key", "nr", "no", "ags", "rs", "nuts", "insee", "ibge", "iso", "zip", "zcta"),
    *("area", "region", "county", "district", "tract", "dep"),
}
_MAX_CANDIDATES = 40
_DECIMAL = re.compile(r"-?\d*[.,]\d*[1-9]\d*(e.*)?")


def is_named_like_id(column: str) -> bool:
    return bool(words_of(column) & _ID_WORDS) or plain(column).endswith(("code", "fips", "nr"))


def are_decimals(cells: list[str]) -> bool:
    return 2 * sum(map(bool, map(_DECIMAL.fullmatch, cells))) > len(cells)


def labels_of(table: Table, columns: tuple[str, ...], as_code: bool = False) -> Levels:
    """The ids in one column or in several: "Adams, CO", or 08 and 001 as the code 08001."""
    joined, *others = (table.levels(column) for column in columns)
    for other in others:
        codes, pairs = pd.factorize(joined.codes.astype(np.int64) * len(other.texts) + other.codes)
        width = max(map(len, other.texts))
        is_code = as_code and any(map(str.isdecimal, other.texts))
        parts = [
            (joined.texts[first], other.texts[second])
            for first, second in zip(*divmod(pairs, len(other.texts)), strict=True)
        ]
        texts = [
            "" if not (a and b) else a + b.zfill(width) if is_code else f"{a}, {b}"
            for a, b in parts
        ]
        joined = Levels(codes.astype(np.int32), texts)
    return joined


class IdColumn:
    """What tells a column of ids from a column of counts that happens to look like one."""

    def __init__(
        self,
        columns: tuple[str, ...],
        levels: Levels,
        is_first: bool = False,
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        self.columns, self.levels, self.aliases = columns, levels, aliases or {}
        self.name = " ".join(columns)
        self.is_named = is_named_like_id(self.name)
        self.is_first = is_first
        self.key_list = [id_key(text) for text in without_missing(levels.texts)]
        self.keys = set(self.key_list) - {""}
        self.texts = set(levels.texts) - {""}

    @classmethod
    def of(cls, table: Table, columns: tuple[str, ...], is_first: bool = False) -> "IdColumn":
        return cls(columns, labels_of(table, columns), is_first, read_aliases(table, columns))

    def with_texts(self, texts: list[str]) -> "IdColumn":
        """The column with another text for each of its distinct ids."""
        return IdColumn(self.columns, Levels(self.levels.codes, texts), self.is_first)

    def spelled_as(self, area: "IdColumn") -> "IdColumn":
        """The column with that column's own ids in place of their aliases."""
        texts = respelled(self.levels.texts, area.aliases)
        return self if texts == self.levels.texts else self.with_texts(texts)

    @cached_property
    def shortened(self) -> list["IdColumn"]:
        """The column without a prefix, suffix or word that its ids share."""
        return list(map(self.with_texts, shorter_forms(self.levels.texts)))

    @cached_property
    def repeated_keys(self) -> set[str]:
        keys = pd.Index(self.key_list)[self.levels.codes]
        return set(keys[keys.duplicated()])

    @cached_property
    def is_serial(self) -> bool:
        """1 to n, which two files may each give to the same areas in an order of their own."""
        size = len(self.keys)
        return any(self.keys == set(map(str, range(first, first + size))) for first in (0, 1))

    @cached_property
    def is_row_labels(self) -> bool:
        """The numbers that a data frame's rows keep when it is filtered or sorted, or else ids."""
        return self.name == ROW_LABELS and all(map(str.isdecimal, self.keys))

    @cached_property
    def evenness(self) -> float:
        """1 where every value has as many rows as every other."""
        rows_each = np.bincount(self.levels.codes)[[bool(key) for key in self.key_list]]
        shares = rows_each / rows_each.sum()
        return float(np.exp(-shares @ np.log(shares)) / len(shares))

    @cached_property
    def distinct_share(self) -> float:
        return len(self.keys) / len(self.levels.codes)

    @cached_property
    def is_code(self) -> bool:
        texts = list(filter(None, self.levels.texts[:300]))
        codes = sum(bool(re.search(r"\d", text)) and " " not in text for text in texts)
        return codes >= 0.9 * len(texts)

    @cached_property
    def counts_rows(self) -> bool:
        size = len(self.levels.codes)
        first = self.key_list[0]
        is_counter = first in ("0", "1") and len(self.keys) == size
        return is_counter and self.levels.texts == [str(int(first) + n) for n in range(size)]


def id_candidates(table: Table) -> list[IdColumn]:
    """The columns that could hold ids: neither decimals nor a wide table's times."""
    names = table.columns
    if len(names) > _MAX_CANDIDATES:
        ends = [*names[:_MAX_CANDIDATES], *names[-15:]]
        named = [name for name in names[:5000] if is_named_like_id(name)][:_MAX_CANDIDATES]
        names = list(dict.fromkeys([*ends, *named]))
    candidates, lists = [], set(map(alias_column, with_aliases(table.columns)))
    for name in names:
        if name in lists or read_time_label(name):
            continue
        if are_decimals(table.sample(name, 50)) and not is_named_like_id(name):
            continue
        if len(table.levels(name).texts) <= 3 * limits.MAX_AREAS:
            candidates.append(IdColumn.of(table, (name,), name == table.columns[0]))
    return [column for column in candidates if column.keys]


def _names_places(column: IdColumn, places: Integers) -> bool:
    """In a long table that repeats each area's point, an id has one value for each point."""
    pairs = pd.DataFrame({"id": column.levels.codes, "place": places})[places >= 0]
    pairs = pairs.drop_duplicates()
    return bool(pairs["id"].is_unique and pairs["place"].nunique() >= 0.9 * len(pairs))


def main_id_column(
    area_ids: list[IdColumn], joined: tuple[str, ...], points: Floats | None
) -> str | None:
    """The column that names the study's areas: a code, even where the data give names."""
    unique = [column for column in area_ids if column.distinct_share == 1]
    if unique and unique[0].is_first and unique[0].aliases:
        return unique[0].name
    if points is not None and not joined:
        places = pd.factorize(points[:, 0] + 1j * points[:, 1])[0]
        if 2 * (places.max() + 1) < (places >= 0).sum():
            unique = [column for column in area_ids if _names_places(column, places)]
    codes = [column for column in unique if column.is_named and not column.counts_rows]
    matched = next((column for column in area_ids if column.columns == joined), None)
    if matched and (matched.is_code or matched.distinct_share < 0.3):
        return matched.name
    if matched and matched.distinct_share == 1:
        return next((column.name for column in codes if column.is_code), matched.name)
    if codes:
        return max(codes, key=lambda column: column.is_code).name
    if joined:
        return joined[0]
    first = max(unique, key=lambda c: (c.is_row_labels, c.is_named, not c.is_code), default=None)
    return None if first is None else first.name
