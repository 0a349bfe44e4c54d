"""A table of any layout, reshaped to a row for each area and a column for each time."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers, Mask
from ...base.cache import Cache, cached_property
from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.notices import Topic, about
from ...base.text import join_words
from ...reading import limits
from ...reading.times.times import Times
from ...reading.values.numbers import Numbers
from ...settings.data import Filter, SeriesSettings
from ..counts.set_aside import Ledger, SetAside
from ..counts.strata import Stratum, by_stratum
from ..counts.total_rows import total_rows
from ..matching.matched import Matched, unmatched_rows
from ..transforming.windows import span_label
from . import case_lists
from .cells import missing_notices, read_cells
from .filters import described, filtered_rows
from .layout import Plan, Role, plan_columns_of_areas, plan_rows_of_areas
from .placing import Placing
from .repeats import one_row_each
from .rows import Cells, Kind, Origin
from .stacking import stacked
from .time_columns import is_plainly_time
from .timelines import header_times, row_times


@dataclass(frozen=True, eq=False)
class Series:
    """Values as the file gives them, for the areas that it has."""

    source: str
    areas: Integers
    """Increasing positions in the `AreaIndex`."""
    times: Times | None
    """Increasing. None where there is one value for each area."""
    values: Floats
    withheld: Mask
    absent: Mask
    """Cells for which the file has no row at all."""
    unmatched: pd.DataFrame
    plan: Plan
    settled: dict[str, object]
    notices: tuple[str, ...]
    bounds: Floats | None = None
    """Each cell's least and greatest value, on a last axis, if some cell is like <5."""
    partial: Floats | None = None
    """Where rows were added up and some are missing, the sums of the others."""
    dashed: Mask | None = None
    """The areas that have a dash in some cell, if any has."""
    strata: dict[Stratum, "Series"] = field(default_factory=dict)
    """The parts that `values` is the sum of."""
    set_aside: tuple[SetAside, ...] = ()
    """For an outcome or a population, the rows that are not in `values`."""
    memo: Cache = field(default_factory=Cache, init=False, repr=False)
    """For what is found in the values, which outlasts a change of the outcome's summary."""

    def exact_values(self, span: slice = slice(None)) -> Floats:
        """The values, with NaN where the file gives only a range."""
        values = self.values[:, span]
        if self.bounds is None:
            return values
        return np.where(self.bounds[:, span, 0] == values, values, np.nan)

    def bound(self, end: int | None) -> Floats:
        """Each cell's least (0), greatest (1) or usual value, with missing parts as zero."""
        values = self.values
        if self.partial is not None:
            values = np.where(np.isnan(values), self.partial, values)
        if self.bounds is None or end is None:
            return values
        return np.where(np.isnan(self.bounds[..., end]), values, self.bounds[..., end])

    def scaled(self, factor: float) -> "Series":
        strata = {label: part.scaled(factor) for label, part in self.strata.items()}
        return replace(self, values=factor * self.values, bounds=None, partial=None, strata=strata)

    @cached_property
    def changes_over_time(self) -> bool:
        return bool((np.fmax.reduce(self.values, 1) > np.fmin.reduce(self.values, 1)).any())

    @cached_property
    def hides_zeros(self) -> bool:
        """Counts that are small in places, and yet never 0."""
        sums = self.values
        if self.partial is not None:
            sums = np.where(self.partial > 0, self.bound(None), sums)
        parts = [part.values for part in self.strata.values()] or [sums]
        return self.is_whole and 0 < min(np.fmin.reduce(part, None) for part in parts) <= 5

    @cached_property
    def is_whole(self) -> bool:
        """Whole numbers, with at most a few negative ones, as corrections to counts are."""
        values = self.exact_values()
        return not (values > np.floor(values)).any() and bool((values < 0).mean() < 0.05)


