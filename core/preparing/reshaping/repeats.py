"""Several rows for one area and time: combined if the user said how, and else asked about."""

import numpy as np
import pandas as pd

from ...base.arrays import Integers
from ...base.notices import Notice, warning
from ...base.text import count_noun, join_words
from ...reading.values.words import words_of
from ...settings.data import SeriesSettings
from .cells import read_cells
from .column_names import divides_people, is_named_like_rate, population_columns
from .layout import numbers_rows, varies_within
from .repeat_questions import is_like_case_list, may_be_rates, other_places, which_rows
from .rows import Cells, Origin


def one_row_each(cells: Cells, origin: Origin, choices: SeriesSettings) -> tuple[Cells, list[str]]:
    counts, name = np.bincount(cells.keys), origin.table.name
    if counts.max() == 1:
        return cells, []
    if choices.count_rows:
        return cells.summed(), []
    if choices.mean_rows:
        averaged, notices = _averaged(cells, origin)
        return averaged, [*notices, *_united_places(cells, origin)]
    if choices.sum_rows:
        return (_added_people if origin.kind == "population" else _added)(cells, origin)
    first = np.unique(cells.keys, return_index=True)[1]
    if not origin.matched.merges and _are_copies(cells, origin, first):
        extra = count_noun(len(cells.keys) - len(first), "row")
        return cells.at(first), [f"{name}: left out {extra} that repeated another exactly."]
    raise which_rows(cells, origin)


def _are_copies(cells: Cells, origin: Origin, first: Integers) -> bool:
    copies = cells.values[first][np.searchsorted(cells.keys[first], cells.keys)]
    if not np.array_equal(copies, cells.values, equal_nan=True):
        return False
    # Identical rows of one count each may be a list of cases, which would need adding up.
    is_no_list = copies.shape[1] > 4 or bool((copies % 1 > 0).any())
    telling = [c for c in origin.others[:60] if not (is_no_list and numbers_rows(origin.table, c))]
    if any(varies_within(cells.keys, origin.codes(column)) for column in telling):
        return False
    return is_no_list or bool(np.bincount(cells.keys).max() == 2 and np.nanmax(copies) > 1)


def _added(cells: Cells, origin: Origin) -> tuple[Cells, list[str]]:
    added, name = cells.summed(), origin.table.name
    notices = [f"{name}: {len(cells.keys):,} rows were added up to {len(added.keys):,}."]
    if is_like_case_list(cells, origin):
        rows_each = np.bincount(cells.keys)[added.keys]
        notices.append(
            warning(
                f"{name} has from {rows_each.min():,} to {rows_each.max():,} rows in each sum, as "
                "a list of cases would. Their values were added up. If each row is one case, "
                "count the rows instead."
            )
        )
    return added, [*notices, *added_rates(cells, origin), *_united_places(cells, origin)]


def _united_places(cells: Cells, origin: Origin) -> list[Notice]:
    if (column := other_places(cells, origin)) is None:
        return []
    return [
        warning(
            f"{origin.table.name}: rows with one name and a different {column} were combined. If "
            "they are different places, keep only the rows of this map's region."
        )
    ]


def _added_people(cells: Cells, origin: Origin) -> tuple[Cells, list[str]]:
    """Rows by sex or age hold different people. Rows by cause repeat the same ones."""
    name, people = origin.table.name, pd.factorize(cells.values[:, 0], use_na_sentinel=False)[0]
    groups = [
        column
        for column in origin.others[:60]
        if divides_people(column) and varies_within(cells.keys, origin.codes(column))
    ]
    are_equal = not varies_within(cells.keys, people)
    if are_equal and "total" in words_of(origin.variable):
        groups = []
    apart = [*groups, *(origin.matched.join.id_columns if origin.matched.merges else ())]
    rows = pd.DataFrame(dict(enumerate([cells.keys, *map(origin.codes, apart)])))
    is_repeat = rows.assign(people=people).duplicated().to_numpy()
    # Among rows that mostly differ, two equal populations are a coincidence.
    if (rows.duplicated().to_numpy() != is_repeat).any() and is_repeat.mean() < 0.3:
        is_repeat = np.zeros_like(is_repeat)
    distinct = cells.at(~is_repeat)
    added, notices = distinct.summed(), []
    if is_repeat.any():
        notices.append(f"{name}: a population that is repeated on several rows counts once.")
    if len(added.keys) < len(distinct.keys):
        notices.append(f"{name}: the populations of an area's rows were added up.")
    if groups and np.ptp(rows_each := np.bincount(distinct.keys)[added.keys]):
        notices.append(
            warning(
                f"In {name}, an area's population is the sum of {rows_each.min():,} to "
                f"{rows_each.max():,} rows. If rows without cases were left out, so were their "
                "people, and rates come out too high: load the population as a table of its own."
            )
        )
    if are_equal and groups:
        notices.append(
            warning(
                f"In {name}, every {join_words(groups)} has the same population, and these were "
                "added up. If each row repeats the whole area's population, average the "
                "population's rows instead."
            )
        )
    return added, notices


def _averaged(cells: Cells, origin: Origin) -> tuple[Cells, list[str]]:
    """Weighted by the table's population, where it has one for every row."""
    table, weights, how = origin.table, np.ones((len(cells.keys), 1)), "with equal weights"
    populations = [] if origin.is_additive else population_columns(table)
    if len(populations) == 1 and populations[0] not in origin.used:
        people = read_cells(table, (populations[0],), origin.rows, None).values
        is_alone = np.bincount(cells.keys)[cells.keys] == 1
        if ((people > 0) | is_alone).all():
            weights, how = np.where(is_alone, 1, people)[:, None], f"weighted by {populations[0]}"
    sums = Cells(cells.keys, cells.values * weights, cells.withheld).summed()
    totals = Cells(cells.keys, weights, cells.withheld).summed().values
    notice = f"{table.name}: {len(cells.keys):,} rows were averaged to {len(sums.keys):,}, {how}."
    if how == "with equal weights" and not origin.is_additive:
        notice += " A population column in this table would give each row its due weight."
    partial = None if sums.partial is None else sums.partial / totals
    return Cells(sums.keys, sums.values / totals, sums.withheld, None, partial), [notice]


def added_rates(cells: Cells, origin: Origin) -> list[Notice]:
    if not origin.is_additive and is_named_like_rate(origin.variable):
        sign = "is named like a rate"
    elif may_be_rates(cells, origin):
        sign = "has fractions, as rates do"
    else:
        return []
    return [
        warning(
            f"{origin.variable} {sign}, and its rows were added up. Rates add up only over causes "
            "in the same people. Over boroughs, sexes or ages the sum is several times the true "
            "rate: average the rows instead."
        )
    ]
