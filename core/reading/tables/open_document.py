"""The merged cells of an OpenDocument sheet, which the workbook reader does not report."""

import io
from xml.etree import ElementTree

from . import archives

Cell = tuple[int, int]

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def cells_merged_down(name: str, content: bytes, title: str) -> list[tuple[Cell, Cell]]:
    """Each block's top and bottom cell. Nothing for any other kind of workbook."""
    if not archives.is_zip(content) or "content.xml" not in archives.member_names(name, content):
        return []
    xml = archives.read_member(name, content, "content.xml")
    # No spreadsheet writes a DOCTYPE, whose entities could grow without limit.
    if b"number-rows-spanned" not in xml or b"<!DOCTYPE" in xml:
        return []
    blocks, row, is_wanted = [], 0, False
    for event, element in ElementTree.iterparse(io.BytesIO(xml), ("start", "end")):
        if event == "start" and element.tag == f"{_TABLE}table":
            row, is_wanted = 0, element.get(f"{_TABLE}name") == title
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            column = 0
            for cell in element if is_wanted else ():
                if (height := _count(cell, "rows-spanned")) > 1:
                    blocks.append(((row, column), (row + height - 1, column)))
                column += _count(cell, "columns-repeated")
            row += _count(element, "rows-repeated")
            element.clear()
    return blocks


def _count(element: ElementTree.Element, what: str) -> int:
    text = element.get(f"{_TABLE}number-{what}", "")
    return int(text) if text.isdecimal() else 1
