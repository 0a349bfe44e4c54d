"""Finding which columns of a table and of the areas file name the same areas."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product, starmap

import numpy as np

from ...base.errors import ChoiceNeeded
from ...reading.tables.table import Levels, Table
from ...reading.values.ids import NO_ID, code_in, id_key, without_check_digit
from ...settings.data import TableSettings
from ..reshaping.time_columns import is_plainly_time
from .id_columns import IdColumn, are_decimals, id_candidates, labels_of
from .pairs import Pair, best_form, disagree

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


def find_join(
    table: Table,
    areas: Table,
    area_ids: list[IdColumn],
    choices: TableSettings,
    by_header: bool | None,
) -> Join:
    """`by_header` says whether the areas are the table's headers; None leaves it open."""
    data_ids = [] if by_header else id_candidates(table)
    if choices.id_columns and not by_header:
        columns = table.require(choices.id_columns, "id_columns")
        data_ids = [IdColumn(columns, labels_of(table, columns, len(choices.area_columns) < 2))]
    elif by_header is not False:
        data_ids.append(IdColumn((), Join((), ()).labels(table)))
    data_ids += filter(None, map(_without_names, data_ids[:]))
    if choices.area_columns:
        columns = areas.require(choices.area_columns, "area_columns")
        area_ids = [IdColumn.of(areas, columns)]
    pairs = [Pair(data.spelled_as(area), area) for data, area in product(data_ids, area_ids)]
    if not any(pair.is_complete and not pair.has_row_labels for pair in pairs):
        pairs = [best_form(pair.data, pair.area) for pair in pairs]
        pairs += _names_with_regions(areas, data_ids, area_ids)
    pairs = [pair for pair in pairs if pair.shared - _NO_ID_KEYS]
    pairs += _without_check_digits(data_ids, area_ids)
    if not choices.id_columns:
        likely = [
            c for c in data_ids if c.columns and (c.is_named or c.is_first) and not c.counts_rows
        ]
        finest = max((len(c.keys) for c in likely if not _is_time(table, c)), default=0)
        credible = [pair for pair in pairs if pair.is_credible(finest) and not pair.has_row_labels]
        best = max(credible, key=lambda pair: pair.score, default=None)
        if best is None or best.area.distinct_share < 1 or best.by_chance:
            credible += _paired_columns(table, areas, data_ids, area_ids, best)
        if choices.area_columns and not credible:
            # The user has said what the areas are, so words that match need no more proof.
            credible = [pair for pair in pairs if pair.share >= 0.5 and not pair.by_chance]
        pairs = _by_row_labels(pairs, credible, finest) or credible
    if not pairs:
        raise _no_match(table, areas, data_ids, area_ids)
    best, *others = sorted(pairs, key=lambda pair: -pair.score)
    for rival in others[:3]:
        if rival.score >= 0.9 * best.score:
            _check_agreement(table, best, rival)
    best = _fullest(table, best, others)
    return Join(best.data.columns, best.area.columns)


def _by_row_labels(pairs: list[Pair], credible: list[Pair], finest: int) -> list[Pair]:
    """An unnamed index gives the ids only if no column does as well, or says otherwise."""
    labelled = [
        pair
        for pair in pairs
        if pair.data.is_row_labels or (pair.area.is_row_labels and pair.is_credible(finest))
        if not (pair.area.is_row_labels and pair.area.is_serial and "0" in pair.area.keys)
        if not pair.is_shortened
    ]
    if not labelled:
        return []
    best = max(labelled, key=lambda pair: pair.score)
    is_outdone = any(
        disagree(best, pair) or pair.areas_matched + pair.area.is_named > best.areas_matched
        for pair in credible
    )
    return [] if is_outdone else [best]


def _is_time(table: Table, column: IdColumn) -> bool:
    return is_plainly_time(table, column.columns[0])


def _fullest(table: Table, best: Pair, others: list[Pair]) -> Pair:
    """Of pairs that agree, the one that matches most areas. Good ones that do not are asked of."""
    good = [
        pair
        for pair in others
        if pair.data.columns
        and best.data.columns
        and not {*pair.data.columns} <= {*best.data.columns}
        if pair.areas_matched >= 0.8 * best.areas_matched and pair.data.evenness > 0.5
    ]
    for rival in sorted(good, key=lambda pair: -pair.areas_matched)[:3]:
        if not disagree(best, rival):
            best = rival if _is_fuller(rival, best) else best
        elif not rival.by_chance or (rival.data.is_named and not rival.data.is_serial):
            _check_agreement(table, best, rival)
    return best


def _is_fuller(rival: Pair, best: Pair) -> bool:
    if rival.areas_matched <= best.areas_matched:
        return False
    if rival.data.is_code or not best.data.is_code:
        return True
    # In a table that goes beyond the map, the further names may be namesakes from elsewhere.
    is_one_to_one = len(rival.data.keys) >= len(best.data.keys)
    return is_one_to_one and (
        rival.share >= 0.95 or best.areas_matched < 0.75 * rival.areas_matched
    )


