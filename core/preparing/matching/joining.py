"""Finding which columns of a table and of the areas file name the same areas."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product, starmap

import numpy as np
import pandas as pd

from ...base.arrays import Integers
from ...base.cache import cached_property
from ...base.errors import ChoiceNeeded
from ...reading.tables.table import Levels, Table
from ...reading.values.ids import NO_ID, code_in, id_key, without_check_digit
from ...reading.values.words import plain
from ...settings.data import TableSettings
from ..reshaping.time_columns import is_plainly_time
from .id_columns import IdColumn, are_decimals, id_candidates, labels_of

_NO_ID_KEYS = set(map(id_key, NO_ID))


class NoMatch(ChoiceNeeded):
    """No column of a table fits the areas."""


@dataclass(frozen=True)
class Join:
    id_columns: tuple[str, ...]
    """Empty where the areas are the table's headers."""
    area_columns: tuple[str, ...]
    renamed: tuple[tuple[str, str], ...] = ()
    """Ids of the table, each with the id that a lookup table gives it."""

    def labels(self, table: Table) -> Levels:
        if self.id_columns:
            return labels_of(table, self.id_columns, len(self.area_columns) == 1)
        # R puts an X before a header that starts with a digit.
        headers = [re.sub(r"^[X_](?=\d)", "", column) for column in table.columns]
        return Levels(np.arange(len(headers), dtype=np.int32), headers)


@dataclass(frozen=True, eq=False)
class _Pair:
    own: IdColumn
    area: IdColumn
    is_shortened: bool = False
    """One side has lost a prefix or a suffix."""

    @cached_property
    def shared(self) -> set[str]:
        return self.own.keys & self.area.keys

    @cached_property
    def areas_matched(self) -> int:
        """A name that fits several areas matches none. A code may stand on several shapes."""
        return len(self.shared if self.area.is_code else self.shared - self.area.repeated_keys)

    @property
    def coverage(self) -> float:
        return len(self.shared) / len(self.area.keys)

    @property
    def share(self) -> float:
        return len(self.shared) / len(self.own.keys)

    @property
    def is_complete(self) -> bool:
        """It leaves no area for another reading of the ids to find."""
        return min(self.coverage, self.area.distinct_share) >= 0.99 and not self.by_chance

    @property
    def has_row_labels(self) -> bool:
        return self.own.is_row_labels or self.area.is_row_labels

    @property
    def same_name(self) -> bool:
        return plain(self.own.name) == plain(self.area.name)

    @cached_property
    def by_chance(self) -> bool:
        """Small whole numbers match one another whatever they mean."""
        return 2 * sum(key.isdigit() and len(key) < 4 for key in self.shared) > len(self.shared)

    @cached_property
    def score(self) -> float:
        score = len(self.shared) * self.share**0.25 * self.own.evenness
        score *= (1.5 if self.own.is_named else 1) * (1.1 if self.same_name else 1)
        score *= (1.02 if self.area.is_named else 1) * (1.2 if self.area.is_code else 1)
        # The very same text, leading zeros and all, is better evidence than the same number.
        score *= 1 + 0.3 * len(self.own.texts & self.area.texts) / len(self.shared)
        score *= 0.6 ** (self.own.counts_rows + self.area.counts_rows)
        score *= 0.7 if self.is_shortened else 1
        return score * (0.25 if self.by_chance else 1)

    def is_credible(self, finest: int) -> bool:
        """`finest` is the most distinct values in any of the table's likely id columns."""
        is_thorough = self.coverage >= 0.8 and self.share >= 0.8
        if self.is_shortened and self.by_chance and (self.own.is_serial or self.area.is_serial):
            # 1 to n fits any codes that count up, so both columns must be meant as ids.
            is_meant = self.own.is_named and self.area.is_named
            return is_thorough and is_meant and not self.area.counts_rows
        if self.area.distinct_share < 0.3:
            # Many shapes to one id: islands of a district, or counties where the data have states.
            return is_thorough and len(self.shared) >= 5 and 2 * len(self.own.keys) > finest
        if self.area.counts_rows or self.own.counts_rows:
            if self.own.counts_rows and not self.own.is_named:
                return self.same_name and self.share == self.coverage == 1
            return is_thorough or (self.same_name and max(self.coverage, self.share) >= 0.8)
        if self.same_name and self.own.is_named:
            return True
        if self.by_chance:
            is_marked = self.own.is_named or self.own.is_first
            is_wide = max(self.coverage, self.share) >= 0.8 and self.own.evenness > 0.7
            return is_wide and (is_thorough or (is_marked and self.area.is_named))
        return max(self.coverage, self.share) >= (0.1 if self.own.is_named else 0.3)

    @cached_property
    def area_rows(self) -> Integers:
        """For some of the table's rows, the row of the areas file that each is matched with."""
        keys = pd.Index(self.area.key_list)[self.area.levels.codes]
        rows = np.flatnonzero(~keys.duplicated(keep=False) & (keys != ""))
        found = np.append(rows, -1)[keys[rows].get_indexer(self.own.key_list)]
        return found[self.own.levels.codes[:100_000]]