def read_series(
    matched: Matched,
    choices: SeriesSettings,
    role: Role,
    shared: tuple[Filter, ...] = (),
    strata: tuple[str, ...] = (),
    kind: Kind = "values",
) -> Series:
    """`shared` has the filters that the table has in common with the other files."""
    filters = choices.where + shared
    needed = {matched.table.find(wanted.column) or "" for wanted in filters} | {*strata}
    matched = stacked(matched, choices, needed)
    table = matched.table
    chosen, notices = filtered_rows(table, filters), list[str]()
    if filters:
        notices.append(f"{table.name}: kept the rows with {described(filters)}.")
    fixed = {table.find(wanted.column) or "" for wanted in filters if len(wanted.values) == 1}
    taken = fixed | {*matched.join.id_columns, *strata}
    planned, rows, unmatched = _plan(matched, chosen, taken, choices, role)
    plan = planned

    notices += about(Topic.MATCHING, matched.notices())
    times, moments = None, np.zeros(len(table), np.intp)
    if plan.time_columns:
        times, rows, moments = row_times(table, rows, matched.areas, plan, choices, notices)
    elif plan.layout == "wide":
        times, plan = header_times(table, plan, choices, notices)
    if choices.count_rows:
        times, moments = case_lists.calendar(table.name, times, moments)
        numbers = Numbers(np.ones(rows.sum()), np.zeros(rows.sum(), bool))
        notices += case_lists.notices(
            table.name, matched.areas[rows], len(matched.area_index.areas)
        )
    else:
        limit = choices.suppressed_below
        corrected = times is not None and role == "outcome" and kind == "values"
        numbers = read_cells(
            table, plan.value_columns, rows, choices.decimal, limit, corrected, kind == "population"
        )
    notices += [*plan.notices, *(() if times is None else times.notices), *numbers.notices]
    notices += about(Topic.MISSING, missing_notices(table.name, numbers))

    grid = Placing.of(matched, plan, rows, times, choices.count_rows)
    used = taken | {*plan.time_columns, *plan.value_columns}
    variable = plan.variable or table.name
    origin = Origin(matched, rows, used, variable, kind, grid.key_in_words)
    cells = _cells(grid.keys(moments[rows]), numbers)
    ledger = Ledger(
        matched, choices.model_copy(update={"decimal": numbers.decimal}), plan, times, rows, moments
    )
    is_total, remarks = total_rows(cells, origin, choices, strata)
    notices += remarks
    if is_total.any():
        rows = rows.copy()
        rows[rows] = ~is_total
        cells, origin = cells.at(~is_total), replace(origin, rows=rows)
    parts: dict[Stratum, Cells] = {}
    before = cells
    if strata:
        cells, parts, remarks = by_stratum(cells, origin, choices, strata)
        limits.check_cells(table.name, len(grid.areas) * len(parts), grid.length)
    else:
        cells, remarks = one_row_each(cells, origin, choices)
    settled: dict[str, object] = {
        "layout": plan.layout,
        "value_column": plan.variable,
        "time_columns": plan.time_columns,
        "time_format": None if times is None else times.format,
        "decimal": numbers.decimal,
    }

    dashed = None if numbers.dashes is None else grid.areas_with(numbers.dashes)

    def series_of(given: Cells) -> Series:
        return Series(
            table.name,
            grid.areas,
            times,
            grid.placed(given.keys, given.values, 0.0 if choices.count_rows else np.nan),
            grid.placed(given.keys, given.withheld, False),
            grid.placed(given.keys, np.zeros(given.values.shape, bool), not choices.count_rows),
            unmatched,
            plan,
            settled,
            (*notices, *remarks),
            None if given.bounds is None else grid.placed(given.keys, given.bounds, np.nan),
            None if given.partial is None else grid.placed(given.keys, given.partial, 0.0),
            dashed,
        )

    strata_series = {label: series_of(part) for label, part in parts.items()}
    series = series_of(cells)
    if role == "outcome" and kind != "expected":
        ledger.add_unused(
            table.require(tuple(f.column for f in filters), "where"), chosen, rows, planned
        )
        if len(before.keys) > len(cells.keys) and not (choices.sum_rows or choices.count_rows):
            added, made = (
                np.nan_to_num(one.bound(0)) for one in (series_of(before.summed()), series)
            )
            ledger.add_repeats(grid.areas, added - made)
    return _without_empty_end(replace(series, strata=strata_series, set_aside=tuple(ledger.parts)))


