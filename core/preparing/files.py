"""The files of one `DataSettings`, each read and reshaped once."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from ..base.arrays import digest
from ..base.cache import Cache
from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.progress import Progress, silent
from ..reading.areas import AreaTable, read_areas
from ..reading.tables.table import Table, read_table
from ..settings.data import ColumnSettings, DataSettings, Filter, SeriesSettings, TableSettings
from .counts.strata_columns import strata_in_rows
from .matching.id_columns import IdColumn, id_candidates, labels_of, main_id_column
from .matching.joining import Join, NoMatch, find_join
from .matching.lookup import Lookup, read_lookup, through_lookup
from .matching.matched import AreaIndex, Matched
from .matching.namesakes import told_apart
from .reshaping import rows
from .reshaping.filters import filtered_rows
from .reshaping.layout import has_variable, role_of
from .reshaping.series import Series, read_series

Result = TypeVar("Result")
Kind = TypeVar("Kind", bound=TableSettings)

_READING = {"file", "sheet", "encoding", "separator", "header_row"}
_JOINING = _READING | {"id_columns", "area_columns"}
_KINDS: dict[str, rows.Kind] = {"population": "population", "expected": "expected"}
PREPARING = {"name", "new_counts", "rolling", "per_100k", "log", "every", "every_by"}


def _table_key(choices: TableSettings) -> str:
    return digest(choices.model_dump_json(include=_READING))


def _copied(error: CurveMapError) -> CurveMapError:
    """Without its traceback, which would keep whole tables alive."""
    if isinstance(error, ChoiceNeeded):
        return ChoiceNeeded(str(error), error.setting, error.options)
    return CurveMapError(str(error))


def pointed_at(choices: Kind, lender: TableSettings, adds_up: bool) -> Kind:
    """The settings, with what they leave open taken from those of another variable's table.

    With `adds_up`, a column such as the population is summed wherever the lender combines rows.
    """
    lent = {name: getattr(lender, name) for name in TableSettings.model_fields}
    if choices.sum_rows or choices.mean_rows:
        lent |= {"sum_rows": False, "mean_rows": False}
    elif not isinstance(choices, SeriesSettings):
        lent |= {"sum_rows": adds_up and (lender.sum_rows or lender.mean_rows), "mean_rows": False}
    return choices.model_copy(update={n: v for n, v in lent.items() if not getattr(choices, n)})


@contextmanager
def questions_under(path: str) -> Iterator[None]:
    """Give the questions of a reader, which name a bare field, their full path in the settings."""
    try:
        yield
    except ChoiceNeeded as question:
        if "." not in question.setting:
            question.setting = f"{path}.{question.setting}"
        raise


class Files:
    """`root` is where these settings stand in `Settings`; it also keeps their caches apart."""

    def __init__(
        self, data: DataSettings, cache: Cache, progress: Progress = silent, root: str = "data"
    ) -> None:
        self.data, self.cache, self.progress, self.root = data, cache, progress, root
        single = (data.outcome, data.population, data.expected, data.lookup)
        tables = [*data.curves, *data.covariates, *filter(None, single)]
        # Room for what is in use and little more: a replaced table can be very large.
        self._room = 2 + len(tables)
        self._table_room = 1 + len(set(map(_table_key, tables)))

    def main_tables(self) -> dict[str, SeriesSettings]:
        """The curves and the outcome, by their paths."""
        tables = {f"{self.root}.curves.{n}": curves for n, curves in enumerate(self.data.curves)}
        if self.data.outcome is not None:
            tables[f"{self.root}.outcome"] = self.data.outcome
        return tables

    def extra_tables(self) -> dict[str, ColumnSettings]:
        """The population, expected counts and covariates that have a file of their own."""
        extra = {"population": self.data.population, "expected": self.data.expected}
        extra |= {f"covariates.{n}": choices for n, choices in enumerate(self.data.covariates)}
        return {
            f"{self.root}.{name}": table for name, table in extra.items() if table and table.file
        }

    def area_file(self) -> tuple[AreaTable, Table, list[IdColumn]]:
        """The areas file, its columns as a table, and those that could be ids."""

        def read() -> tuple[AreaTable, Table, list[IdColumn]]:
            self.progress(0.0, "Reading the areas")
            try:
                file = read_areas(self.data.areas)
            except ChoiceNeeded as question:
                question.setting = question.setting.rpartition(".")[2]
                raise
            table = Table.from_frame(file.name, file.attributes, file.usual_decimal)
            return file, table, id_candidates(table)

        return self._kept("area file", self._areas_key, read, f"{self.root}.areas", keep=2)

    @property
    def _areas_key(self) -> str:
        return digest(self.data.areas.model_dump_json(exclude={"id_column"}))

    def is_areas_file(self, choices: TableSettings) -> bool:
        """A workbook may hold the areas on one sheet and the data on another."""
        same_sheet = choices.sheet in (None, self.data.areas.layer)
        return choices.file is None or (same_sheet and choices.file in self.data.areas.files)

    def _kept(
        self, kind: str, key: Hashable, compute: Callable[[], Result], path: str, keep: int = 0
    ) -> Result:
        """A cached step. A refusal is cached too: a page asks again while a question is open."""

        def attempt() -> Result | CurveMapError:
            try:
                return compute()
            except CurveMapError as error:
                return _copied(error)

        result = self.cache.get(f"{self.root} {kind}", key, attempt, keep=keep or self._room)
        if isinstance(result, CurveMapError):
            with questions_under(path):
                raise _copied(result)
        return result

    def table(self, choices: TableSettings, path: str) -> Table:
        file = choices.file
        if file is None or self.is_areas_file(choices):
            return self.area_file()[1]

        def read() -> Table:
            self.progress(0.1, f"Reading {file.name}")
            return read_table(file, choices.sheet, choices)

        table = self._kept("table", _table_key(choices), read, path, self._table_room)
        adds_up, role = choices.sum_rows, path.rpartition(".")[2]
        if role not in ("outcome", *_KINDS) or not (self.data.strata or adds_up):
            return table
        wanted = getattr(choices, "value_column" if role == "outcome" else "column", None) or ""
        in_rows = partial(strata_in_rows, table, self.data.strata, adds_up, wanted)
        key = (_table_key(choices), self.data.strata, adds_up, wanted)
        return self._kept("strata in rows", key, in_rows, path, self._table_room)

    def _join(self, choices: TableSettings, path: str) -> Join:
        table = self.table(choices, path)
        _, areas, candidates = self.area_file()
        chosen = self.data.areas.id_column and self._id_column(())
        layout = choices.layout if isinstance(choices, SeriesSettings) else "single"
        by_header = None if layout is None else layout == "areas-in-columns"

        lookup = self.lookup()

        def find() -> Join:
            self.progress(0.4, f"Matching {table.name} with the areas")
            try:
                direct = find_directly()
            except ChoiceNeeded:
                if join := lookup and through_lookup(
                    lookup, table, areas, None, choices, by_header
                ):
                    return join
                raise
            join = lookup and through_lookup(lookup, table, areas, direct, choices, by_header)
            return join or direct

        def find_directly() -> Join:
            if not chosen or choices.area_columns:
                return find_join(table, areas, candidates, choices, by_header)
            # The table may name the areas in another way than by the chosen column.
            for area_ids in ([IdColumn.of(areas, (chosen,))], candidates):
                with suppress(NoMatch if area_ids is candidates else ChoiceNeeded):
                    return find_join(table, areas, area_ids, choices, by_header)
            stated = choices.model_copy(update={"area_columns": (chosen,)})
            return find_join(table, areas, candidates, stated, by_header)

        joining = choices.model_dump_json(include=_JOINING)
        key = (self._areas_key, chosen, by_header, joining, lookup and self._lookup_key)
        return self._kept("join", key, find, path)

    def lookup(self) -> Lookup | None:
        if (choices := self.data.lookup) is None:
            return None
        path, (_, areas, candidates) = f"{self.root}.lookup", self.area_file()
        read = partial(read_lookup, self.table(choices, path), areas, candidates, choices)
        return self._kept("lookup", (self._areas_key, self._lookup_key), read, path)

    @property
    def _lookup_key(self) -> str:
        return self.data.model_dump_json(include={"lookup", "matches"})

    def _id_column(self, joined: tuple[str, ...]) -> str:
        file, table, candidates = self.area_file()
        setting = f"{self.root}.areas.id_column"
        if chosen := self.data.areas.id_column:
            return table.require((chosen,), setting)[0]
        if likeliest := main_id_column(
            candidates, joined, file.points if file.shapes is None else None
        ):
            return likeliest
        raise ChoiceNeeded(
            f"No column of {table.name} tells every area apart. Choose its id column.",
            setting,
            tuple(table.columns),
        )

    def area_index(self) -> AreaIndex:
        """The areas, under the ids that the first table with a file of its own uses."""
        file, table, candidates = self.area_file()
        tables = self.main_tables().items()
        first = next(((c, path) for path, c in tables if not self.is_areas_file(c)), None)
        joined = self._join(*first).area_columns if first else ()
        column = self._id_column(joined)
        needs_both = len(joined) > 1 and column == joined[0]
        # Far fewer names than rows are the districts or states that the rows are merged into.
        may_be_shared = not self.data.areas.id_column and any(
            candidate.name == column and not candidate.is_code and candidate.distinct_share >= 0.3
            for candidate in candidates
        )

        def build() -> AreaIndex:
            keyed_file, keyed_table, id_column = file, table, column
            labels = None
            if needs_both:
                labels, id_column = labels_of(table, joined), ", ".join(joined)
            elif may_be_shared and (labels := told_apart(file, table, column)):
                id_column = f"{column}, numbered"
            if labels:
                ids = {id_column: np.array(labels.texts)[labels.codes]}
                keyed_file = replace(file, attributes=file.attributes.assign(**ids))
                keyed_table = Table.from_frame(file.name, keyed_file.attributes, file.usual_decimal)
            areas, notices = keyed_file.to_areas(id_column)
            return AreaIndex(areas, keyed_table, id_column, (*file.notices, *notices), key)

        key = digest(self._areas_key, column, joined if needs_both else (), may_be_shared)
        return self.cache.get("area index", key, build)

    def matched(self, choices: TableSettings, path: str) -> Matched:
        area_index = self.area_index()
        if self.is_areas_file(choices):
            table, join = area_index.table, Join((area_index.id_column,), (area_index.id_column,))
        else:
            table, join = self.table(choices, path), self._join(choices, path)
        key = (area_index.key, _table_key(choices), tuple(table.cells), join, self.data.matches)
        match = partial(Matched, table, join, area_index, self.data.matches)
        return self._kept("matched", key, match, path, self._table_room + 1)

    def series(self, choices: SeriesSettings, path: str) -> Series:
        matched, role = self.matched(choices, path), role_of(path)
        shared, strata = self.row_filters(choices, path), self.strata(choices, path)
        kind = _KINDS.get(path.rpartition(".")[2], "values")

        def read() -> Series:
            self.progress(0.6, f"Arranging {matched.table.name} by area and time")
            return read_series(matched, choices, role, shared, strata, kind)

        reading = choices.model_dump_json(exclude=PREPARING)
        key = (matched.area_index.key, role, shared, strata, kind, reading, self._lookup_key)
        return self._kept("series", key, read, path)

    def strata(self, choices: TableSettings, path: str) -> tuple[str, ...]:
        """The table's own names for those columns of strata that it has."""
        if ".covariates." in path:
            return ()
        return tuple(filter(None, map(self.table(choices, path).find, self.data.strata)))

    def row_filters(self, choices: TableSettings, path: str) -> tuple[Filter, ...]:
        """The shared filters that apply to this table's rows. Its own filters go first."""
        matched = self.matched(choices, path)
        filtered = {matched.table.find(wanted.column) for wanted in choices.where}
        shared = tuple(
            wanted
            for wanted in self.data.where
            if matched.picks_rows(wanted.column)
            and matched.table.find(wanted.column) not in filtered
        )
        filtered_rows(matched.table, shared, f"{self.root}.where")
        return shared

    def borrowed(self, choices: Kind, column: str | None, setting: str) -> Kind:
        """Settings with no file of their own, pointed at the loaded table that has the column."""
        if choices.file is not None or column is None or self.area_file()[1].find(column):
            return choices
        lenders: dict[str, TableSettings] = {**self.main_tables(), **self.extra_tables()}
        for path, lender in lenders.items():
            if lender.file is not None and has_variable(self.table(lender, path), column):
                return pointed_at(choices, lender, adds_up=".covariates." not in setting)
        raise ChoiceNeeded(
            f"None of the loaded files has a column {column}. Choose another column, or load "
            "the file that has it.",
            setting,
        )

    def settled(self, choices: Kind, path: str, **guesses: object) -> Kind:
        """The settings with the guesses about their table, and any others, written out."""
        if not self.is_areas_file(choices):
            join = self._join(choices, path)
            guesses |= {"id_columns": join.id_columns, "area_columns": join.area_columns}
            guesses |= self.table(choices, path).settled
        return choices.model_copy(update=guesses)