def find_join(
    table: Table,
    areas: Table,
    area_ids: list[IdColumn],
    choices: TableSettings,
    by_header: bool | None,
) -> Join:
    """`by_header` says whether the areas are the table's headers; None leaves it open."""
    own = [] if by_header else id_candidates(table)
    if choices.id_columns and not by_header:
        columns = table.require(choices.id_columns, "id_columns")
        own = [IdColumn(columns, labels_of(table, columns, len(choices.area_columns) < 2))]
    elif by_header is not False:
        own.append(IdColumn((), Join((), ()).labels(table)))
    own += filter(None, map(_without_names, own[:]))
    if choices.area_columns:
        columns = areas.require(choices.area_columns, "area_columns")
        area_ids = [IdColumn.of(areas, columns)]
    pairs = [_Pair(ours.spelled_as(area), area) for ours, area in product(own, area_ids)]
    if not any(pair.is_complete and not pair.has_row_labels for pair in pairs):
        pairs = [_best_form(pair.own, pair.area) for pair in pairs]
        pairs += _names_with_regions(areas, own, area_ids)
    pairs = [pair for pair in pairs if pair.shared - _NO_ID_KEYS]
    pairs += _without_check_digits(own, area_ids)
    if not choices.id_columns:
        likely = [c for c in own if c.columns and (c.is_named or c.is_first) and not c.counts_rows]
        finest = max((len(c.keys) for c in likely if not _is_time(table, c)), default=0)
        credible = [pair for pair in pairs if pair.is_credible(finest) and not pair.has_row_labels]
        best = max(credible, key=lambda pair: pair.score, default=None)
        if best is None or best.area.distinct_share < 1 or best.by_chance:
            credible += _paired_columns(table, areas, own, area_ids, best)
        if choices.area_columns and not credible:
            # The user has said what the areas are, so words that match need no more proof.
            credible = [pair for pair in pairs if pair.share >= 0.5 and not pair.by_chance]
        pairs = _by_row_labels(pairs, credible, finest) or credible
    if not pairs:
        raise _no_match(table, areas, own, area_ids)
    best, *others = sorted(pairs, key=lambda pair: -pair.score)
    for rival in others[:3]:
        if rival.score >= 0.9 * best.score:
            _check_agreement(table, best, rival)
    best = _fullest(table, best, others)
    return Join(best.own.columns, best.area.columns)


def _by_row_labels(pairs: list[_Pair], credible: list[_Pair], finest: int) -> list[_Pair]:
    """An unnamed index gives the ids only if no column does as well, or says otherwise."""
    labelled = [
        pair
        for pair in pairs
        if pair.own.is_row_labels or (pair.area.is_row_labels and pair.is_credible(finest))
        if not (pair.area.is_row_labels and pair.area.is_serial and "0" in pair.area.keys)
        if not pair.is_shortened
    ]
    if not labelled:
        return []
    best = max(labelled, key=lambda pair: pair.score)
    is_outdone = any(
        _disagree(best, pair) or pair.areas_matched + pair.area.is_named > best.areas_matched
        for pair in credible
    )
    return [] if is_outdone else [best]


