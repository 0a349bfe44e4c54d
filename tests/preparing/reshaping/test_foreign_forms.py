"""Habits of other countries' publishers, and damage done by users' programs."""

import io

import numpy as np
import pandas as pd
import pytest

from core.base.cache import Cache
from core.base.errors import CurveMapError
from core.base.notices import warnings_among
from core.preparing.load import load_study
from core.reading.values.ids import match_ids
from core.settings.areas import AreaSettings
from core.settings.data import DataSettings, SeriesSettings
from tests.table_files import (
    DAYS,
    IDS,
    NAMES,
    VALUES,
    curves_of,
    file,
    load,
    long,
    points,
    said,
    series,
    wide,
    workbook,
)

WEEKS = pd.date_range("2020-11-02", periods=20, freq="7D")
COUNTS = np.arange(14) * 67 + 30
YEARS = range(2001, 2021)


def assert_twin(loaded, first=None, values=VALUES):
    curves = curves_of(loaded)
    np.testing.assert_allclose(curves.values, values)
    assert first is None or str(curves.times[0]).startswith(first)


def outcome(values, ids=IDS):
    return pd.DataFrame({"id": ids, "rate": values})


def cautions(loaded):
    return "\n".join(warnings_among(loaded.study.notices))


@pytest.mark.parametrize("layout", [wide, long])
@pytest.mark.parametrize(
    ("labels", "first"),
    [
        (WEEKS.strftime("%GU%V"), "2020-11-02"),
        (WEEKS.strftime("%g-W%V"), "2020-11-02"),
        (WEEKS.to_period("W").astype(str), "2020-11-02"),
        ([f"{d:%d/%m/%Y} to {d + pd.Timedelta(days=6):%d/%m/%Y}" for d in WEEKS], "2020-11-02"),
        (DAYS.strftime("%d%m%Y"), "2021-01-25"),
        (DAYS.strftime("%y%m%d"), "2021-01-25"),
        ([f"{d.day}/{d.month}/{d.year + 543}" for d in DAYS], "2021-01-25"),
        ([f"{year} - {(year + 2) % 100:02}" for year in YEARS], "2001"),
        ([*map(str, YEARS[:-1]), "2020p"], "2001"),
        ([f"day {day}" for day in range(-19, 1)], "-19"),
        ([*range(43, 53), *range(1, 11)], "43"),
    ],
)
def test_spellings_of_time(layout, labels, first):
    assert_twin(load(layout(times=labels)), first)


def test_an_area_that_starts_late_does_not_turn_the_year():
    values = np.tile(np.arange(1.0, 53), (14, 1))
    table = long(values, range(1, 53)).sort_values(["id", "cases"]).iloc[39:]
    np.testing.assert_array_equal(curves_of(load(table, gaps="zero")).values[1], values[1])


@pytest.mark.parametrize("layout", [wide, long])
def test_dates_that_a_spreadsheet_half_converted_are_swapped_back(layout):
    labels = [f"{d:%Y-%d-%m}" if d.day <= 12 else f"{d:%d/%m/%Y}" for d in DAYS]
    loaded = load(layout(times=labels))
    assert_twin(loaded, "2021-01-25")
    assert "swapped back" in said(loaded)


def test_mixed_spellings_that_fit_together_are_not_swapped():
    labels = [f"{d:%Y-%m-%d}" if d.day <= 12 else f"{d:%d/%m/%Y}" for d in DAYS]
    assert_twin(load(long(times=labels)), "2021-01-25")


def test_a_stand_in_for_an_unknown_date_is_left_out():
    loaded = load(pd.concat([long(), long()[:14].assign(date="1900-01-01")]))
    assert_twin(loaded, "2021-01-25")
    assert "14 rows with no readable time" in said(loaded)


@pytest.mark.parametrize(
    ("year", "week", "form"),
    [("vuosi", "viikko", "{}"), ("A", "B", "{}"), ("Year", "Week", "W {}")],
)
def test_year_and_week_under_any_name(year, week, form):
    weeks = pd.date_range("2021-01-04", periods=60, freq="7D")
    values = np.tile(VALUES, 3)
    table = long(values, weeks)
    parts = pd.to_datetime(table.pop("date")).dt.isocalendar()
    table = table.assign(**{week: parts["week"].map(form.format), year: parts["year"]})
    assert_twin(load(table), "2021-01-04", values)


def test_curves_and_outcome_as_two_variables_under_each_year():
    cells = np.stack([VALUES, VALUES + 1], axis=2).reshape(14, -1)
    rows = [["", *(part for year in YEARS for part in (year, ""))], ["id", *["cases", "rate"] * 20]]
    book = workbook(data=rows + [[area, *row] for area, row in zip(IDS, cells, strict=True)])
    loaded = load(series(book, value_column="cases"), SeriesSettings(value_column="rate"))
    assert_twin(loaded, "2001")
    np.testing.assert_allclose(loaded.study.train.outcome, VALUES.mean(axis=1) + 1)


def test_merged_cells_label_all_their_rows():
    buffer = io.BytesIO()
    long().set_index(["id", "date"]).sort_index().to_excel(buffer)
    assert_twin(load(buffer.getvalue()))


def test_ids_on_first_rows_only_are_refused():
    table = long().sort_values(["id", "date"])
    with pytest.raises(CurveMapError, match="Repeat the id on every row"):
        load(wide(), table.assign(id=table["id"].mask(table["id"].duplicated(), "")))


