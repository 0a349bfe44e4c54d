"""Any supported file, as a table of text under its header."""

from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...base.arrays import Mask
from ...base.cache import cached_property
from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.text import count_noun, join_words
from ...settings.base import Source
from ...settings.data import DecimalMark, TableSettings
from .. import limits
from ..values.words import is_total, plain
from . import archives, workbooks
from .delimited import read_delimited
from .grid import CellGrid
from .typed_files import read_typed, typed_format, typed_grid

_TABLE_ENDINGS = {
    *(".csv", ".tsv", ".tab", ".txt", ".dat", ".gz", ".parquet", ".dta", ".sas7bdat", ".xpt"),
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
}


@dataclass(frozen=True, eq=False)
class Levels:
    """A column as its distinct texts, and which of them each row has."""

    codes: NDArray[np.int32]
    texts: list[str]

    def at(self, rows: Mask) -> Self:
        """The same for some rows, without the texts that these lack."""
        if rows.all():
            return self
        codes = self.codes[rows]
        present = np.bincount(codes, minlength=len(self.texts)) > 0
        renumbered = (np.cumsum(present) - 1).astype(np.int32)
        return type(self)(renumbered[codes], [self.texts[i] for i in np.flatnonzero(present)])


@dataclass(frozen=True, eq=False)
class Table:
    """Every cell is text, so ids keep their zeros and NA stays NA. An empty cell is ""."""

    name: str
    cells: dict[str, pa.ChunkedArray]
    usual_decimal: DecimalMark | None = "point"
    settled: dict[str, object] = field(default_factory=dict)
    """What was guessed in reading, under the names of the settings."""
    sheets: tuple[str, ...] = ()
    """The sheets, or files of a zip, that could have been read instead."""
    notices: tuple[str, ...] = ()
    aliases: dict[str, str] = field(default_factory=dict)
    """Other names of columns, from another row of the header."""
    _levels: dict[str, Levels] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(next(iter(self.cells.values()), ()))

    @property
    def columns(self) -> list[str]:
        return list(self.cells)

    @cached_property
    def frame(self) -> pd.DataFrame:
        return self.head(len(self), len(self.cells))

    def head(self, rows: int, columns: int) -> pd.DataFrame:
        names = self.columns[:columns]
        trimmed = {name: pc.utf8_trim_whitespace(self.cells[name][:rows]) for name in names}
        return pa.table(trimmed).to_pandas()

    def levels(self, column: str) -> Levels:
        if column not in self._levels:
            encoded = pc.dictionary_encode(self.cells[column]).combine_chunks()
            trimmed = pc.dictionary_encode(pc.utf8_trim_whitespace(encoded.dictionary))
            codes = trimmed.indices.to_numpy()[encoded.indices.to_numpy()]
            self._levels[column] = Levels(codes, trimmed.dictionary.to_pylist())
        return self._levels[column]

    def sample(self, column: str, size: int = 200) -> list[str]:
        """Cells from all over a column, without the empty ones."""
        cells = self.cells[column]
        if len(cells) > size:
            rows = np.sort(np.random.default_rng(0).integers(len(cells), size=size))
            cells = [cells[row] for row in rows.tolist()]
        return list(filter(None, (cell.as_py().strip() for cell in cells)))

    def find(self, column: str) -> str | None:
        """The column of this name, whatever its case, accents and spacing."""
        if column in self.cells:
            return column
        wanted = plain(column).split()
        names = [*zip(self.cells, self.cells, strict=True), *self.aliases.items()]
        return next((name for label, name in names if plain(label).split() == wanted), None)

    def require(self, columns: tuple[str, ...], setting: str) -> tuple[str, ...]:
        """The table's own names for these columns. Asks for `setting` if one is not there."""
        for column in columns:
            if self.find(column) is None:
                raise ChoiceNeeded(
                    f"{self.name} has no column {column}. Choose from "
                    f"{join_words(self.columns, 12)}.",
                    setting,
                    tuple(self.columns[:200]),
                )
        return tuple(self.find(column) or column for column in columns)

    @classmethod
    def from_frame(
        cls, name: str, frame: pd.DataFrame, usual_decimal: DecimalMark | None = "point"
    ) -> Self:
        loose = frame.select_dtypes(object, exclude="str").columns
        typed = frame.astype(dict.fromkeys(loose, "str")).rename(columns=str)
        grid = typed_grid(pa.Table.from_pandas(typed, preserve_index=False))
        return cls(name, dict(zip(grid.header.names, grid.columns, strict=True)), usual_decimal)


def read_table(
    source: Source, sheet: str | None = None, choices: TableSettings | None = None
) -> Table:
    """Read a file, known by its content. A `ChoiceNeeded` names a field of `TableSettings`."""
    choices = choices or TableSettings()
    name, content = _unwrapped(source)
    sheets: list[str] = []
    chosen = None
    if archives.is_zip(content) and not workbooks.is_workbook(name, content):
        sheets = _tables_in_zip(name, content)
        chosen = _choose(name, sheets, sheet if len(sheets) > 1 else None, "files")
        content = archives.gunzip(name, archives.read_member(name, content, chosen))
        if len(sheets) > 1:
            name, sheet = PurePosixPath(chosen).name, None
    if workbooks.is_workbook(name, content):
        titles = workbooks.sheet_names(name, content)
        usable = titles
        if sheet is None and len(titles) > 1:
            usable = workbooks.sheets_with_tables(name, content) or titles[:1]
        title = _choose(name, usable, sheet, "sheets")
        if len(sheets) < 2:
            sheets, chosen = titles, title
        name = f"{name} ({title})" if len(titles) > 1 else name
        grid = workbooks.read_sheet(content, name, title, choices.header_row)
    elif kind := typed_format(content):
        grid = read_typed(content, name, kind)
    else:
        grid = read_delimited(content, name, choices)
    cells, notices = _without_clutter(grid, name)
    if lines := _lines_in_one_column(cells):
        inner = read_delimited(lines, name, TableSettings())
        grid = replace(inner, settled=grid.settled, notices=grid.notices + inner.notices)
        cells, notices = _without_clutter(grid, name)
    settled = grid.settled | ({"sheet": chosen} if len(sheets) > 1 else {})
    aliases = {label: column for label, column in grid.header.aliases.items() if column in cells}
    notices = grid.notices + notices
    return Table(name, cells, grid.usual_decimal, settled, tuple(sheets), notices, aliases)


