"""How far a sheet's filled cells reach, found without loading it.

The workbook reader holds the whole rectangle around them in memory, so one stray cell far from
the table would take gigabytes.
"""

import html
import io
import re
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ...base.errors import CurveMapError
from .. import limits
from . import archives
from .header import SAMPLE_ROWS

_CHUNK = 4 * limits.MEGABYTE
# A cell that closes at once has only a format, and does not count.
_EXCEL_CELL = re.compile(rb' r=["\']([A-Z]{1,3})(\d{1,9})["\'][^>/]*>(?!\s*</)')
_OPEN_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([\s/][^>]*)?>")
# In an .xls file: a sheet's first record, and that of a number or a text, with its place.
_OLD_SHEET = b"\x09\x08\x10\x00\x00\x06\x10\x00"
_OLD_CELL = re.compile(rb"(?:\x03\x02\x0e|\x7e\x02\x0a|\xfd\x00\x0a)\x00(...)\x00", re.DOTALL)
# The kinds of record in an .xlsb file.
_BINARY_ROW, _BINARY_CELLS, _BINARY_SHEET = 0, range(2, 12), 156
_SMALL_SHEET = 4_000_000
"""So many cells take about 150 MB."""
_REPEATS = re.compile(rb'-repeated="(\d{1,9})"')
_SPANNED = re.compile(rb'rows-spanned="(\d{1,9})"')

Cell = tuple[int, int]


@dataclass
class Extent:
    """The rows and columns that have a filled cell, counted from 1."""

    rows: dict[int, int] = field(default_factory=dict)
    """For each such row, the column of one of its cells."""
    columns: dict[int, int] = field(default_factory=dict)
    """For each such column, the row of one of its cells."""
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    """In .ods, for which the reader has none: the ends of cells merged down, counted from 0."""

    @property
    def shape(self) -> tuple[int, int]:
        return max(self.rows, default=0), max(self.columns, default=0)

    @property
    def is_too_large(self) -> bool:
        cells, filled = self.shape[0] * self.shape[1], len(self.rows) * len(self.columns)
        return cells > limits.MAX_SHEET_CELLS or cells > max(_SMALL_SHEET, 20 * filled)

    def add(self, row: int, column: int) -> None:
        self.rows[row], self.columns[column] = column, row

    def far_cell(self) -> str | None:
        """The cell that stretches the sheet most, if it lies far from the others."""
        from xlsxwriter.utility import xl_col_to_name

        height, width = self.shape
        if height / len(self.rows) >= width / len(self.columns):
            row, column, is_far = height, self.rows[height], height > 2 * len(self.rows)
        else:
            row, column, is_far = self.columns[width], width, width > 2 * len(self.columns)
        return f"{xl_col_to_name(column - 1)}{row}" if is_far else None

    def check(self, name: str) -> None:
        """Refuse a sheet past the limit, and name the cell that takes it there."""
        if not self.is_too_large:
            return
        if cell := self.far_cell():
            raise CurveMapError(
                f"{name} has a value in cell {cell}, far from the table, which makes the sheet too "
                "large to read. Clear such stray cells, or copy the table to a new workbook."
            )
        limits.check_sheet(name, *self.shape)


def excel_extent(name: str, content: bytes, title: str) -> Extent:
    """Of one sheet in an .xlsx or .xlsb file. It is empty for any other kind of workbook."""
    extent, member = Extent(), _excel_member(name, content, title)
    if member is None:
        return extent
    if member.endswith(".bin"):
        row = 0
        for kind, body in _records(archives.read_member(name, content, member)):
            if kind == _BINARY_ROW:
                row = int.from_bytes(body[:4], "little")
            elif kind in _BINARY_CELLS:
                extent.add(row + 1, int.from_bytes(body[:4], "little") + 1)
        return extent
    for piece in _whole_rows(archives.member_chunks(name, content, member, _CHUNK)):
        cells = _EXCEL_CELL.findall(piece)
        by_row = {row: letters for letters, row in cells}
        columns = {letters: (_number(letters), int(row)) for letters, row in dict(cells).items()}
        extent.columns.update(columns.values())
        extent.rows.update((int(row), columns[letters][0]) for row, letters in by_row.items())
    return extent


