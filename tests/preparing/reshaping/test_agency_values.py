"""Codes for no value, strata, rates, lists of cases, and odd headers."""

import io

import numpy as np
import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded
from core.settings.data import ColumnSettings, Filter
from tests.table_files import (
    DAYS,
    IDS,
    VALUES,
    by_date,
    curves_of,
    file,
    load,
    long,
    points,
    said,
    series,
    wide,
    zipped,
)

COUNTS = np.random.default_rng(4).poisson(30, VALUES.shape)
Y = pd.DataFrame({"id": IDS, "y": VALUES[:, 0]})
PEOPLE = 1000 * np.arange(10, 24)


def outcome_of(*first, rest=COUNTS[:, 0], **choices):
    table = pd.DataFrame({"id": IDS, "y": pd.Series([*first, *rest[len(first) :]], dtype=object)})
    return load(wide(), table, **choices).study.train.outcome


@pytest.mark.parametrize(
    "codes",
    [
        (-666666666, -999999999, -222222222),
        (-999, -888),
        (-9999, -9998),
        (-99.9,),
        (-9,),
        (-8, -9),
        (-1, -1, -1),
        (-999, -9),
        (99999999,),
    ],
)
def test_codes_for_no_value(codes):
    np.testing.assert_allclose(outcome_of(*codes, gaps="zero"), COUNTS[len(codes) :, 0])


@pytest.mark.parametrize("values", [(-1,), (-1, -2, -9), (-99, -70), (-9, 0.5)])
def test_negative_numbers_that_are_values(values):
    np.testing.assert_allclose(outcome_of(*values)[: len(values)], values)


@pytest.mark.parametrize(
    ("cells", "values"),
    [(["(1.2)", "(3)"], [-1.2, -3]), (["1.2-"], [-1.2]), (["12345(1)", "7 [a]"], [12345, 7])],
)
def test_signs_and_footnotes(cells, values):
    np.testing.assert_allclose(outcome_of(*cells)[: len(cells)], values)


@pytest.mark.parametrize("layout", [wide, long, by_date])
def test_an_area_of_dashes_has_no_cases_and_a_blank_one_no_data(layout):
    cells = COUNTS.astype(str)
    cells[0], cells[1] = "-", ""
    curves = curves_of(load(layout(cells), Y, gaps="zero"))
    assert list(curves.ids) == [IDS[0], *IDS[2:]]
    np.testing.assert_allclose(curves.values, [0 * COUNTS[0], *COUNTS[2:]])


def test_a_dash_is_zero_in_a_single_value_and_in_part_of_a_sum():
    assert outcome_of("-", gaps="zero").iloc[0] == 0
    dashes = wide(np.full(COUNTS.shape, "-")).assign(sex="M")
    table = series(pd.concat([wide(COUNTS).assign(sex="F"), dashes]), sum_rows=True)
    np.testing.assert_allclose(curves_of(load(table, Y, gaps="zero")).values, COUNTS)


def test_a_file_that_lists_only_areas_with_cases_is_warned_of():
    assert "places without disease" in said(
        load(long(COUNTS[1:] % 5 + 1, ids=IDS[1:]), Y, gaps="zero")
    )


def stata(frame, **options):
    buffer = io.BytesIO()
    frame.to_stata(buffer, write_index=False, version=118, **options)
    return buffer.getvalue()


def test_stata_labels_that_mean_no_value():
    frame = pd.DataFrame({"id": IDS, "y": [99, 98, 97, 90, *COUNTS[4:, 0]]})
    labels = {"y": {99: "Missing", 98: "Missing", 97: "Keine Angabe", 90: "90 or more"}}
    loaded = load(wide(), stata(frame, value_labels=labels), gaps="zero")
    np.testing.assert_allclose(loaded.study.train.outcome, frame["y"][3:])


def test_stata_extended_missing_values_and_left_aligned_dates():
    frame = long(COUNTS, DAYS).astype({"date": "datetime64[s]", "cases": "int16"})
    frame.loc[14, "cases"] = 0x7A7B
    content = stata(frame, convert_dates={"date": "td"}).replace(b"%td\0", b"%-td")
    curves = curves_of(load(content.replace(b"\x7b\x7a", b"\xe6\x7f"), Y, gaps="zero"))
    assert curves.values[0, 1] == pytest.approx(COUNTS[0, [0, 2]].mean())
    assert list(curves.times) == list(DAYS)


