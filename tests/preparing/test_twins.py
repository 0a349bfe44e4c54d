"""Every form of file gives the same study as its clean twin."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest

from core.settings.data import Filter
from tests.reading.tables.sas_transport import sas_transport
from tests.table_files import (
    DAYS,
    IDS,
    NAMES,
    VALUES,
    by_date,
    curves_of,
    load,
    long,
    series,
    wide,
    workbook,
    zipped,
)


def text(frame, **options):
    return frame.to_csv(index=False, **options)


def named():
    return wide(ids=NAMES)


def written(form, frame=None):
    frame = long() if frame is None else frame
    return frame.assign(cases=frame["cases"].map(form))


def dated():
    return long().assign(date=lambda frame: pd.to_datetime(frame["date"]))


def stata(frame, **options):
    buffer = io.BytesIO()
    frame.to_stata(buffer, write_index=False, convert_dates={"date": "td"}, **options)
    return buffer.getvalue()


def swapped(number):
    return number.translate(str.maketrans(",.", ".,"))


def sheet_rows():
    header = [None, "Name", "Key", *DAYS[:8].strftime("%d.%m.%Y"), *DAYS[8:].to_pydatetime()]
    rows = [[n + 1, NAMES[n], int(IDS[n]), *VALUES[n]] for n in range(len(IDS))]
    closing = [[None, "Total", None, *VALUES.sum(axis=0)], [], ["Source: made up for a test"]]
    return [["Cases by district"], [], header, *rows, *closing]


def parts_of_dates():
    frame = dated()
    day = frame.pop("date").dt
    return frame.assign(day=day.day, month=day.month, year=day.year)


FORMS = {
    "wide": lambda: wide(),
    "long": lambda: long(),
    "dates in rows": lambda: by_date(),
    "dates in rows, with a total": lambda: by_date().assign(Total=VALUES.sum(axis=0)),
    "dates in rows, names on top": lambda: by_date(ids=[n.replace(" ", "_") for n in NAMES]),
    "dates in rows, headers from R": lambda: by_date(ids=[f"X{code}" for code in IDS]),
    "wide, backwards": lambda: wide().iloc[::-1, ::-1],
    "long, shuffled": lambda: long().sample(frac=1, random_state=1).iloc[:, ::-1],
    "long, with constants": lambda: long().assign(as_of="2022-05-01", lat=40.5, population=900),
    "year, month and day apart": parts_of_dates,
    "byte-order mark": lambda: text(named()).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda: text(named(), sep="\t").encode("utf-16"),
    "UTF-16 with no mark": lambda: text(named()).encode("utf-16-le"),
    "Windows code page": lambda: text(named(), sep=";").encode("cp1252"),
    "bars": lambda: text(long(), sep="|"),
    "aligned with spaces": lambda: long().to_string(index=False),
    "space after the comma": lambda: text(long(), quoting=1).replace(",", ", "),
    "Windows line ends": lambda: text(wide(), lineterminator="\r\n"),
    "old Mac line ends": lambda: text(wide(), lineterminator="\r"),
    "separator declared": lambda: "sep=;\n" + text(long(), sep=";"),
    "decimal commas": lambda: text(wide(), sep=";", decimal=","),
    "quoted decimal commas": lambda: text(long(), decimal=","),
    "thousands commas": lambda: written("{:,.2f}".format),
    "thousands points": lambda: text(written(lambda x: swapped(f"{x:,.2f}")), sep=";"),
    "thousands spaces": lambda: written(lambda x: f"{x:,.2f}".replace(",", "\u202f")),
    "thousands apostrophes": lambda: written(lambda x: f"{x:,.2f}".replace(",", "'")),
    "status letters": lambda: written(lambda x: f"{x} p" if x > 3000 else x),
    "title rows": lambda: "Cases, by county\nExported: 1 March\n\n" + text(wide()),
    "details as wide as the table": lambda: "By,me,x\nRows,280,\n\n" + text(long()),
    "units row": lambda: text(long()).replace("\n", "\n,(day),(count)\n", 1),
    "group row": lambda: "Area,Report,Report\n" + text(long()),
    "empty rows and columns": lambda: text(wide().assign(**{"": ""})).replace("\n", "\n\n,,\n"),
    "footnotes": lambda: text(long()) + '"---"\nNote: provisional, revised, late, or partial\n',
    "total row": lambda: text(wide()) + "Total" + ",1" * len(DAYS),
    "row names from R": lambda: wide().to_csv(index_label=False),
    "index from pandas": lambda: long().to_csv(),
    "keys packed in one column": lambda: text(
        wide(ids=[f"A,NR,{code}" for code in IDS]).rename(columns={"id": "freq,unit,geo\\time"}),
        sep="\t",
    ),
    "gzip": lambda: gzip.compress(text(wide()).encode()),
    "zip from a Mac": lambda: zipped(
        {"d/cases.csv": text(wide()), "__MACOSX/d/._cases.csv": "x", "README.txt": "Hello"}
    ),
    "Excel": lambda: workbook(Cases=dated()),
    "Excel with titles and notes": lambda: workbook(Notes=[["Read me"]], Cases=sheet_rows()),
    "Excel in a zip": lambda: zipped({"cases.xlsx": workbook(Cases=wide())}),
    "Parquet": lambda: dated().assign(id=lambda f: f["id"].astype(float)).to_parquet(),
    "Parquet with an index": lambda: dated().set_index(["id", "date"]).to_parquet(),
    "Stata": lambda: stata(dated()),
    "Stata with labelled ids": lambda: stata(
        dated().assign(id=pd.Categorical(long(ids=NAMES)["id"])), version=118
    ),
    "SAS": lambda: sas_transport(dated()),
    "zeros lost": lambda: wide(ids=[int(code) for code in IDS]),
    "ids as floats": lambda: long(ids=[float(code) for code in IDS]),
    "code and name in one": lambda: wide(ids=list(map("{} {}".format, IDS, NAMES))),
    "no header": lambda: text(long(), header=False),
    "a source line as wide as the table": lambda: text(long()) + "Source: Ministry, Unit 4, 2021",
    "a footnote of several lines": lambda: text(wide(), sep=";") + '___\n"1: a; b\nc; d"\n',
    "Census ids": lambda: wide(ids=[f"0500000US{code}" for code in IDS]),
    "names in capitals": lambda: wide(ids=[f" {name.upper().replace('É', 'E')}" for name in NAMES]),
    "code in two parts": lambda: (
        wide()
        .assign(state=[int(c[:2]) for c in IDS], county=[int(c[2:]) for c in IDS])
        .assign(county=lambda frame: frame["county"].map("{:03}".format))
        .drop(columns="id")
    ),
    "a row repeated": lambda: pd.concat([long(), long().iloc[[3]]]),
}
SPELLINGS = [
    *("%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d.%m.%y", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%d-%b-%y"),
    *("%B %d, %Y", "%d%b%Y", "%a, %d %b %Y", "%Y-%m-%dT17:00:00", "%Y-%m-%d 00:00:00+01:00"),
    *("%m/%d/%Y 12:00:00 AM", "%d.%m.%Y 00:00:00", "X%Y.%m.%d", "X%m.%d.%y", "cases_%Y_%m_%d"),
    "%Y年%m月%d日",
]


def assert_twin(loaded):
    curves = curves_of(loaded)
    assert list(curves.ids) == IDS
    assert list(curves.times) == list(DAYS)
    assert list(curves.t) == list(range(1, 21))
    np.testing.assert_array_equal(curves.values, VALUES)
    np.testing.assert_allclose(loaded.study.train.outcome, VALUES.mean(axis=1), rtol=1e-14)


@pytest.mark.parametrize("form", FORMS)
def test_form(form):
    assert_twin(load(FORMS[form]()))


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("layout", [wide, long])
def test_date_spelling(layout, spelling):
    assert_twin(load(layout(times=[day.strftime(spelling) for day in DAYS])))


def test_spreadsheet_dates_under_a_date_header():
    assert_twin(load(long(times=(DAYS - pd.Timestamp("1899-12-30")).days)))


def test_reports_at_different_hours():
    frame = long()
    frame["date"] += [f" {n % 24:02}:30" for n in range(len(frame))]
    assert_twin(load(frame))


def test_a_chosen_sheet_or_file():
    book = workbook(Deaths=wide(VALUES + 1), Cases=wide())
    assert_twin(load(series(book, sheet="cases")))
    archive = zipped({"a/deaths.csv": text(wide(VALUES + 1)), "a/cases.csv": text(wide())})
    assert_twin(load(series(archive, sheet="cases.csv")))


@pytest.mark.parametrize("layout", [wide, long, by_date])
def test_strata_filtered_or_summed(layout):
    whole = np.floor(VALUES)
    parts = [layout(whole).assign(sex="F"), layout(VALUES - whole).assign(sex="M")]
    summed = load(series(pd.concat(parts), sum_rows=True))
    np.testing.assert_allclose(curves_of(summed).values, VALUES, rtol=1e-14)
    everyone = pd.concat([*parts, layout().assign(sex="All")])
    assert_twin(load(everyone, where=(Filter(column="SEX", values=("all",)),)))


def test_two_variables_in_one_wide_file():
    cases = wide(times=DAYS.strftime("cases_%Y-%m-%d"))
    both = cases.merge(wide(VALUES + 1, DAYS.strftime("deaths_%Y-%m-%d")))
    assert_twin(load(series(both, value_column="cases")))
    groups = "," + "Deaths" + "," * 20 + "Cases" + "," * 19 + "\n"
    stacked = text(pd.concat([wide(VALUES + 1), wide().drop(columns="id")], axis=1))
    assert_twin(load(series(groups + stacked, value_column="Cases")))
