"""Ids that change midway through a table, as when a bulletin drops the word Province."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ...base.arrays import Integers, Mask
from ...reading import limits
from ...reading.tables.table import Levels, Table
from ...reading.values.affixes import without_kind
from ..reshaping.time_columns import is_plainly_time
from .id_columns import labels_of

_MOST_TIMES = 0.8
_MANY_AREAS = 5
_FEWEST_TIMES = 3


def respellings(
    table: Table, labels: Levels, areas: Integers, locate: Callable[[list[str]], Integers]
) -> tuple[dict[int, int], dict[int, int]]:
    """For labels with no area, by position: the areas that they are, and those that they may be.

    Two spellings of one area never share a time, as Baltimore and Baltimore city would.
    """
    strays = [int(label) for label in np.flatnonzero(areas < 0) if labels.texts[label]]
    if not strays or (has_row := _times_with_rows(table, labels)) is None:
        return {}, {}
    taken: dict[int, Mask] = {}
    for label in np.flatnonzero(areas >= 0).tolist():
        taken[int(areas[label])] = has_row[label] | taken.get(int(areas[label]), False)

    # Among the leftovers alone, a prefix or suffix shows that the whole column does not share.
    texts = [labels.texts[label] for label in strays]
    alike = locate(texts)
    alike = np.where(alike < 0, locate(list(map(without_kind, texts))), alike)
    pairs = {s: area for s, area in zip(strays, alike.tolist(), strict=True) if area in taken}
    apart = {s: area for s, area in pairs.items() if not (has_row[s] & taken[area]).any()}
    # In a sparse table, one pair may well keep apart by chance.
    is_wholesale = len(apart) >= max(_MANY_AREAS, 0.9 * len(pairs))
    certain = {
        label: area
        for label, area in apart.items()
        if is_wholesale or (has_row[label] | taken[area]).mean() >= _MOST_TIMES
    }

    by_gap = defaultdict(list)
    for area, times in taken.items():
        by_gap[(~times).tobytes()].append(area)
    possible = {}
    for label in strays:
        fitting = by_gap[has_row[label].tobytes()]
        if label not in pairs and len(fitting) == 1 and has_row[label].sum() >= _FEWEST_TIMES:
            possible[label] = fitting[0]
    return certain, possible


def _times_with_rows(table: Table, labels: Levels) -> Mask | None:
    """Labels by times. None for a table that has no row for each time."""
    if len(table) <= len(labels.texts):
        return None
    columns = tuple(column for column in table.columns[:20] if is_plainly_time(table, column))
    if not columns:
        return None
    times = labels_of(table, columns)
    if len(labels.texts) * len(times.texts) > limits.MAX_CELLS:
        return None
    has_row = np.zeros((len(labels.texts), len(times.texts)), bool)
    has_row[labels.codes, times.codes] = True
    return has_row
