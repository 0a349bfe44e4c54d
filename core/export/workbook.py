"""Every table in one Excel workbook."""

import io
import math

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from ..sections.contents import Contents
from ..views.figure import SIMULATED
from ..views.study.facts import facts

MAX_COLUMN_WIDTH = 110
COLUMN_MEANINGS = (
    "Fitted and predicted values use no area's observed outcome; a residual is the outcome minus "
    "them. For counts, all three are rates. "
    "The standardised innovation is what the model leaves unexplained, in units of σ. A "
    "weight is the area's weight in the robust fit, from 0 to 1. p is two-sided and unadjusted. "
    "Trimmed is a share, from 0 to 1."
)


def workbook_bytes(contents: Contents) -> bytes:
    notices = [(title, text) for title, group in contents.notices().items() for text in group]
    tables = {title: table for one in contents.sections for title, table in one.tables().items()}
    sheets = {
        "About": _about(contents),
        "Areas": contents.area_table(),
        **{title: table for title, table in tables.items() if len(table)},
        "Notices": pd.DataFrame(notices, columns=["About", "Notice"]),
        "Files": contents.input_files(),
    }
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"comments": " ".join(contents.labels.values())})
        for title, table in sheets.items():
            sheet = book.add_worksheet(title)
            _write_table(book, sheet, table)
            if contents.settings.data.simulated:
                sheet.set_header(f"&C{SIMULATED}")
    return stream.getvalue()


def _about(contents: Contents) -> pd.DataFrame:
    methods = contents.methods()
    rows = [
        ("Study", contents.title),
        *contents.labels.items(),
        *(("Finding", " ".join(texts).strip()) for texts in contents.findings().values()),
        *(("Warning", text) for text in (*contents.warnings(), *contents.missing)),
        *facts(contents.analysis).items(),
        ("Columns", COLUMN_MEANINGS),
        *(("Methods", paragraph) for paragraph in methods.paragraphs),
        *(("Reference", reference) for reference in methods.references),
        *contents.provenance().items(),
    ]
    return pd.DataFrame(rows, columns=["Item", "Value"])


def _write_table(book: Workbook, sheet: Worksheet, table: pd.DataFrame) -> None:
    heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8F1F4"})
    # The text format keeps an id's zeros, and keeps "=1+1" text, even once a cell is edited.
    text = book.add_format({"num_format": "@", "valign": "top"})
    prose = book.add_format({"text_wrap": True, "valign": "top"})
    for column, (name, values) in enumerate(table.items()):
        cells = values.tolist()
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=11)
        sheet.set_column(
            column, column, min(max(longest + 2, len(str(name)) + 4), MAX_COLUMN_WIDTH)
        )
        _write_text(sheet, 0, column, str(name), heading)
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, str):
                _write_text(
                    sheet, row, column, cell, prose if len(cell) > MAX_COLUMN_WIDTH else text
                )
            elif isinstance(cell, bool):
                sheet.write_boolean(row, column, cell)
            elif not pd.isna(cell) and math.isfinite(cell):
                sheet.write_number(row, column, cell)
    sheet.freeze_panes(1, 2 if table.columns[0] == "Id" else 0)
    if sheet.name != "About":
        sheet.autofilter(0, 0, len(table), len(table.columns) - 1)


def _write_text(sheet: Worksheet, row: int, column: int, text: str, cell_format: Format) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], cell_format)
    else:
        sheet.write_string(row, column, text, cell_format)