def _is_time(table: Table, column: IdColumn) -> bool:
    return is_plainly_time(table, column.columns[0])


def _best_form(own: IdColumn, area: IdColumn) -> _Pair:
    """The two columns as they are, or with one shortened if far more ids then match."""
    direct, most = _Pair(own, area), min(len(own.keys), len(area.keys))
    if len(direct.shared) >= 0.75 * most:
        return direct
    forms = [_Pair(short, area, True) for short in own.shortened]
    forms += [_Pair(own, short, True) for short in area.shortened]
    best = max(forms, key=lambda pair: len(pair.shared), default=direct)
    return best if len(best.shared) >= max(0.6 * most, len(direct.shared) + 0.2 * most) else direct


def _fullest(table: Table, best: _Pair, others: list[_Pair]) -> _Pair:
    """Of pairs that agree, the one that matches most areas. Good ones that do not are asked of."""
    good = [
        pair
        for pair in others
        if pair.own.columns and best.own.columns and not {*pair.own.columns} <= {*best.own.columns}
        if pair.areas_matched >= 0.8 * best.areas_matched and pair.own.evenness > 0.5
    ]
    for rival in sorted(good, key=lambda pair: -pair.areas_matched)[:3]:
        if not _disagree(best, rival):
            best = rival if _is_fuller(rival, best) else best
        elif not rival.by_chance or (rival.own.is_named and not rival.own.is_serial):
            _check_agreement(table, best, rival)
    return best


def _is_fuller(rival: _Pair, best: _Pair) -> bool:
    if rival.areas_matched <= best.areas_matched:
        return False
    if rival.own.is_code or not best.own.is_code:
        return True
    # In a table that goes beyond the map, the further names may be namesakes from elsewhere.
    is_one_to_one = len(rival.own.keys) >= len(best.own.keys)
    return is_one_to_one and (
        rival.share >= 0.95 or best.areas_matched < 0.75 * rival.areas_matched
    )


def _disagree(best: _Pair, rival: _Pair) -> bool:
    first, second = best.area_rows, rival.area_rows
    both = (first >= 0) & (second >= 0)
    return bool(both.any() and (first != second)[both].mean() >= 0.1)


def _without_names(column: IdColumn) -> IdColumn | None:
    """A column of labels like "28079 Madrid", seen as its codes."""
    texts = column.levels.texts
    if 2 * sum(map(bool, map(code_in, texts[:100]))) <= len(texts[:100]):
        return None
    return column.with_texts(list(map(code_in, texts)))


def _without_check_digits(own: list[IdColumn], area_ids: list[IdColumn]) -> list[_Pair]:
    """The pairs of columns that match only once one of them has lost its last digit."""

    def shortened(columns: list[IdColumn]) -> Iterator[tuple[IdColumn, IdColumn]]:
        for column in columns:
            if texts := without_check_digit(column.levels.texts):
                yield column, column.with_texts(texts)

    pairs = [
        _Pair(ours, short)
        for (area, short), ours in product(shortened(area_ids), own)
        if ours.keys.isdisjoint(area.keys)
    ] + [
        _Pair(short, area)
        for (ours, short), area in product(shortened(own), area_ids)
        if ours.keys.isdisjoint(area.keys)
    ]
    return [pair for pair in pairs if max(pair.share, pair.coverage) >= 0.8]


