import gzip
import io

import openpyxl
import pandas as pd
import pytest

from core.base.errors import CurveMapError
from core.reading import limits
from core.reading.tables import archives
from core.reading.tables.table import read_table
from core.reading.values.numbers import parse_numbers
from core.settings.data import TableSettings
from tests.table_files import file, load, long, wide, workbook, zipped

PLAIN = "id,cases\n01,1\n02,2\n"


def test_every_cell_stays_text():
    frame = read_table(file('id,name\n01001,"a,\nb"\nNA, c \n')).frame
    assert frame.values.tolist() == [["01001", "a,\nb"], ["NA", "c"]]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Côte-d'Or|Münster|São Paulo|Ærø|Logroño"),
        ("cp1250", "Łódź|Białystok|Wrocław|Gdańsk|Częstochowa"),
        ("cp1251", "Москва|Новосибирская область|Республика Татарстан|Пермский край"),
        ("cp932", "北海道|青森県|東京都|さいたま市|つくば市|大阪府|神奈川県"),
    ],
)
def test_code_pages_are_read_with_a_notice(encoding, names):
    text = "name;cases\n" + "".join(f"{name};1\n" for name in names.split("|"))
    table = read_table(file(text.encode(encoding)))
    assert "|".join(table.frame["name"]) == names
    assert "encoding" in table.notices[0]


def test_guesses_can_be_overridden():
    content = "a;b\nname;n\nΑθήνα;1\n".encode("cp1253")
    choices = TableSettings(encoding="cp1253", separator="semicolon", header_row=2)
    assert read_table(file(content), None, choices).frame.to_dict("list") == {
        "name": ["Αθήνα"],
        "n": ["1"],
    }


@pytest.mark.parametrize("first", ["Suppressed", "about 5", "", "NA"])
def test_an_odd_first_value_is_not_taken_for_a_header(first):
    table = read_table(file(f"name,cases\nAsh,{first}\nElm,2\nOak,3\nYew,4\n"))
    assert (table.columns, len(table)) == (["name", "cases"], 4)


@pytest.mark.parametrize("write", [lambda frame: workbook(A=frame), pd.DataFrame.to_parquet])
def test_a_typed_number_is_never_taken_for_thousands(write):
    values = [1.234, 2.345, 3.456, 5, 6, 7]
    table = read_table(file(write(pd.DataFrame({"id": list("abcdef"), "rate": values}))))
    assert list(parse_numbers(table.frame["rate"], usual=table.usual_decimal).values) == values


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("id,cases\n", "no rows"),
        ("<!DOCTYPE html><html>", "web page"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(32)) * 9, "not a table"),
        (PLAIN + "03,1,234\n" + "04,1\n", "row of 3 cells under a header of 2"),
        (PLAIN + '"03,1\n' + "04,1\n" * 5, "never closed"),
        (gzip.compress(PLAIN.encode())[:-9], "damaged"),
        (zipped({"a.csv": PLAIN})[:-9], "damaged"),
        (zipped({"a.shp": "", "a.dbf": ""}), "holds no table"),
        (zipped({"xl/workbook.xml": "<"}), "cannot be opened"),
        (b"PAR1 and no more", "Parquet"),
        (b"<stata_dta>cut", "Stata"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_unreadable_files_say_why(content, message):
    with pytest.raises(CurveMapError, match=message):
        read_table(file(content))


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("MAX_UPLOAD_BYTES", wide(), "MB, and the limit"),
        ("MAX_UNPACKED_BYTES", gzip.compress(PLAIN.encode()), "unpacks to more"),
        ("MAX_UNPACKED_BYTES", zipped({"a.csv": PLAIN}), "unpacks to more"),
        ("MAX_ARCHIVE_MEMBERS", zipped({f"{n}.csv": "" for n in range(11)}), "11 files"),
        ("MAX_AREAS", wide(), "14 areas"),
        ("MAX_TIME_POINTS", wide(), "20 time points"),
        ("MAX_TIME_POINTS", long(), "20 time points"),
        ("MAX_CELLS", wide(), "cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits(monkeypatch, limit, content, message):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(CurveMapError, match=message):
        load(content)


def test_a_stray_cell_in_the_far_corner_is_named():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "id", 1
    book.save(buffer)
    table = read_table(file(buffer.getvalue()))
    assert any("cell XFD1048576, far from the table" in notice for notice in table.notices)


def test_members_stay_inside_their_archive():
    archive = zipped({"../../up.csv": PLAIN, "/root.csv": PLAIN, "C:\\d\\win.csv": PLAIN})
    names = [member.name for member in archives.unpack(file(archive))]
    assert names == ["up.csv", "root.csv", "C_/d/win.csv"]
