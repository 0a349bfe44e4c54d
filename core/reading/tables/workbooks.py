"""Excel and OpenDocument workbooks."""

import datetime
import io
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyarrow as pa

from ...base.errors import CurveMapError
from .. import limits
from . import archives
from .extent import Cell, closed_up, excel_extent, old_excel_extents, open_document_extents
from .grid import CellGrid, text_columns
from .header import SAMPLE_ROWS, Rows, find_header

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def is_workbook(name: str, content: bytes) -> bool:
    if archives.is_zip(content):
        return not _PARTS.isdisjoint(archives.member_names(name, content))
    return content.startswith(_OLD_EXCEL)


def sheet_names(name: str, content: bytes) -> list[str]:
    """The sheets that hold cells, the hidden ones only where there is no other."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    with _opened(name, content) as book:
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    shown = [sheet for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    return [sheet.name for sheet in shown or sheets]


def sheets_with_tables(name: str, content: bytes) -> list[str]:
    """The sheets that are neither empty nor a single column of notes."""
    titles = sheet_names(name, content)
    with _opened(name, content) as book:

        def has_table(title: str) -> bool:
            # It is refused only if it is chosen, so that the other sheets can still be read.
            if (extent := excel_extent(name, content, title)).is_too_large:
                return len(extent.columns) > 1
            sheet = book.get_sheet_by_name(title)
            return sheet.width > 1 and sheet.height > 1

        return list(filter(has_table, titles))


def read_sheet(content: bytes, name: str, title: str, header_row: int | None) -> CellGrid:
    extent, notices = excel_extent(name, content, title), []
    if extent.is_too_large and (cell := extent.far_cell()):
        notices.append(f"{name} has a value in cell {cell}, far from the table. It may be a stray.")
        content = closed_up(name, content, title, extent)
        extent = excel_extent(name, content, title)
    extent.check(name)
    with _opened(name, content) as book:
        sheet = book.get_sheet_by_name(title)
        last_row, last_column = sheet.end or (0, 0)
        limits.check_sheet(name, last_row + 1, last_column + 1)
        cells = sheet.to_python(skip_empty_area=False)
        merged = (
            sheet.merged_cell_ranges
            or open_document_extents(name, content).get(title, extent).merged
        )
    # A stray cell under a narrow table brings up to a million empty rows, which are not copied.
    rows = [row if row.count("") == len(row) else list(map(cell_text, row)) for row in cells]
    header = find_header(rows[:SAMPLE_ROWS], name, header_row)
    _fill_merged(rows, merged, header.body)
    columns = text_columns(list(filter(any, rows[header.body :])), len(header.names))
    chunked = [pa.chunked_array([column]) for column in columns]
    return CellGrid(header, chunked, None, {"header_row": header.row}, tuple(notices))


def _fill_merged(rows: Rows, merged: list[tuple[Cell, Cell]], body: int) -> None:
    """A column that is mostly merged downwards labels blocks of rows; each row gets its label."""
    blocks: dict[int, list[range]] = defaultdict(list)
    for (top, left), (bottom, _) in merged:
        if body <= top < bottom < len(rows) and left < len(rows[top]):
            blocks[left].append(range(top, bottom + 1))
    for column, spans in blocks.items():
        if len(rows) - body < 2 * sum(map(len, spans)) <= 2 * len(rows):
            for span in spans:
                for row in span:
                    rows[row][column] = rows[span.start][column]


def cell_text(cell: object) -> str:
    """A cell as text that reads back as the same value."""
    if isinstance(cell, float):
        text = str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else repr(cell)
        # A fourth decimal keeps a true number from being taken for thousands.
        return text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell).strip()


@contextmanager
def _opened(name: str, content: bytes) -> Iterator[Any]:
    from python_calamine import CalamineError, CalamineWorkbook

    # Every sheet of an .xls or .ods file is loaded as it is opened.
    is_old = content.startswith(_OLD_EXCEL)
    extents = old_excel_extents(content) if is_old else open_document_extents(name, content)
    for title, extent in extents.items():
        extent.check(f"{name} ({title})" if is_old or len(extents) > 1 else name)
    try:
        yield CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError as error:
        if "Cell limit exceeded" in str(error):
            raise CurveMapError(
                f"{name} has a sheet that is too large to read. Clear any stray cells far from "
                "the table, or save the sheet as CSV."
            ) from error
        raise CurveMapError(
            f"{name} cannot be opened: it is damaged, or has a password. Open it in a "
            "spreadsheet and save it again without one."
        ) from error