@pytest.mark.parametrize("frequency", ["D", "W", "M", "Q"])
def test_parquet_periods_and_row_labels(frequency):
    periods = pd.period_range("2021-01-04", periods=20, freq=frequency)
    frame = long(COUNTS).assign(date=periods.repeat(14)).sample(frac=1, random_state=0)
    loaded = load(frame.to_parquet(), Y)
    assert list(curves_of(loaded).times) == list(periods.start_time)
    np.testing.assert_allclose(curves_of(loaded).values, COUNTS)
    assert "index_level" not in said(loaded)


def rates(table, **choices):
    curves = series(table, value_column="cases", sum_rows=True, per_100k=True)
    return load(curves, Y, **choices)


def with_people(people, **labels):
    return long(COUNTS).assign(population=np.tile(people, 20), **labels)


@pytest.mark.parametrize(
    ("parts", "people"),
    [
        ([with_people(PEOPLE, sex="F"), with_people(2 * PEOPLE, sex="M")], 3),
        ([with_people(PEOPLE, sex="F"), with_people(PEOPLE, sex="M")], 2),
        ([with_people(PEOPLE, cause="flu"), with_people(PEOPLE, cause="TB")], 1),
        ([with_people(n * PEOPLE, age=n, cause=c) for n in (1, 2) for c in "AB"], 3),
    ],
)
def test_populations_add_up_over_people_and_not_over_causes(parts, people):
    expected = 100_000 * len(parts) * COUNTS / (people * PEOPLE[:, None])
    np.testing.assert_allclose(curves_of(rates(pd.concat(parts))).values, expected)


def test_a_stratum_with_no_row_takes_its_people_along():
    table = pd.concat([with_people(PEOPLE, sex="F"), with_people(2 * PEOPLE, sex="M")[1:]])
    assert "population is the sum of 1 to 2 rows" in said(rates(table))


def test_a_whole_population_repeated_by_sex_can_count_once():
    table = pd.concat([with_people(PEOPLE, sex="F"), with_people(PEOPLE, sex="M")])
    assert "every sex has the same population" in said(rates(table))
    once = rates(table, population=ColumnSettings(mean_rows=True))
    np.testing.assert_allclose(once.study.population, PEOPLE)


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("Population (thousands)", 1e3),
        ("pop_1000s", 1e3),
        ("Population ('000)", 1e3),
        ("Einwohner in Tsd.", 1e3),
        ("Population in millions", 1e6),
        ("Population (10,000)", 1e4),
        ("Population 2000", 1),
    ],
)
def test_a_populations_unit(name, unit):
    study = load(wide(), Y, points(**{name: PEOPLE / unit})).study
    np.testing.assert_allclose(study.population, PEOPLE)


def test_a_filter_reaches_a_covariates_file():
    table = pd.concat([Y.assign(sex="Total"), Y.assign(sex="F", y=1)])
    where = (Filter(column="sex", values=("Total",)),)
    study = load(covariates=(ColumnSettings(file=file(table), column="y"),), where=where).study
    np.testing.assert_allclose(study.covariates["y"], Y["y"])


def test_rates_are_averaged_by_population():
    parts = [long().assign(borough="N", pop=1000), long(5 * VALUES).assign(borough="S", pop=3000)]
    table = pd.concat(parts).rename(columns={"cases": "incidence"})
    with pytest.raises(ChoiceNeeded, match="average the rows: rates cannot be added up"):
        load(series(table, value_column="incidence"), Y)
    loaded = load(series(table, value_column="incidence", mean_rows=True), Y)
    np.testing.assert_allclose(curves_of(loaded).values, 4 * VALUES)
    np.testing.assert_allclose(loaded.study.population, 4000)


@pytest.mark.parametrize(
    "times", [DAYS, DAYS + pd.Timedelta("9h"), pd.date_range("2020", periods=20, freq="MS")]
)
def test_a_list_of_cases_has_zeros_where_it_has_no_rows(times):
    counts = COUNTS % 4
    counts[3], counts[:, 7] = 0, 0
    rows = long(counts, times.astype(str))
    cases = rows.loc[rows.index.repeat(rows["cases"]), ["id", "date"]]
    undated = series(cases[["id"]].assign(sex="F"), count_rows=True)
    train = load(series(cases, count_rows=True), undated).study.train
    np.testing.assert_allclose(train.curves[0].values, counts)
    np.testing.assert_allclose(train.outcome, counts.sum(axis=1))


@pytest.mark.parametrize(
    ("outcome", "is_circular"),
    [(long(), True), (Y.assign(y=VALUES.sum(axis=1).round()), True), (wide(VALUES[::-1]), False)],
)
def test_a_circular_fit(outcome, is_circular):
    assert ("circular" in said(load(series(wide(), log=True), outcome))) == is_circular