def closed_up(name: str, content: bytes, title: str, extent: Extent) -> bytes:
    """An .xlsx file with that sheet's far cells moved near. Any other file comes back as it is."""
    from xlsxwriter.utility import xl_col_to_name

    member = _excel_member(name, content, title)
    if member is None or member.endswith(".bin"):
        return content

    def nearer(numbers: list[int], widest_gap: int) -> dict[int, int]:
        gaps = np.minimum(np.diff(numbers, prepend=0), widest_gap)
        return dict(zip(numbers, gaps.cumsum().tolist(), strict=True))

    rows, columns = nearer(sorted(extent.rows), SAMPLE_ROWS), nearer(sorted(extent.columns), 10)

    def moved(cell: re.Match[bytes]) -> bytes:
        place = f"{xl_col_to_name(columns[_number(cell[1])] - 1)}{rows[int(cell[2])]}"
        return cell[0].replace(cell[1] + cell[2], place.encode(), 1)

    xml = _EXCEL_CELL.sub(moved, archives.read_member(name, content, member))
    return archives.with_member(name, content, member, xml)


def old_excel_extents(content: bytes) -> dict[str, Extent]:
    """Of the sheets in an .xls file that span more cells than they have bytes."""
    extents = {}
    for number, sheet in enumerate(content.split(_OLD_SHEET)[1:], 1):
        extent = Extent()
        for row, column in struct.iter_unpack("<HB", b"".join(_OLD_CELL.findall(sheet))):
            extent.add(row + 1, column + 1)
        # Runs of numbers are stored in another way, so a full sheet could look almost empty.
        if extent.shape[0] * extent.shape[1] > len(sheet):
            extents[f"sheet {number}"] = extent
    return extents


def open_document_extents(name: str, content: bytes) -> dict[str, Extent]:
    """Of each sheet in an .ods file, by title. Nothing for any other kind of workbook."""
    if not archives.is_zip(content) or "content.xml" not in archives.member_names(name, content):
        return {}
    extents: dict[str, Extent] = {}
    extent, row, column = Extent(), 0, 0
    for tag in _OPEN_TAG.finditer(archives.read_member(name, content, "content.xml")):
        kind, attributes = tag[1], tag[2] or b""
        repeats = int(stated[1]) if (stated := _REPEATS.search(attributes)) else 1
        if kind == b"table":
            extent, row = extents.setdefault(_attribute(attributes, "name"), Extent()), 0
        elif kind == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value-type=" in attributes:
                extent.add(row, column)
            if height := _SPANNED.search(attributes):
                extent.merged.append(
                    ((row - 1, column - 1), (row + int(height[1]) - 2, column - 1))
                )
    return extents


def _excel_member(name: str, content: bytes, title: str) -> str | None:
    """The file in the zip that holds this sheet."""
    members = archives.member_names(name, content) if archives.is_zip(content) else []
    book = "workbook.bin" if "xl/workbook.bin" in members else "workbook.xml"
    lists = (f"xl/{book}", f"xl/_rels/{book}.rels")
    if not set(lists) <= set(members):
        return None
    listed, linked = (archives.read_member(name, content, member) for member in lists)
    tags = re.compile(rb"""<(?:\w+:)?(?:sheet|Relationship)\s(?:"[^"]*"|'[^']*'|[^>"'])*""")
    links = tags.findall(linked)
    ids = {
        _attribute(tag, "id") for tag in tags.findall(listed) if _attribute(tag, "name") == title
    }
    for kind, body in _records(listed) if book.endswith(".bin") else ():
        # After eight bytes come the sheet's id and its title, each behind its length.
        end = 12 + 2 * int.from_bytes(body[8:12], "little")
        if kind == _BINARY_SHEET and body[end + 4 :] == title.encode("utf-16-le"):
            ids.add(body[12:end].decode("utf-16-le", errors="replace"))
    targets = (_attribute(tag, "Target") for tag in links if _attribute(tag, "Id") in ids)
    paths = {f"xl/{target.removeprefix('/').removeprefix('xl/')}".lower() for target in targets}
    return next((member for member in members if member.lower() in paths), None)


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Each has a kind and a length, written seven bits to a byte, and then its body."""
    stream = io.BytesIO(part)

    def number(room: int = 4) -> int:
        byte = (stream.read(1) or b"\0")[0]
        return byte if byte < 128 or room == 1 else byte - 128 + 128 * number(room - 1)

    while stream.tell() < len(part):
        yield number(), stream.read(number())


def _attribute(tag: bytes, key: str) -> str:
    value = re.search(rf"""[\s:]{key}=(["'])(.*?)\1""", tag.decode(errors="replace"))
    return html.unescape(value[2]) if value else ""


def _whole_rows(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The same XML, cut only where a row ends."""
    rest = b""
    for chunk in chunks:
        piece, _, rest = (rest + chunk).rpartition(b"row>")
        yield piece
    yield rest


def _number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
