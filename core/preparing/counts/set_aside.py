"""The rows of a table that went into no series, kept by reason for the accounting."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers, Mask
from ...base.errors import CurveMapError
from ...reading.times.time_labels import read_times
from ...reading.times.times import Times
from ...reading.values.numbers import Numbers
from ...settings.data import SeriesSettings
from ..matching.id_columns import labels_of
from ..matching.matched import Matched, name_column
from ..reshaping.cells import read_cells
from ..reshaping.filters import strata
from ..reshaping.layout import Plan
from ..reshaping.time_columns import row_time_labels

FILTERED = "Filtered out"
TOTALS = "In rows that are totals"
REPEATED = "In rows that repeat others or were averaged"
UNDATED = "With no usable time"
UNMATCHED = "In rows that match no area"
_MAX_ENTRIES = 4000


@dataclass(frozen=True, eq=False)
class SetAside:
    reason: str
    names: list[str]
    clock: Floats
    """Increasing times, among which are all of the series' own."""
    values: Floats
    """Names by times: the rows' sum, with ranges at their least. NaN where there is no row."""
    undated: Floats
    hidden: float = 0
    """What the middles of the ranges would add to all these values."""


@dataclass(eq=False)
class Ledger:
    """Takes the rows that `read_series` does not use. `rows` are those that have a time."""

    matched: Matched
    choices: SeriesSettings
    plan: Plan
    times: Times | None
    rows: Mask
    moments: Integers
    parts: list[SetAside] = field(default_factory=list)

    def add_unused(self, filters: tuple[str, ...], chosen: Mask, used: Mask, planned: Plan) -> None:
        """`chosen` rows passed these filters. `planned` still has the columns with no time."""
        matched, plan, table = self.matched, self.plan, self.matched.table
        self._add(FILTERED, ~chosen, filters)
        if not (ids := matched.join.id_columns):
            self._add(UNDATED, chosen & ~self.rows, plan.time_columns)
            spare = pd.Index(table.columns)[matched.areas < 0].difference(
                [*filters, *plan.time_columns]
            )
            for column in spare[:_MAX_ENTRIES]:
                self._add(UNMATCHED, used, (), (column,))
            return
        names = {name_column(table, ids)} - {*plan.time_columns, *plan.value_columns}
        named = (*ids, *filter(None, names))
        has_area, totals = matched.areas >= 0, self.rows & ~used
        if totals.any():
            # An unmatched area has such totals too.
            others = [c for c in table.columns if c not in {*named, *plan.time_columns}]
            cells = matched.areas[self.rows] * (self.moments.max() + 1) + self.moments[self.rows]
            for column in strata(
                table, self.rows, cells, [c for c in others if c not in plan.value_columns]
            ):
                codes = table.levels(column).codes
                totals |= (
                    chosen & ~has_area & np.isin(codes, np.setdiff1d(codes[totals], codes[used]))
                )
        self._add(TOTALS, totals, named)
        self._add(UNMATCHED, chosen & ~has_area & ~totals, named)
        self._add(UNDATED, chosen & has_area & ~self.rows, plan.time_columns)
        for column in sorted({*planned.value_columns} - {*plan.value_columns}):
            self._add(UNDATED, used, (), (column,))

    def add_repeats(self, areas: Integers, surplus: Floats) -> None:
        """`surplus` is what these areas' rows add up to beyond the values made from them."""
        some = (np.abs(surplus) > 1e-9).any(axis=1)
        names = self.matched.area_index.areas.labels(areas[some])
        self.parts.append(
            SetAside(REPEATED, names, self._clock, surplus[some], np.zeros(some.sum()))
        )

    @property
    def _clock(self) -> Floats:
        return np.zeros(1) if self.times is None else self.times.values

    def _add(
        self, reason: str, rows: Mask, keys: tuple[str, ...], columns: tuple[str, ...] = ()
    ) -> None:
        """Rows are grouped by their `keys`, and else go by the name of their one column."""
        numbers = self._numbers(rows, columns or self.plan.value_columns) if rows.any() else None
        if numbers is None:
            return
        least = numbers.values if numbers.bounds is None else numbers.bounds[:, 0]
        values, hidden = least.reshape(-1, rows.sum()), float(np.nansum(numbers.values - least))
        codes, names = self._groups(rows, keys) if keys else (np.zeros(rows.sum(), int), [*columns])
        when = np.array([[np.nan]]) if reason == UNDATED else self._times(rows)
        clock = np.union1d(self._clock, when[~np.isnan(when)])
        # NaN sorts last, so the undated cells fall in one more column.
        width = len(clock) + 1
        places = np.broadcast_to(codes * width + np.searchsorted(clock, when), values.shape)
        known = ~np.isnan(values)
        sums, cells = (
            np.bincount(places[known], weights, len(names) * width).reshape(-1, width)
            for weights in (values[known], None)
        )
        dated = np.where(cells > 0, sums, np.nan)[:, :-1]
        self.parts.append(SetAside(reason, names, clock, dated, sums[:, -1].astype(float), hidden))

    def _numbers(self, rows: Mask, columns: tuple[str, ...]) -> Numbers | None:
        """None where these cells hold no numbers."""
        choices, is_timed = self.choices, self.times is not None
        if choices.count_rows:
            return Numbers(np.ones(rows.sum()), np.zeros(rows.sum(), bool))
        with suppress(CurveMapError):
            table, limit = self.matched.table, choices.suppressed_below
            return read_cells(table, columns, rows, choices.decimal, limit, is_timed)
        return None

    def _groups(self, rows: Mask, keys: tuple[str, ...]) -> tuple[Integers, list[str]]:
        levels = [self.matched.table.levels(column) for column in keys]
        codes, groups = pd.MultiIndex.from_arrays([one.codes[rows] for one in levels]).factorize()
        names = [
            " ".join(
                filter(None, (one.texts[code] for one, code in zip(levels, group, strict=True)))
            )
            for group in groups[:_MAX_ENTRIES]
        ]
        rest = ["All the others"] * (len(groups) > _MAX_ENTRIES)
        return codes.clip(max=_MAX_ENTRIES), [name or "A blank" for name in names] + rest

    def _times(self, rows: Mask) -> Floats:
        """Each cell's time, or NaN, in a shape that fits `_values`."""
        table, columns = self.matched.table, self.plan.time_columns
        if self.times is None or not columns:
            return self._clock[:, None]
        labels = labels_of(table, columns)
        by_label = np.full(len(labels.texts), np.nan)
        by_label[labels.codes[self.rows]] = self._clock[self.moments[self.rows]]
        if (unseen := rows & np.isnan(by_label[labels.codes])).any():
            with suppress(CurveMapError):
                levels, time_labels = row_time_labels(table, columns, unseen)
                times = read_times(time_labels, self.times.format, "", table.name)
                if times.unit == self.times.unit:
                    values = np.floor(times.values) if times.are_dates else times.values
                    by_label[labels.codes[unseen]] = values[levels.codes]
        return by_label[labels.codes[rows]][None]