def _names_with_regions(areas: Table, own: list[IdColumn], area_ids: list[IdColumn]) -> list[_Pair]:
    """One column of labels like "Adams County, CO", where the map has the name and the state."""
    worded = [column for column in area_ids if not column.is_code]
    found = []
    for column in own:
        texts = column.levels.texts[:100]
        if len(column.columns) > 1 or 2 * sum(", " in text for text in texts) <= len(texts):
            continue
        endings = {id_key(text.rpartition(",")[2]) for text in column.levels.texts}
        regions = [area for area in worded if 2 * len(endings & area.keys) > len(endings)]
        for name, region in product(worded, regions):
            if len(name.keys) > len(region.keys):
                both = name.columns + region.columns
                found.append(_best_form(column, IdColumn(both, labels_of(areas, both))))
    return [pair for pair in found if pair.share >= 0.5]


def _paired_columns(
    table: Table, areas: Table, own: list[IdColumn], area_ids: list[IdColumn], best: _Pair | None
) -> list[_Pair]:
    """Ids that take two columns: a name that needs its state, or a code in two parts."""
    found = []
    singles = [column for column in own if len(column.columns) == 1]
    if best and best.own.columns and not best.area.is_code:
        for extra in starmap(_Pair, product(singles, area_ids)):
            is_coarser = 1 < len(extra.area.keys) < len(best.area.keys)
            if is_coarser and extra.share >= 0.5 and extra.own.columns != best.own.columns:
                columns = best.own.columns + extra.own.columns
                theirs = best.area.columns + extra.area.columns
                ours = IdColumn(columns, labels_of(table, columns))
                found.append(_best_form(ours, IdColumn(theirs, labels_of(areas, theirs))))
    parts = [c for c in singles if len(c.keys) < 1000 and all(map(str.isdigit, c.keys))]
    for first, second in pairwise(parts[:6]):
        if first.is_named or second.is_named:
            columns = first.columns + second.columns
            code = IdColumn(columns, labels_of(table, columns, as_code=True))
            found += [_Pair(code, area) for area in area_ids if area.distinct_share == 1]
    most = len(best.shared) if best else 0
    better = [pair for pair in found if len(pair.shared) > most]
    return [pair for pair in better if pair.share >= 0.5 and pair.coverage >= 0.5]


def _check_agreement(table: Table, best: _Pair, rival: _Pair) -> None:
    if bool(best.own.columns) != bool(rival.own.columns):
        raise ChoiceNeeded(
            f"Both the rows and the columns of {table.name} are labelled like the areas. "
            "Choose its layout.",
            "layout",
            ("wide", "areas-in-columns"),
        )
    if not _disagree(best, rival):
        return
    if best.own.columns == rival.own.columns:
        raise ChoiceNeeded(
            f"The ids in {table.name} fit both {best.area.name} and {rival.area.name} in the "
            "areas file, and these are different areas. Choose the right one.",
            "area_columns",
            (best.area.name, rival.area.name),
        )
    raise ChoiceNeeded(
        f"In {table.name}, both {best.own.name} and {rival.own.name} fit the areas, and they "
        "name different ones. Choose the id column.",
        "id_columns",
        (best.own.name, rival.own.name),
    )


def _no_match(table: Table, areas: Table, own: list[IdColumn], theirs: list[IdColumn]) -> Exception:
    def described(file: Table, columns: list[IdColumn]) -> str:
        named = [column for column in columns if column.columns]
        if not named:
            return "no column of ids"
        likeliest = max(
            named,
            key=lambda c: (
                not (_is_time(file, c) or are_decimals(c.levels.texts[:50])),
                c.is_named,
                c.is_first,
                len(c.keys),
            ),
        )
        mark = ", " if len(likeliest.columns) == 1 else "; "
        examples = mark.join(filter(None, likeliest.levels.texts[:3]))[:60]
        return f"{' and '.join(likeliest.columns)} ({examples}{mark}…)"

    return NoMatch(
        f"No ids in {table.name} match the areas. It has {described(table, own)}, and {areas.name} "
        f"has {described(areas, theirs)}. Load areas for the same places, or choose the id column. "
        "If the two use different codes, load a lookup table that has both.",
        "id_columns",
        tuple(table.columns[:40]),
    )