def test_a_figure_that_stands_still_everywhere_is_not_frozen():
    yearly = np.repeat(VALUES[:, :2], 10, axis=1)
    assert load(wide(times=range(20)), wide(yearly, range(20))).report.faults.empty


WEEKS = [f"2019W{week:02}" for week in range(33, 53)]


@pytest.mark.parametrize("layout", [wide, long])
@pytest.mark.parametrize(
    ("labels", "odd"),
    [
        (WEEKS, ["2019W99", "2019W53"]),
        ([week.replace("W", "") for week in WEEKS], ["201999"]),
        ([f"week {week}" for week in range(1, 21)], ["week 99"]),
        (list(DAYS.astype(str)), ["2021-02-31"]),
        ([f"{2020 + n // 12}-{n % 12 + 1:02}" for n in range(20)], ["2020", "2021", "2020-Q1"]),
    ],
)
def test_an_odd_time_is_left_out_with_a_notice(layout, labels, odd):
    loaded = load(layout(np.hstack([VALUES, VALUES[:, : len(odd)]]), labels + odd), Y)
    np.testing.assert_allclose(curves_of(loaded).values, VALUES)
    assert all(label in said(loaded) for label in odd)


def test_two_columns_for_one_time_are_both_left_out():
    loaded = load(wide(times=[*DAYS[:19].astype(str), "2021/01/25"]), Y)
    np.testing.assert_allclose(curves_of(loaded).values, VALUES[:, 1:19])
    assert "both are left out" in said(loaded)


@pytest.mark.parametrize(
    ("form", "first", "step"),
    [
        ("2021SunW{n}", "2021-01-03", 7),
        ("2021WedW{n}", "2020-12-30", 7),
        ("2021BiW{n}", "2021-01-04", 14),
        ("Week {n} {start:%F} - {end:%F}", "2021-01-03", 7),
    ],
)
@pytest.mark.parametrize("layout", [wide, long])
def test_dhis2_weeks(form, first, step, layout):
    starts = pd.date_range(first, periods=20, freq=f"{step}D")
    labels = [
        form.format(n=n, start=s, end=s + pd.Timedelta("6D")) for n, s in enumerate(starts, 1)
    ]
    assert list(curves_of(load(layout(times=labels), Y)).times) == list(starts)


def test_months_beside_weeks_under_one_name():
    months = wide(COUNTS[:, :12], [f"2019-{month:02}" for month in range(1, 13)])
    table = wide(times=WEEKS).merge(months)
    np.testing.assert_allclose(curves_of(load(table, Y)).values, VALUES)
    monthly = load(series(table, value_column="monthly"), Y)
    np.testing.assert_allclose(curves_of(monthly).values, COUNTS[:, :12])


@pytest.mark.parametrize("name", ["B01_001E", "Median income"])
def test_a_column_goes_by_either_row_of_its_header(name):
    header = "GEO_ID,B01_001E,B01_001M\nGeography,Median income,Margin\n"
    table = header + Y.assign(margin=range(14)).to_csv(index=False, header=False)
    outcome = load(wide(), series(table, value_column=name)).study.train.outcome
    np.testing.assert_allclose(outcome, Y["y"])


def test_ids_merged_down_an_open_document_sheet():
    def cell(text, more=""):
        inner = f"<text:p>{text}</text:p>"
        return f'<table:table-cell office:value-type="string"{more}>{inner}</table:table-cell>'

    rows = [cell("id") + cell("date") + cell("cases")]
    for area, own in zip(IDS, COUNTS, strict=True):
        ids = [cell(area, ' table:number-rows-spanned="20"'), *["<table:covered-table-cell/>"] * 19]
        rows += [i + cell(f"{day:%F}") + cell(n) for i, day, n in zip(ids, DAYS, own, strict=True)]
    start = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{name}="{start}:{name}:1.0"' for name in ("office", "table", "text"))
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    book = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="A">{body}</table:table></office:spreadsheet></office:body>'
        "</office:document-content>",
    }
    np.testing.assert_allclose(curves_of(load(zipped(book), Y)).values, COUNTS)


def test_one_number_written_in_two_ways_beside_a_year():
    table = long(COUNTS, range(2001, 2021)).rename(columns={"date": "year"})
    table = table.assign(beds=["07", *[7] * 279])
    np.testing.assert_allclose(curves_of(load(series(table, value_column="cases"))).values, COUNTS)


def test_a_wide_table_of_nothing_but_codes_holds_no_numbers():
    codes = np.where(COUNTS % 2, 9999, -9999)
    with pytest.raises(ChoiceNeeded, match="where numbers should be"):
        load(wide(codes), Y)
