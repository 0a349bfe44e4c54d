"""A table's rows tied to the study's areas, and those that could not be."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ...base.arrays import Integers, Mask
from ...base.cache import cached_property
from ...base.notices import Remedy, warning
from ...base.text import count_noun, join_words
from ...reading.tables.table import Levels, Table
from ...reading.values.aliases import read_aliases, respelled, with_aliases
from ...reading.values.ids import ROW_LABELS, code_in, id_key, match_ids
from ...reading.values.words import is_total, words_of
from ...settings.data import Match
from ...study import Areas
from ..reshaping.layout import varies_within
from .id_columns import labels_of
from .joining import Join
from .respellings import respellings

NOT_ON_MAP = "Not among the areas"
FITS_SEVERAL = "Fits several areas"
_NAME_WORDS = {"name", "nom", "nombre", "nome", "county", "district", "region", "combined"}


@dataclass(frozen=True, eq=False)
class AreaIndex:
    """Every area of the areas file, with the rows that it was made from."""

    areas: Areas
    table: Table
    id_column: str
    notices: tuple[str, ...]
    key: str
    """Changes with the areas file and its settings."""

    @cached_property
    def row_areas(self) -> Integers:
        levels = self.table.levels(self.id_column)
        return match_ids(self.areas.ids.tolist(), levels.texts)[levels.codes]

    def locate(self, columns: tuple[str, ...], labels: list[str]) -> Integers:
        """The area that each label names in these columns of the areas file, or -1."""
        labels = respelled(labels, read_aliases(self.table, columns))
        if columns == (self.id_column,):
            return match_ids(self.areas.ids.tolist(), labels)
        levels = labels_of(self.table, columns)
        known = pd.DataFrame({"code": levels.codes, "area": self.row_areas}).drop_duplicates()
        known = known[known["area"] >= 0]
        places = match_ids([levels.texts[code] for code in known["code"]], labels)
        return np.where(places >= 0, known["area"].to_numpy()[places], -1)


class Matched:
    """A table, and the area that each row names; or each header, where areas are columns."""

    def __init__(
        self, table: Table, join: Join, area_index: AreaIndex, matches: tuple[Match, ...] = ()
    ) -> None:
        self.table, self.join, self.area_index = table, join, area_index
        self.labels = join.labels(table)
        self.matches, texts, renamed = matches, self.labels.texts, dict(join.renamed)
        locate = partial(area_index.locate, join.area_columns)
        areas = locate([renamed.get(text, text) for text in texts])
        self.confirmed: dict[str, str] = {}
        """The ids that had no area until the user named one, with that area's name."""
        places = match_ids(area_index.areas.ids, [m.area for m in matches]) if matches else ()
        for match, place in zip(matches, places, strict=True):
            if place >= 0 and match.label in texts and areas[texts.index(match.label)] < 0:
                areas[texts.index(match.label)] = place
                self.confirmed[match.label] = area_index.areas.names[place]
        self._respelt, self._maybe_respelt = (
            respellings(table, self.labels, areas, locate) if join.id_columns else ({}, {})
        )
        areas[list(self._respelt)] = list(self._respelt.values())
        self.areas = areas[self.labels.codes]

    @cached_property
    def merges(self) -> bool:
        """Whether the lookup, a confirmed match or an alias gives one area to several ids."""
        if not (self.join.renamed or self.confirmed or self._aliases):
            return False
        placed = self.areas >= 0
        return varies_within(self.areas[placed], self.labels.codes[placed])

    @cached_property
    def _aliases(self) -> dict[str, str]:
        return read_aliases(self.area_index.table, self.join.area_columns)

    def notices(self) -> list[str]:
        doubts = self._row_numbers() or self._contradicting_names() or self._other_numbering()
        return [*self._loose_match(), *self._given_matches(), *self._respellings(), *doubts]

    def _respellings(self) -> list[str]:
        name, texts, areas = self.table.name, self.labels.texts, self.area_index.areas

        def in_words(pairs: dict[int, int]) -> str:
            return join_words((f"{texts[one]} for {areas.names[pairs[one]]}" for one in pairs), 3)

        notices: list[str] = []
        if self._respelt:
            notices.append(
                f"{name} has a second spelling of {count_noun(len(self._respelt), 'area')} at some "
                f"times, and both are used: {in_words(self._respelt)}."
            )
        if pairs := self._maybe_respelt:
            matches = [Match(label=texts[one], area=areas.ids[pairs[one]]) for one in pairs]
            notices.append(
                warning(
                    f"{name} may have {in_words(pairs)}: the first has rows at just the times when "
                    "the second has none. Those rows are left out until you match them.",
                    Remedy("Match them", {"data.matches": (*self.matches, *matches)}),
                )
            )
        return notices

    def _row_numbers(self) -> list[str]:
        """Row numbers start near 0, or run almost without a gap."""
        if self.join.id_columns != (ROW_LABELS,) or not all(map(str.isdecimal, self.labels.texts)):
            return []
        numbers = np.array(self.labels.texts, float)
        if self.join.area_columns == (ROW_LABELS,):
            are_rows = numbers.min() < len(numbers) or np.ptp(numbers) < 1.5 * len(numbers)
        else:
            are_rows = (self.areas[numbers[self.labels.codes] == 0] < 0).any()
        text = (
            f"{self.table.name} is matched by the numbers in its unnamed index. If they are row "
            "numbers, left over from filtering or sorting, the areas may have one another's "
            "values. Index it by area id, and give the index a name."
        )
        return [warning(text)] if are_rows else []

    def _contradicting_names(self) -> list[str]:
        """Where the map knows its areas' spellings, a name shows up a wrong code."""
        if not self.join.id_columns or "name" not in with_aliases(self.area_index.table.columns):
            return []
        if (column := name_column(self.table, self.join.id_columns)) is None:
            return []
        levels = self.table.levels(column)
        named = self.area_index.locate(("name",), levels.texts)[levels.codes]
        rows = np.flatnonzero((named >= 0) & (self.areas >= 0) & (named != self.areas))
        # A column that mostly differs names something else, such as a country of birth.
        if not 0 < 2 * len(rows) < (named >= 0).sum():
            return []
        wrong = dict.fromkeys(
            f"{levels.texts[levels.codes[row]]} has the id of "
            f"{self.area_index.areas.names[self.areas[row]]}"
            for row in rows
        )
        return [
            warning(
                f"In {self.table.name}, {join_words(wrong)}. The ids were followed. Correct them, "
                f"or choose {column} as the id column."
            )
        ]

    def _other_numbering(self) -> list[str]:
        """Two files may each number the same areas in their own order; the names give it away."""
        if not self.join.id_columns or max(map(len, self.labels.texts)) > 3:
            return []
        column = name_column(self.table, self.join.id_columns)
        if column is None or len(self.area_index.areas) > 1000:
            return []
        levels, ours = self.table.levels(column), list(map(id_key, self.area_index.areas.names))
        pairs = dict(zip(self.areas[:5000], levels.codes[:5000], strict=True))
        names = {area: levels.texts[code] for area, code in pairs.items() if area >= 0}
        keys = {area: id_key(name) for area, name in names.items()}
        wrong = [
            area
            for area, key in keys.items()
            if ours[area] not in key and any(len(other) > 3 and other in key for other in ours)
        ]
        if 2 * len(wrong) <= len(names):
            return []
        return [
            warning(
                f"{self.table.name} seems to number the areas in another order than the map: its "
                f"{names[wrong[0]]} is matched with {self.area_index.areas.names[wrong[0]]}. Give "
                "both files the same ids or names."
            )
        ]

    def _loose_match(self) -> list[str]:
        """Says so where ids match only but for a check digit, a prefix or a suffix."""
        rows = np.flatnonzero((self.areas >= 0) & ~np.isin(self.labels.codes, list(self._respelt)))
        if self.join.renamed or not len(rows):
            return []
        theirs = labels_of(self.area_index.table, self.join.area_columns)
        for row in rows[:: len(rows) // 20 + 1]:
            label = self.labels.texts[self.labels.codes[row]]
            area = theirs.texts[
                theirs.codes[np.argmax(self.area_index.row_areas == self.areas[row])]
            ]
            spellings = (label, code_in(label), *respelled([label], self._aliases))
            if label not in self.confirmed and id_key(area) not in map(id_key, spellings):
                extra_digits = abs(len(id_key(label)) - len(id_key(area)))
                is_digit = (label + area).isdecimal() and extra_digits == 1
                ignored = "a check digit" if is_digit else "a prefix or suffix that the ids share"
                return [f"{self.table.name}: {label} is matched with {area}, ignoring {ignored}."]
        return []

    def _given_matches(self) -> list[str]:
        notices = []
        if renamed := self.join.renamed:
            notices.append(
                f"{self.table.name}: the lookup table gives {count_noun(len(renamed), 'id')} "
                f"another, such as {renamed[0][1]} for {renamed[0][0]}."
            )
        if self.confirmed:
            pairs = join_words((f"{label} is {area}" for label, area in self.confirmed.items()), 12)
            notices.append(f"{self.table.name}: as you confirmed, {pairs}.")
        return notices

    def picks_rows(self, name: str) -> bool:
        """True for a column like sex or cause; false for one like state, which describes areas."""
        if (column := self.table.find(name)) is None:
            return False
        levels, rows = self.table.levels(column), self.areas >= 0
        if not self.join.id_columns or len(levels.texts) == 1:
            return True
        return varies_within(self.areas[rows], levels.codes[rows])


def unmatched_rows(matched: Matched, rows: Mask) -> pd.DataFrame:
    """Id, name and reason for each id in these rows. Rows with no id go by their name."""
    table, labels, join = matched.table, matched.labels, matched.join
    columns = ["id", "name", "reason"]
    if not rows.any():
        return pd.DataFrame(columns=columns, dtype=str)
    column = name_column(table, join.id_columns) if join.id_columns else None
    names = table.levels(column) if column else Levels(0 * labels.codes, [""])
    pairs = pd.DataFrame({"id": labels.codes[rows], "name": names.codes[rows]}).drop_duplicates()
    texts = [(labels.texts[label], names.texts[name]) for label, name in pairs.to_numpy()]
    theirs = labels_of(matched.area_index.table, join.area_columns)
    on_map = set(map(id_key, theirs.at(matched.area_index.row_areas >= 0).texts))
    unplaced = set(map(id_key, theirs.at(matched.area_index.row_areas < 0).texts))

    def reason(label: str, name: str) -> str:
        if is_total(label) or (not label and is_total(name)):
            return "A total"
        if not (key := id_key(label)):
            return "No id"
        if key in on_map:
            return FITS_SEVERAL
        return "Has no shape or location" if key in unplaced else NOT_ON_MAP

    return pd.DataFrame([(*pair, reason(*pair)) for pair in texts], columns=columns)


def name_column(table: Table, id_columns: tuple[str, ...]) -> str | None:
    def is_text(column: str) -> bool:
        cells = table.sample(column, 20)
        return 2 * sum(any(map(str.isalpha, cell)) for cell in cells) > len(cells)

    texts = [
        c
        for c in [*table.columns[:15], *table.columns[15:][-5:]]
        if c not in id_columns and is_text(c)
    ]
    ids = len(table.levels(id_columns[0]).texts)
    enough = [column for column in texts if 3 * len(table.levels(column).texts) > ids]
    enough.sort(key=lambda column: not words_of(column) & _NAME_WORDS)

    def goes_with_ids(column: str) -> bool:
        """False for weeks or causes, which every id runs through."""
        areas, names = labels_of(table, id_columns), table.levels(column)
        pairs = pd.unique(areas.codes.astype(np.int64) * len(names.texts) + names.codes)
        return len(pairs) <= 2 * (len(areas.texts) + len(names.texts))

    return next(filter(goes_with_ids, enough), None)
