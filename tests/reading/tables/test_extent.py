"""A stray cell far from the table is named before its sheet is loaded."""

import io

import pytest
import python_calamine
import xlsxwriter

from core.base.errors import ChoiceNeeded, CurveMapError
from core.cli import main
from core.reading import limits
from core.reading.tables import extent, workbooks
from core.reading.tables.table import read_table
from tests.reading.tables.binary_workbooks import binary_excel, old_excel
from tests.table_files import file, zipped


def excel(**strays):
    """A sheet of 20 rows and 90 columns for each keyword, with a cell and its value if given."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        for title, stray in strays.items():
            sheet = book.add_worksheet(title)
            sheet.write_row(0, 0, ["id", *(f"v{n}" for n in range(89))])
            for row in range(1, 20):
                sheet.write_row(row, 0, [f"area {row}", *range(row, row + 89)])
            if stray:
                sheet.write(*stray, book.add_format({"bold": True}))
    return file(stream.getvalue(), "cases.xlsx")


@pytest.fixture
def nothing_loaded(monkeypatch):
    class Book:
        """Lists the sheets, and has no way to load one."""

        def __init__(self, stream):
            self.sheets_metadata = real.from_filelike(stream).sheets_metadata

    real, Book.from_filelike = python_calamine.CalamineWorkbook, Book
    monkeypatch.setattr(python_calamine, "CalamineWorkbook", Book)


@pytest.mark.parametrize("cell", ["A1048576", "AB400000", "XFD1048576", "XFD2000"])
@pytest.mark.parametrize("chunk", [100, extent._CHUNK])
def test_the_cell_is_named_and_its_table_is_read_in_little_room(monkeypatch, cell, chunk):
    monkeypatch.setattr(extent, "_CHUNK", chunk)
    monkeypatch.setattr(limits, "MAX_SHEET_CELLS", 20_000)
    table = read_table(excel(Cases=(cell, "x")))
    assert f"cell {cell}, far from the table" in table.notices[0]
    assert table.frame.iloc[:19, :90].equals(read_table(excel(Cases=None)).frame)
    assert (table.frame.iloc[19] == "x").sum() == 1


NARROW = {(row, column): 101.0 + row + column for row in range(20) for column in range(3)}


@pytest.mark.parametrize("write", [old_excel, lambda cells: binary_excel(Cases=cells)])
def test_the_binary_formats_are_read(write):
    table = read_table(file(write(NARROW), "cases.xls"))
    assert table.frame.astype(float).stack().tolist() == list(NARROW.values())


def test_in_an_old_excel_file(monkeypatch):
    monkeypatch.setattr(python_calamine, "CalamineWorkbook", None)
    with pytest.raises(CurveMapError, match=r"\(sheet 1\) has a value in cell IV65536"):
        read_table(file(old_excel(NARROW | {(65_535, 255): 1}), "cases.xls"))


def test_in_a_narrow_sheet_of_a_binary_file():
    book = file(binary_excel(Cases=NARROW, Other=NARROW | {(1_048_575, 18): 1}), "cases.xlsb")
    assert len(read_table(book, "Cases")) == 20
    with pytest.raises(CurveMapError, match="cell S1048576"):
        read_table(book, "Other")


def test_a_far_cell_with_only_a_format_does_no_harm():
    assert read_table(excel(Cases=("A1048576", None))).frame.shape == (19, 90)


def test_the_other_sheets_can_still_be_read():
    book = excel(**{"Notes & <more>": ("A1048576", "x"), "Cases": None})
    assert read_table(book, "Cases").frame.shape == (19, 90)
    with pytest.raises(ChoiceNeeded):
        read_table(book)
    assert "cell A1048576" in read_table(book, "Notes & <more>").notices[0]


def test_a_large_table_has_no_cell_to_blame(nothing_loaded, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SHEET_CELLS", 1000)
    with pytest.raises(CurveMapError, match="1,800 cells in one sheet"):
        read_table(excel(Cases=None))


def test_in_an_open_document_file():
    cell = '<table:table-cell office:value-type="float" office:value="1"{}/>'.format
    rows = (
        "<table:table-row>" + cell(' table:number-columns-repeated="90"') + "</table:table-row>"
        '<table:table-row table:number-rows-repeated="999998"><table:table-cell '
        'table:number-columns-repeated="1024"/></table:table-row>'
    )

    def book(more):
        xml = f'<table:table table:name="Cases">{rows}{more}</table:table>'
        return zipped({"META-INF/manifest.xml": b"", "content.xml": xml.encode()})

    assert extent.open_document_extents("a.ods", book(""))["Cases"].shape == (1, 90)
    stray = book(f"<table:table-row><table:table-cell/>{cell('')}</table:table-row>")
    with pytest.raises(CurveMapError, match="cell B1000000"):
        read_table(file(stray, "a.ods"))


def test_the_readers_own_limit_is_not_called_damage(monkeypatch):
    monkeypatch.setattr(workbooks, "excel_extent", lambda *_: extent.Extent())
    with pytest.raises(CurveMapError, match="too large to read"):
        read_table(excel(Cases=("XFD1048576", "x")))


@pytest.mark.parametrize("name", ["stray2.xlsx", "wide_stray.xlsx"])
def test_on_the_command_line(shared, monkeypatch, capsys, name):
    monkeypatch.chdir(shared / "faults" / "stray-cell")
    assert main(["compare", "--areas=p20.csv", f"--curves={name}", "--outcome=o20.csv"]) == 0
    assert "cell A1048576" in capsys.readouterr().err


def test_empty_rows_above_a_stray_cell_are_not_copied():
    grid = workbooks.read_sheet(excel(Cases=("A5000", "x")).content, "cases.xlsx", "Cases", None)
    assert grid.columns[0].to_pylist() == [*(f"area {row}" for row in range(1, 20)), "x"]