def _cells(keys: Integers, numbers: Numbers) -> Cells:
    """The numbers come one column after another."""

    def by_row(flat: np.ndarray) -> np.ndarray:
        return flat.reshape(-1, len(keys), *flat.shape[1:]).swapaxes(0, 1)

    bounds = None if numbers.bounds is None else by_row(numbers.bounds)
    return Cells(keys, by_row(numbers.values), by_row(numbers.withheld), bounds)


def _plan(
    matched: Matched, rows: Mask, taken: set[str], choices: SeriesSettings, role: Role
) -> tuple[Plan, Mask, pd.DataFrame]:
    """The table's plan, the chosen rows that belong to areas, and the ids that have none."""
    table, has_area = matched.table, matched.areas >= 0
    if not matched.join.id_columns:
        if choices.count_rows:
            raise ChoiceNeeded(
                f"{table.name} has a column for each area, so its rows are not cases. Do not "
                "count them.",
                "count_rows",
            )
        headers = pd.Index(table.columns)
        plan = plan_columns_of_areas(table, list(headers[has_area]), choices)
        spare = ~headers.isin(taken | {*plan.time_columns, *plan.value_columns})
        return plan, rows, unmatched_rows(matched, spare)
    kept = rows & has_area
    if not kept.any():
        raise ChoiceNeeded(
            f"No chosen row of {table.name} matches one area. Change the filter or the id column.",
            "id_columns" if rows.all() else "where",
        )
    _check_ids_repeat(matched, rows)
    if choices.count_rows:
        plan = case_lists.plan(table, kept, matched.areas[kept], taken, choices, role)
    else:
        plan = plan_rows_of_areas(table, kept, matched.areas[kept], taken, choices, role)
    return plan, kept, unmatched_rows(matched, rows & ~has_area)


def _check_ids_repeat(matched: Matched, rows: Mask) -> None:
    """A pivot table names each area on its first row only, which would pass for all its data."""
    table, labels = matched.table, matched.labels
    if "" not in labels.texts:
        return
    blank = labels.codes[rows] == labels.texts.index("")
    if blank[0] or blank.mean() < 0.5 or blank[1:][~blank[:-1]].mean() < 0.9:
        return
    if any(is_plainly_time(table, column) for column in table.columns[:20]):
        raise CurveMapError(
            f"{table.name} gives {join_words(matched.join.id_columns)} only on the first of each "
            "area's rows, and rows with no id cannot be placed. Repeat the id on every row."
        )


def _without_empty_end(series: Series) -> Series:
    """Publishers leave room for times still to come. These are no gaps to be filled."""
    if series.times is None or not np.isnan(series.values[:, -1]).all():
        return series
    has_values = np.asarray(~np.isnan(series.values).all(axis=0))
    if series.partial is not None:
        has_values |= series.partial.any(axis=0)
    if has_values[-1] or not has_values.any():
        return series
    stop = int(np.flatnonzero(has_values)[-1]) + 1
    empty = span_label(series.times.at(slice(stop, None)))
    notice = f"{series.source}: left out {empty}, where no area has a value."
    return replace(_until(series, stop), notices=(*series.notices, notice))


def _until(series: Series, stop: int) -> Series:
    return replace(
        series,
        times=series.times and series.times.at(slice(stop)),
        values=series.values[:, :stop],
        withheld=series.withheld[:, :stop],
        absent=series.absent[:, :stop],
        bounds=None if series.bounds is None else series.bounds[:, :stop],
        partial=None if series.partial is None else series.partial[:, :stop],
        strata={label: _until(part, stop) for label, part in series.strata.items()},
    )
