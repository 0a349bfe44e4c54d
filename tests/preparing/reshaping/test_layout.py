import numpy as np
import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded, CurveMapError
from core.settings.data import Filter, SeriesSettings
from tests.table_files import (
    DAYS,
    IDS,
    VALUES,
    by_date,
    curves_of,
    load,
    long,
    points,
    said,
    series,
    wide,
    workbook,
)

Y = VALUES[:, 0]


def question(*files, **choices):
    with pytest.raises(ChoiceNeeded) as caught:
        load(*files, **choices)
    return caught.value.setting.removeprefix("data."), caught.value.options


def test_several_variables_are_a_question():
    table = long().assign(deaths=lambda frame: frame["cases"] * 2)
    assert question(table) == ("curves.0.value_column", ("cases", "deaths"))


def test_curves_and_outcome_from_one_file():
    table = long().assign(deaths=lambda frame: frame["cases"] * 2)
    loaded = load(series(table, value_column="Cases"), SeriesSettings(value_column="deaths"))
    np.testing.assert_allclose(loaded.study.train.outcome, 2 * VALUES.mean(axis=1))


def test_outcome_from_the_areas_file():
    loaded = load(wide(), SeriesSettings(value_column="rate"), points(rate=Y))
    np.testing.assert_array_equal(loaded.study.train.outcome, Y)


@pytest.mark.parametrize("column", ["rate", "2021-01-25"])
def test_outcome_from_one_column_of_a_wide_file(column):
    table = wide().assign(rate=Y)
    np.testing.assert_array_equal(
        load(table, series(table, value_column=column)).study.train.outcome, Y
    )


def test_numbered_variables_are_not_taken_for_a_series():
    outcome = pd.DataFrame({"id": IDS, "rate": Y, "x1": 1.5, "x2": 2.5, "x3": Y})
    assert question(wide(), outcome)[0] == "outcome.value_column"


def test_an_outcome_with_no_header():
    loaded = load(wide(), pd.DataFrame({"id": IDS, "y": Y}).to_csv(header=False, index=False))
    np.testing.assert_array_equal(loaded.study.train.outcome, Y)


def test_several_sheets_are_a_question():
    assert question(workbook(A=wide(), B=wide())) == ("curves.0.sheet", ("A", "B"))


@pytest.mark.parametrize("layout", [wide, long, by_date])
def test_several_rows_need_a_filter_or_a_sum(layout):
    table = pd.concat([layout().assign(sex="F"), layout().assign(sex="M")])
    assert question(table) == ("curves.0.where", ("sex=F", "sex=M"))


def test_repeats_that_disagree_are_a_question():
    assert question(pd.concat([long(), long(VALUES + 1).iloc[:1]]))[0] == "curves.0.where"


def test_a_sum_that_includes_its_own_total_counts_it_once():
    table = pd.concat([long(VALUES * share).assign(sex=n) for n, share in enumerate([1, 0.3, 0.7])])
    loaded = load(series(table, sum_rows=True))
    assert "left out the rows with sex = 0, which are totals" in said(loaded)
    np.testing.assert_allclose(curves_of(loaded).values, VALUES)


def test_two_times_that_are_one():
    table = long().assign(until=lambda frame: pd.to_datetime(frame["date"]) + pd.Timedelta(days=6))
    assert list(curves_of(load(table)).times) == list(DAYS)


def test_two_different_times_are_a_question():
    table = long()
    table["onset"] = pd.to_datetime(table["date"]) - pd.to_timedelta(table.index % 14, "D")
    assert question(table) == ("curves.0.time_columns", ("date", "onset"))


@pytest.mark.parametrize(("prefix", "first"), [("", "2020-11-30"), ("MMWR ", "2020-11-29")])
def test_year_and_week_in_two_columns(prefix, first):
    weeks = [(2020, week) for week in range(49, 54)] + [(2021, week) for week in range(1, 16)]
    table = long(times=range(20))
    table[[f"{prefix}Year", f"{prefix}Week"]] = [weeks[n] for n in table.pop("date")]
    curves = curves_of(load(table))
    assert list(curves.times) == list(pd.date_range(first, periods=20, freq="7D"))
    np.testing.assert_array_equal(curves.values, VALUES)


@pytest.mark.parametrize("layout", [wide, long, by_date])
@pytest.mark.parametrize("form", ["{}", "X{}", "t_{}", "{} (provisional)"])
@pytest.mark.parametrize("first", [1, 2001])
def test_years_and_plain_numbers_are_used_as_given(layout, form, first):
    times = range(first, first + 20)
    curves = curves_of(load(layout(times=map(form.format, times))))
    assert list(curves.t) == list(times)
    np.testing.assert_array_equal(curves.values, VALUES)


def test_an_unnamed_time_is_known_by_its_pattern():
    table = long(times=np.arange(20) / 4).rename(columns={"date": "s"})
    assert list(curves_of(load(table)).t) == list(np.arange(20) / 4)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (wide(times=[*DAYS[:10].strftime("%F")] * 2), "more than one column for a time"),
        (wide(times=[f"2021-02-{day}" for day in range(19, 39)]), "not times like the others"),
        (by_date(ids=[*IDS[:13], "1001"]), "more than one column for an area"),
        (by_date(ids=[*IDS[:13], "01001"]), "more than one column for an area"),
        (pd.DataFrame({"id": IDS, "cases": Y}), "has no times"),
        (wide(times=DAYS.strftime("%d-%b")), "without a full year"),
        (long().assign(cases="many"), "no column of numbers"),
    ],
)
def test_tables_that_make_no_series(table, message):
    with pytest.raises(CurveMapError, match=message):
        load(table)


def test_a_long_table_with_its_own_points_is_also_the_areas_file():
    table = pd.concat([long().assign(sex="F"), long(2 * VALUES).assign(sex="M")])
    table = table.merge(points().rename(columns={"code": "id"})).assign(row_id=lambda f: f.index)
    own = SeriesSettings(value_column="cases")
    loaded = load(own, areas=table, where=(Filter(column="sex", values=("F",)),))
    assert list(loaded.study.ids) == IDS
    np.testing.assert_array_equal(curves_of(loaded).values, VALUES)


def test_age_groups_of_an_outcome_are_not_averaged_as_times():
    outcome = long().assign(date=np.repeat(range(20), 14)).rename(columns={"date": "age"})
    assert question(wide(), series(outcome, value_column="cases"))[0] == "outcome.where"


def test_a_guess_among_several_columns_is_stated():
    loaded = load(wide(), pd.DataFrame({"id": IDS, "year": 2021, "state_fips": 1, "rate": Y}))
    np.testing.assert_array_equal(loaded.study.train.outcome, Y)
    assert "taken from rate" in said(loaded)


def test_a_total_among_the_years_is_passed_over():
    loaded = load(wide(times=range(2001, 2021)).assign(**{"2001-2020": 1, "2021": None}))
    np.testing.assert_array_equal(curves_of(loaded).values, VALUES)
    assert "passed over 2001-2020" in said(loaded)
    assert "left out 2021, where no area has a value" in said(loaded)


def test_weeks_of_a_season_keep_their_order():
    loaded = load(wide(times=[*range(40, 53), *range(1, 8)]))
    assert list(curves_of(loaded).t) == list(range(40, 60))
    np.testing.assert_array_equal(curves_of(loaded).values, VALUES)