def _without_names(column: IdColumn) -> IdColumn | None:
    """A column of labels like "28079 Madrid", seen as its codes."""
    texts = column.levels.texts
    if 2 * sum(map(bool, map(code_in, texts[:100]))) <= len(texts[:100]):
        return None
    return column.with_texts(list(map(code_in, texts)))


def _without_check_digits(data_ids: list[IdColumn], area_ids: list[IdColumn]) -> list[Pair]:
    """The pairs of columns that match only once one of them has lost its last digit."""

    def shortened(columns: list[IdColumn]) -> Iterator[tuple[IdColumn, IdColumn]]:
        for column in columns:
            if texts := without_check_digit(column.levels.texts):
                yield column, column.with_texts(texts)

    pairs = [
        Pair(data, short)
        for (area, short), data in product(shortened(area_ids), data_ids)
        if data.keys.isdisjoint(area.keys)
    ] + [
        Pair(short, area)
        for (data, short), area in product(shortened(data_ids), area_ids)
        if data.keys.isdisjoint(area.keys)
    ]
    return [pair for pair in pairs if max(pair.share, pair.coverage) >= 0.8]


def _names_with_regions(
    areas: Table, data_ids: list[IdColumn], area_ids: list[IdColumn]
) -> list[Pair]:
    """One column of labels like "Adams County, CO", where the map has the name and the state."""
    worded = [column for column in area_ids if not column.is_code]
    pairs = []
    for column in data_ids:
        texts = column.levels.texts[:100]
        if len(column.columns) > 1 or 2 * sum(", " in text for text in texts) <= len(texts):
            continue
        endings = {id_key(text.rpartition(",")[2]) for text in column.levels.texts}
        regions = [area for area in worded if 2 * len(endings & area.keys) > len(endings)]
        for name, region in product(worded, regions):
            if len(name.keys) > len(region.keys):
                both = name.columns + region.columns
                pairs.append(best_form(column, IdColumn(both, labels_of(areas, both))))
    return [pair for pair in pairs if pair.share >= 0.5]


def _paired_columns(
    table: Table,
    areas: Table,
    data_ids: list[IdColumn],
    area_ids: list[IdColumn],
    best: Pair | None,
) -> list[Pair]:
    """Ids that take two columns: a name that needs its state, or a code in two parts."""
    pairs = []
    singles = [column for column in data_ids if len(column.columns) == 1]
    if best and best.data.columns and not best.area.is_code:
        for extra in starmap(Pair, product(singles, area_ids)):
            is_coarser = 1 < len(extra.area.keys) < len(best.area.keys)
            if is_coarser and extra.share >= 0.5 and extra.data.columns != best.data.columns:
                columns = best.data.columns + extra.data.columns
                theirs = best.area.columns + extra.area.columns
                ours = IdColumn(columns, labels_of(table, columns))
                pairs.append(best_form(ours, IdColumn(theirs, labels_of(areas, theirs))))
    parts = [c for c in singles if len(c.keys) < 1000 and all(map(str.isdigit, c.keys))]
    for first, second in pairwise(parts[:6]):
        if first.is_named or second.is_named:
            columns = first.columns + second.columns
            code = IdColumn(columns, labels_of(table, columns, as_code=True))
            pairs += [Pair(code, area) for area in area_ids if area.distinct_share == 1]
    most = len(best.shared) if best else 0
    better = [pair for pair in pairs if len(pair.shared) > most]
    return [pair for pair in better if pair.share >= 0.5 and pair.coverage >= 0.5]


def _check_agreement(table: Table, best: Pair, rival: Pair) -> None:
    if bool(best.data.columns) != bool(rival.data.columns):
        raise ChoiceNeeded(
            f"Both the rows and the columns of {table.name} are labelled like the areas. "
            "Choose its layout.",
            "layout",
            ("wide", "areas-in-columns"),
        )
    if not disagree(best, rival):
        return
    if best.data.columns == rival.data.columns:
        raise ChoiceNeeded(
            f"The ids in {table.name} fit both {best.area.name} and {rival.area.name} in the "
            "areas file, and these are different areas. Choose the right one.",
            "area_columns",
            (best.area.name, rival.area.name),
        )
    raise ChoiceNeeded(
        f"In {table.name}, both {best.data.name} and {rival.data.name} fit the areas, and they "
        "name different ones. Choose the id column.",
        "id_columns",
        (best.data.name, rival.data.name),
    )


def _no_match(
    table: Table, areas: Table, data_ids: list[IdColumn], area_ids: list[IdColumn]
) -> Exception:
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
        f"No ids in {table.name} match the areas. It has {described(table, data_ids)}, and "
        f"{areas.name} has {described(areas, area_ids)}. Load areas for the same places, or choose "
        "the id column. If the two use different codes, load a lookup table that has both.",
        "id_columns",
        tuple(table.columns[:40]),
    )