@pytest.mark.parametrize(
    "content",
    [
        workbook(data=[[line] for line in wide().to_csv(index=False).splitlines()]),
        "".join(f'"{line}"\n' for line in wide().to_csv(index=False).splitlines()),
        long().sample(frac=1, random_state=0).to_csv(),
        pd.concat([wide(), wide()[:2], wide()[:2]], ignore_index=True).to_csv(),
    ],
    ids=["lines in one column", "quoted lines", "shuffled index", "repeats with an index"],
)
def test_files_that_programs_rewrote(content):
    assert_twin(load(content))


@pytest.mark.parametrize(
    "content",
    [
        outcome(VALUES[:, 0]).set_index("id").rename_axis(None).to_csv(),
        outcome(VALUES[:, 0], NAMES).to_csv(index=False, header=False),
        outcome([f"{value} [0.5-4 000]" for value in VALUES[:, 0]]),
        outcome([f"${value:,}" for value in VALUES[:, 0]]),
        outcome(VALUES[:, 0], [f"{a}:{b}" for a, b in zip(IDS, NAMES, strict=True)]),
        outcome(VALUES[:, 0], [f"{b} ({a})" for a, b in zip(IDS, NAMES, strict=True)]),
        outcome(VALUES[:, 0], [f"{name.encode().decode('cp1252')}*" for name in NAMES]),
    ],
    ids=["row names", "no header", "intervals", "money", "code:name", "name (code)", "garbled"],
)
def test_forms_of_an_outcome(content):
    np.testing.assert_allclose(load(wide(), content).study.train.outcome, VALUES[:, 0])


def test_a_dash_is_a_minus_sign():
    loaded = load(wide(), outcome([f"–{count}" for count in COUNTS]))
    np.testing.assert_array_equal(loaded.study.train.outcome, -COUNTS)


def test_a_check_digit_on_either_side():
    short = [str(110_015 + 8 * n) for n in range(14)]
    checked = [f"{code}{n % 10}" for n, code in enumerate(short)]
    for own, areas in ((short, checked), (checked, short)):
        loaded = load(wide(ids=own), areas=points(areas))
        assert_twin(loaded)
        assert "check digit" in said(loaded)
    children = [f"{code}{n}" for code in short for n in (1, 2)]
    assert (match_ids(children, short) == -1).all()


@pytest.mark.parametrize(("cells", "is_code"), [(3, True), (1, False)])
def test_a_repeated_9999_far_above_the_rest_is_no_value(cells, is_code):
    loaded = load(wide(), outcome([9999] * cells + list(COUNTS[cells:])))
    assert (loaded.study.train.outcome.max() < 9999) == is_code


def test_doubtful_counts_get_a_caution():
    assert not cautions(load(wide(), outcome(COUNTS)))
    assert "-1 in 3 cells" in cautions(load(wide(), outcome([-1] * 3 + [0.5, *COUNTS[4:]])))
    assert "was 1250" in cautions(load(wide(), outcome([1.25, 2.1, *COUNTS[2:]])))


def test_one_number_with_a_mark_among_counts_is_asked_about():
    with pytest.raises(CurveMapError, match="could be 1234"):
        load(wide(), outcome(["1.234", *COUNTS[1:]]))


def points_study(content, **choices):
    areas = AreaSettings(files=(file(content),), **choices)
    data = DataSettings(areas=areas, outcome=SeriesSettings(value_column="count"))
    return load_study(data, Cache()).study


def test_thousands_in_a_table_of_points():
    table = points(count=[f"1.{count:03}" for count in COUNTS])
    study = points_study(table.to_csv(index=False, sep=";", decimal=","))
    np.testing.assert_array_equal(study.train.outcome, 1000 + COUNTS)


def test_corrections_for_a_table_of_points():
    table = points(count=COUNTS, name="Győr").drop(columns=["lat", "lon"])
    table = table.assign(x=[f"500,{count:03}" for count in COUNTS], y="5,000,000")
    content = table.to_csv(index=False, sep="|").encode("cp1250")
    choices = {"encoding": "cp1250", "separator": "bar", "decimal": "point"}
    areas = points_study(content, crs="EPSG:32633", **choices).areas
    assert set(areas.attributes["name"]) == {"Győr"}
    np.testing.assert_allclose(areas.lon, 15, atol=0.02)


def test_a_row_for_each_year_with_months_across():
    values = np.tile(VALUES, 2)[:, :24]
    months = pd.date_range("2020-01", periods=12, freq="MS").strftime("%b")
    years = [wide(values[:, 12 * n : 12 * n + 12], months).assign(Year=2020 + n) for n in (1, 0)]
    assert_twin(load(pd.concat(years).assign(Total=range(28))), "2020-01", values)


@pytest.mark.parametrize("unused", ["", 0])
def test_a_row_for_each_year_with_weeks_across(unused):
    values = np.tile(VALUES, 6)[:, :105]
    values[0, 52] = 0
    weeks = [f"Week {week}" for week in range(1, 54)]
    first = wide(values[:, :53], weeks).assign(year=2020)
    second = wide(values[:, 53:], weeks[:52]).assign(**{"year": 2021, "Week 53": unused})
    assert_twin(load(pd.concat([first, second])), "2019-12-30", values)


@pytest.mark.parametrize("step", [1, -1])
def test_names_that_contradict_serial_ids_get_a_caution(step):
    serials = list(range(1, 15))
    table = wide(ids=serials).assign(name=[f"{name} {n}" for n, name in enumerate(NAMES[::step])])
    loaded = load(table, areas=points(serials, name=NAMES).rename(columns={"code": "id"}))
    assert ("another order" in cautions(loaded)) == (step == -1)
