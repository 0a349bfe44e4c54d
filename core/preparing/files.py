"""The files of one `DataSettings`, each read and reshaped once."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..arrays import Mask, digest
from ..cache import Cache
from ..errors import ChoiceNeeded, CurveMapError
from ..progress import Progress, silent
from ..reading.areas import AreaTable, read_areas
from ..reading.limits import MEGABYTE
from ..reading.tables import Table, read_table
from ..settings.data import DataSettings, Filter, SeriesSettings, TableSettings
from ..text import listed
from .filters import filtered_rows, rows_with
from .id_columns import IdColumn, id_candidates, labels_of, main_id_column
from .joining import Join, find_join
from .layout import role_of, varies_within
from .matching import Atlas
from .series import Series, read_series

Kind = TypeVar("Kind", bound=TableSettings)

_READING = {"file", "sheet", "encoding", "separator", "header_row"}
_SMALL_FILE = 50 * MEGABYTE
_JOINING = _READING | {"id_columns", "area_columns", "layout"}
_PREPARING = {"name", "new_counts", "rolling", "per_100k", "log"}


def _table_key(choices: TableSettings) -> str:
    return digest(choices.model_dump_json(include=_READING))


@contextmanager
def asking(path: str) -> Iterator[None]:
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
        own = [*data.curves, data.outcome, data.population, *data.covariates]
        self._room = 1 + sum(choices is not None for choices in own)

    def main_tables(self) -> dict[str, SeriesSettings]:
        """The curves and the outcome, by their paths."""
        found = {f"{self.root}.curves.{n}": curves for n, curves in enumerate(self.data.curves)}
        if self.data.outcome is not None:
            found[f"{self.root}.outcome"] = self.data.outcome
        return found

    def area_file(self) -> tuple[AreaTable, Table, list[IdColumn]]:
        """The areas file, its columns as a table, and those that could be ids."""

        def read() -> tuple[AreaTable, Table, list[IdColumn]]:
            self.progress(0.0, "Reading the areas")
            try:
                file = read_areas(self.data.areas)
            except ChoiceNeeded as question:
                question.setting = f"{self.root}.areas.{question.setting.rpartition('.')[2]}"
                raise
            table = Table.from_frame(file.name, file.attributes)
            return file, table, id_candidates(table)

        return self.cache.get("area file", self._areas_key, read)

    @property
    def _areas_key(self) -> str:
        return digest(self.data.areas.model_dump_json(exclude={"id_column"}))

    def is_areas_file(self, choices: TableSettings) -> bool:
        """A workbook may hold the areas on one sheet and the data on another."""
        same_sheet = choices.sheet in (None, self.data.areas.layer)
        return choices.file is None or (same_sheet and choices.file in self.data.areas.files)

    def table(self, choices: TableSettings, path: str) -> Table:
        file = choices.file
        if file is None or self.is_areas_file(choices):
            return self.area_file()[1]

        def read() -> Table:
            self.progress(0.1, f"Reading {file.name}")
            with asking(path):
                return read_table(file, choices.sheet, choices)

        return self.cache.get(self._shelf, _table_key(choices), read, keep=self._room)

    @property
    def _shelf(self) -> str:
        return f"{self.root} table"

    def read_together(self) -> None:
        """Read the curves and the outcome at once, as unpacking and parsing can use two cores."""
        unread = {
            _table_key(choices): (choices.file, choices.sheet, choices)
            for choices in self.main_tables().values()
            if choices.file and not self.is_areas_file(choices)
            if len(choices.file.content) < _SMALL_FILE
            if not self.cache.has(self._shelf, _table_key(choices))
        }
        if len(unread) < 2:
            return
        self.progress(0.1, "Reading the tables")
        with ThreadPoolExecutor(2) as pool:
            readings = {key: pool.submit(read_table, *file) for key, file in unread.items()}
            self.area_file()
            for key, reading in readings.items():
                if reading.exception() is None:  # An error is raised again in its turn.
                    self.cache.get(self._shelf, key, reading.result, keep=self._room)

    def join(self, choices: TableSettings, path: str) -> Join:
        table = self.table(choices, path)
        _, areas, candidates = self.area_file()
        chosen = self.data.areas.id_column
        layout = choices.layout if isinstance(choices, SeriesSettings) else "single"

        def find() -> Join:
            if table is areas:
                own = (self._id_column(()),)
                return Join(own, own)
            self.progress(0.4, f"Matching {table.name} with the areas")
            by_header = None if layout is None else layout == "areas-in-columns"
            with asking(path):
                if chosen and not choices.area_columns:
                    named = self._id_column(())
                    only = [IdColumn((named,), areas.levels(named))]
                    try:
                        return find_join(table, areas, only, choices, by_header)
                    except ChoiceNeeded:
                        pass  # The table may name the areas in another way.
                return find_join(table, areas, candidates, choices, by_header)

        key = (self._areas_key, chosen, layout, digest(choices.model_dump_json(include=_JOINING)))
        return self.cache.get(f"{self.root} join", key, find, keep=2 * self._room)

    def _id_column(self, joined: tuple[str, ...]) -> str:
        _, table, candidates = self.area_file()
        setting = f"{self.root}.areas.id_column"
        if chosen := self.data.areas.id_column:
            return table.require((chosen,), setting)[0]
        if found := main_id_column(candidates, joined):
            return found
        raise ChoiceNeeded(
            f"No column of {table.name} tells every area apart. Choose its id column.",
            setting,
            tuple(table.columns),
        )

    def atlas(self) -> Atlas:
        """The areas, under the ids that the first table with a file of its own uses."""
        file, table, _ = self.area_file()
        tables = self.main_tables().items()
        first = next(((c, path) for path, c in tables if not self.is_areas_file(c)), None)
        joined = self.join(*first).area_columns if first else ()
        column = self._id_column(joined)
        needs_both = len(joined) > 1 and column == joined[0]

        def build() -> Atlas:
            own_file, own_table, own_column = file, table, column
            if needs_both:
                labels = labels_of(table, joined)
                own_column = ", ".join(joined)
                ids = {own_column: np.array(labels.texts)[labels.codes]}
                own_file = replace(file, attributes=file.attributes.assign(**ids))
                own_table = Table.from_frame(file.name, own_file.attributes)
            areas, notices = own_file.to_areas(own_column)
            return Atlas(areas, own_table, own_column, (*file.notices, *notices), key)

        key = digest(self._areas_key, column, joined if needs_both else ())
        return self.cache.get("atlas", key, build)

    def series(self, choices: SeriesSettings, path: str) -> Series:
        table, atlas, join = self.table(choices, path), self.atlas(), self.join(choices, path)
        if self.is_areas_file(choices):
            table, join = atlas.table, Join((atlas.id_column,), (atlas.id_column,))
        shared, role = self.row_filters(choices, path), role_of(path)

        def read() -> Series:
            self.progress(0.6, f"Arranging {table.name} by area and time")
            with asking(path):
                return read_series(table, join, atlas, choices, role, shared)

        key = (atlas.key, role, shared, digest(choices.model_dump_json(exclude=_PREPARING)))
        return self.cache.get(f"{self.root} series", key, read, keep=self._room)

    def row_filters(self, choices: TableSettings, path: str) -> tuple[Filter, ...]:
        """The shared filters that apply to this table's rows. Its own filters go first."""
        table = self.table(choices, path)
        own = {table.find(wanted.column) for wanted in choices.where}
        others = tuple(wanted for wanted in self.data.where if table.find(wanted.column) not in own)
        shared = self.among_rows(choices, path, others)
        filtered_rows(table, shared, f"{self.root}.where")
        return shared

    def among_rows(
        self, choices: TableSettings, path: str, filters: tuple[Filter, ...]
    ) -> tuple[Filter, ...]:
        """The filters that pick among an area's rows in this table, as sex or cause do."""
        table = self.table(choices, path)
        return tuple(
            wanted
            for wanted in filters
            if (column := table.find(wanted.column))
            and not self.is_areas_file(choices)
            and not self._describes_areas(choices, path, column)
        )

    def _describes_areas(self, choices: TableSettings, path: str, column: str) -> bool:
        """True for a column, such as state, that differs between areas but never within one."""
        table, join = self.table(choices, path), self.join(choices, path)
        if not join.id_columns or len(table.levels(column).texts) == 1:
            return False
        labels = join.labels(table)
        rows = self.atlas().locate(join.area_columns, labels.texts)[labels.codes] >= 0
        return not varies_within(labels.codes[rows], table.levels(column).codes[rows])

    def chosen_areas(self) -> Mask:
        """The areas within the shared filters that describe areas, in whichever file has them."""
        atlas = self.atlas()
        chosen = np.ones(len(atlas.areas), bool)
        for wanted in self.data.where:
            chosen &= self._areas_with(wanted, atlas)
        return chosen

    def _areas_with(self, wanted: Filter, atlas: Atlas) -> Mask:
        setting = f"{self.root}.where"
        describing, picks_rows = [], False
        if atlas.table.find(wanted.column):
            describing.append((atlas.table, atlas.row_areas))
        own_files = {p: c for p, c in self.main_tables().items() if not self.is_areas_file(c)}
        for path, choices in own_files.items():
            table, join = self.table(choices, path), self.join(choices, path)
            if (column := table.find(wanted.column)) is None:
                continue
            if self._describes_areas(choices, path, column):
                labels = join.labels(table)
                describing.append(
                    (table, atlas.locate(join.area_columns, labels.texts)[labels.codes])
                )
            else:
                picks_rows = True
        # One file may have TX where another has Texas: the first that knows the values decides.
        for table, areas in describing:
            column = table.find(wanted.column) or ""
            if all(rows_with(table, column, (value,)).any() for value in wanted.values):
                found = areas[rows_with(table, column, wanted.values) & (areas >= 0)]
                return np.bincount(found, minlength=len(atlas.areas)) > 0
        if describing and not picks_rows:
            filtered_rows(describing[0][0], (wanted,), setting)
        if not picks_rows:
            tables = [atlas.table, *(self.table(c, path) for path, c in own_files.items())]
            columns = dict.fromkeys(column for table in tables for column in table.columns[:8])
            raise ChoiceNeeded(
                f"No file has a column {wanted.column}. Filter by one of {listed(columns, 16)}.",
                setting,
            )
        return np.ones(len(atlas.areas), bool)

    def borrowed(self, choices: Kind, column: str | None, setting: str) -> Kind:
        """Settings with no file of their own, pointed at the loaded table that has the column."""
        if choices.file is not None or column is None or self.area_file()[1].find(column):
            return choices
        lenders: dict[str, TableSettings] = {**self.main_tables()}
        if self.data.population is not None:
            lenders[f"{self.root}.population"] = self.data.population
        lenders |= {f"{self.root}.covariates.{n}": c for n, c in enumerate(self.data.covariates)}
        for path, lender in lenders.items():
            if lender.file is not None and self.table(lender, path).find(column):
                shared = {*TableSettings.model_fields, "time_columns", "time_format"}
                if not isinstance(choices, SeriesSettings):
                    shared.remove("sum_rows")
                fields = shared & {*type(choices).model_fields} & {*type(lender).model_fields}
                unset = [name for name in fields if not getattr(choices, name)]
                return choices.model_copy(update={name: getattr(lender, name) for name in unset})
        raise ChoiceNeeded(
            f"None of the loaded files has a column {column}. Choose another column, or load "
            "the file that has it.",
            setting,
        )

    def settled(self, choices: Kind, path: str, **guesses: object) -> Kind:
        """The settings with the guesses about their table, and any others, written out."""
        if not self.is_areas_file(choices):
            join = self.join(choices, path)
            guesses |= {"id_columns": join.id_columns, "area_columns": join.area_columns}
            guesses |= self.table(choices, path).settled
        return choices.model_copy(update=guesses)


def require_files(data: DataSettings) -> None:
    has_areas = bool(data.areas.files or data.areas.built_in)
    missing = [
        words
        for words, is_there in [
            ("areas", has_areas),
            ("curves", data.curves or data.outcome),
            ("outcome", data.outcome),
        ]
        if not is_there
    ]
    if missing:
        raise CurveMapError(f"Still to load: the {listed(missing)}. Load them, or open an example.")
