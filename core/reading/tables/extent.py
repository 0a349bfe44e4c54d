"""How far a sheet's filled cells reach, found without loading it.

The workbook reader holds the whole rectangle around them in memory, so one stray cell far from
the table would take gigabytes.
"""

import html
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ...base.errors import CurveMapError
from .. import limits
from . import archives

_CHUNK = 4 * limits.MEGABYTE
# A cell that closes at once has only a format, and does not count.
_EXCEL_CELL = re.compile(rb' r=["\']([A-Z]{1,3})(\d{1,9})["\'][^>/]*>(?!\s*</)')
_OPEN_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([\s/][^>]*)?>")
_REPEATS = re.compile(rb'-repeated="(\d{1,9})"')


@dataclass
class Extent:
    """The rows and columns that have a filled cell, counted from 1."""

    rows: dict[int, int] = field(default_factory=dict)
    """For each such row, the column of one of its cells."""
    columns: dict[int, int] = field(default_factory=dict)
    """For each such column, the row of one of its cells."""

    @property
    def shape(self) -> tuple[int, int]:
        return max(self.rows, default=0), max(self.columns, default=0)

    @property
    def is_too_large(self) -> bool:
        return self.shape[0] * self.shape[1] > limits.MAX_SHEET_CELLS

    def check(self, name: str) -> None:
        """Refuse a sheet past the limit, and name the cell that takes it there."""
        if not self.is_too_large:
            return
        height, width = self.shape
        if height / len(self.rows) >= width / len(self.columns):
            row, column, is_far = height, self.rows[height], height > 2 * len(self.rows)
        else:
            row, column, is_far = self.columns[width], width, width > 2 * len(self.columns)
        if is_far:
            from xlsxwriter.utility import xl_col_to_name

            raise CurveMapError(
                f"{name} has a value in cell {xl_col_to_name(column - 1)}{row}, far from the "
                "table, which makes the sheet too large to read. Clear such stray cells, or copy "
                "the table to a new workbook."
            )
        limits.check_sheet(name, height, width)


def excel_extent(name: str, content: bytes, title: str) -> Extent:
    """Of one sheet in an .xlsx file. It is empty for any other kind of workbook."""
    extent, member = Extent(), _excel_member(name, content, title)
    if member is None:
        return extent
    for piece in _whole_rows(archives.member_chunks(name, content, member, _CHUNK)):
        cells = _EXCEL_CELL.findall(piece)
        by_row = {row: letters for letters, row in cells}
        columns = {letters: (_number(letters), int(row)) for letters, row in dict(cells).items()}
        extent.columns.update(columns.values())
        extent.rows.update((int(row), columns[letters][0]) for row, letters in by_row.items())
    return extent


def open_document_extents(name: str, content: bytes) -> dict[str, Extent]:
    """Of each sheet in an .ods file, by title. Nothing for any other kind of workbook."""
    if not archives.is_zip(content) or "content.xml" not in archives.member_names(name, content):
        return {}
    extents: dict[str, Extent] = {}
    extent, row, column = Extent(), 0, 0
    for tag in _OPEN_TAG.finditer(archives.read_member(name, content, "content.xml")):
        kind, attributes = tag[1], tag[2] or b""
        repeats = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
        if kind == b"table":
            extent, row = extents.setdefault(_attribute(attributes, "name"), Extent()), 0
        elif kind == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value-type=" in attributes:
                extent.rows[row], extent.columns[column] = column, row
    return extents


def _excel_member(name: str, content: bytes, title: str) -> str | None:
    """The file in the zip that holds this sheet."""
    members = archives.member_names(name, content) if archives.is_zip(content) else []
    lists = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    if not set(lists) <= set(members):
        return None
    sheets, links = (
        re.findall(rb"""<(?:\w+:)?(?:sheet|Relationship)\s(?:"[^"]*"|'[^']*'|[^>"'])*""", xml)
        for xml in (archives.read_member(name, content, member) for member in lists)
    )
    ids = {_attribute(tag, "id") for tag in sheets if _attribute(tag, "name") == title}
    targets = (_attribute(tag, "Target") for tag in links if _attribute(tag, "Id") in ids)
    paths = {f"xl/{target.removeprefix('/').removeprefix('xl/')}".lower() for target in targets}
    return next((member for member in members if member.lower() in paths), None)


def _attribute(tag: bytes, key: str) -> str:
    found = re.search(rf"""[\s:]{key}=(["'])(.*?)\1""", tag.decode(errors="replace"))
    return html.unescape(found[2]) if found else ""


def _whole_rows(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The same XML, cut only where a row ends."""
    rest = b""
    for chunk in chunks:
        piece, _, rest = (rest + chunk).rpartition(b"row>")
        yield piece
    yield rest


def _number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