def sheet_names(source: Source) -> list[str]:
    """A workbook's sheets or a zip's tables; nothing for any other file."""
    if archives.is_gzip(source.content):
        return []
    name, content = _unwrapped(source)
    if archives.is_zip(content) and not workbooks.is_workbook(name, content):
        members = _tables_in_zip(name, content)
        if len(members) > 1:
            return members
        content = archives.read_member(name, content, members[0])
    return workbooks.sheet_names(name, content) if workbooks.is_workbook(name, content) else []


def find_sheet(sheets: list[str], wanted: str) -> str | None:
    if wanted in sheets:
        return wanted
    alike = [s for s in sheets if plain(wanted) in (plain(s), plain(PurePosixPath(s).name))]
    return alike[0] if len(alike) == 1 else None


def _unwrapped(source: Source) -> tuple[str, bytes]:
    limits.check_upload(source.name, len(source.content))
    return source.name, archives.gunzip(source.name, source.content)


def _tables_in_zip(name: str, content: bytes) -> list[str]:
    members = archives.member_names(name, content)
    paths = {member: PurePosixPath(member.lower()) for member in members}
    tables = [
        member
        for member, path in paths.items()
        if path.suffix in _TABLE_ENDINGS and not path.stem.startswith(("readme", "licen"))
    ]
    if not tables and len(members) != 1:
        raise CurveMapError(
            f"{name} holds no table. Load a CSV, Excel, Parquet, Stata or SAS file here; "
            "boundaries go under Areas."
        )
    return tables or members


def _choose(name: str, options: list[str], wanted: str | None, noun: str) -> str:
    if not options:
        raise CurveMapError(f"{name} is empty. Export or download it again.")
    if wanted is None and len(options) == 1:
        return options[0]
    if wanted is not None and (sheet := find_sheet(options, wanted)):
        return sheet
    cause = f"has no {wanted} among its" if wanted else f"has {len(options)}"
    raise ChoiceNeeded(
        f"{name} {cause} {noun}: {join_words(options, 12)}. Choose one.", "sheet", tuple(options)
    )


def _lines_in_one_column(cells: dict[str, pa.ChunkedArray]) -> bytes | None:
    """A spreadsheet that expects another separator puts each line of a CSV file in one cell."""
    (title, column), *others = cells.items()
    if others or not any(mark in title and mark in column[0].as_py() for mark in ",;"):
        return None
    return "\n".join([title, *column.to_pylist()]).encode()


def _without_clutter(
    grid: CellGrid, name: str
) -> tuple[dict[str, pa.ChunkedArray], tuple[str, ...]]:
    """The cells, less empty rows and columns, footnotes and a closing row of totals."""
    cells = {}
    filled = np.zeros(len(grid.columns[0]) if grid.columns else 0, np.int32)
    for position, (title, column) in enumerate(zip(grid.header.names, grid.columns, strict=True)):
        has_text = pc.binary_length(column).to_numpy() > 0
        if has_text.any() or title != f"Column {position + 1}":
            cells[title] = column
            filled += has_text

    def texts(row: int) -> list[tuple[str, str]]:
        pairs = ((title, column[row].as_py().strip()) for title, column in cells.items())
        return [(title, text) for title, text in pairs if text]

    kept, notices, notes = filled > 0, [], 0
    if grid.header.row > 1:
        notices.append(f"{name}: the header is taken from row {grid.header.row}.")
    if grid.header.body > grid.header.row:
        notices.append(f"{name}: the labels or units under the header are passed over.")
    if grid.header.row == 0:
        notices.append(f"{name} has no header, so its columns are numbered.")
    for row in np.flatnonzero(kept)[:0:-1][:500]:
        entries = texts(row)
        title, text = entries[0] if entries else ("", "")
        is_note = len(entries) == 1 < len(cells) and (len(text.split()) > 3 or ": " in text)
        if is_note or (len(entries) == 1 and len(cells) > 3 and not text.isalnum()):
            notes += 1
        elif is_total(text) and pc.sum(pc.equal(cells[title], text)).as_py() == 1:
            notices.append(f"{name}: the closing row, {text}, is passed over.")
        elif entries:
            break
        kept[row] = False
    if notes:
        notices.append(f"{name}: passed over {count_noun(notes, 'row')} of notes under the table.")
    if not kept.any():
        raise CurveMapError(f"{name} has a header but no rows. Export or download it again.")
    if not kept.all():
        mask = pa.array(kept)
        cells = {title: column.filter(mask) for title, column in cells.items()}
    return cells, tuple(notices)
