import numpy as np
import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded
from core.settings.data import ColumnSettings, SeriesSettings, Window
from tests.table_files import (
    IDS,
    VALUES,
    curves_of,
    file,
    load,
    long,
    points,
    said,
    series,
    wide,
)

TOTALS = np.cumsum(np.floor(VALUES), axis=1)
PEOPLE = 1000 * np.arange(1, 15)
LATE = Window(start="2021-02-04")


def with_cell(text, column=5):
    table = wide().astype(object)
    table.iloc[2, column + 1] = text
    return table


def test_new_counts_and_rolling_means_look_back_past_the_window():
    loaded = load(series(wide(TOTALS), new_counts=True, rolling=7), train=LATE)
    expected = pd.DataFrame(TOTALS).T.diff().rolling(7).mean().T.to_numpy()[:, 10:]
    np.testing.assert_allclose(curves_of(loaded).values, expected)
    assert "new counts" in said(loaded)
    assert "latest 7 time points" in said(loaded)


def test_the_first_total_is_not_a_new_count():
    curves = curves_of(load(series(wide(TOTALS), new_counts=True)))
    np.testing.assert_array_equal(curves.values, np.diff(TOTALS))
    assert curves.t[0] == 1


@pytest.mark.parametrize(
    ("summary", "expected"),
    [
        ("mean", VALUES[:, 10:].mean(axis=1)),
        ("sum", VALUES[:, 10:].sum(axis=1)),
        ("last", VALUES[:, -1]),
        ("change", VALUES[:, -1] - VALUES[:, 10]),
    ],
)
def test_summaries(summary, expected):
    np.testing.assert_allclose(load(summary=summary, train=LATE).study.train.outcome, expected)


def test_the_logarithm_comes_after_the_summary():
    train = load(series(wide(), log=True), summary="sum").study.train
    np.testing.assert_allclose(train.curves[0].values, np.log1p(VALUES))
    np.testing.assert_allclose(train.outcome, np.log1p(VALUES.sum(axis=1)))


def test_negative_values_have_no_logarithm():
    with pytest.raises(ChoiceNeeded, match="negative"):
        load(series(wide(VALUES - 100), log=True))


@pytest.mark.parametrize("place", ["areas", "curves", "file"])
def test_rates_from_a_column_or_a_file(place):
    table = long().assign(pop=np.tile(PEOPLE, 20)) if place == "curves" else long()
    own_file = file(pd.DataFrame({"fips": IDS, "n": PEOPLE}).iloc[::-1])
    loaded = load(
        series(table, per_100k=True),
        areas=points(Population=PEOPLE) if place == "areas" else None,
        population=ColumnSettings(file=own_file) if place == "file" else None,
    )
    np.testing.assert_allclose(curves_of(loaded).values, VALUES / PEOPLE[:, None] * 1e5)
    assert list(loaded.study.population) == list(PEOPLE)
    assert "per 100,000" in said(loaded)


def test_rates_follow_a_population_that_changes():
    table = long().assign(population=lambda frame: 1000 + frame.index)
    curves = curves_of(load(series(table, value_column="cases", per_100k=True)))
    people = 1000 + np.arange(VALUES.size).reshape(20, -1).T
    np.testing.assert_allclose(curves.values, VALUES / people * 1e5)


def test_rates_need_a_population_above_zero():
    rates = series(wide(), per_100k=True)
    with pytest.raises(ChoiceNeeded, match="need a population"):
        load(rates)
    status = load(rates, areas=points(population=PEOPLE - 1000)).report.status
    assert status.iloc[0] == "No population"


@pytest.mark.parametrize("gaps", [None, "interpolate"])
def test_a_gap_is_interpolated_with_a_notice(gaps):
    loaded = load(with_cell(""), gaps=gaps)
    assert curves_of(loaded).values[2, 5] == pytest.approx(VALUES[2, [4, 6]].mean())
    assert "1 missing value interpolated" in said(loaded)


def test_a_gap_is_zeroed_or_its_area_dropped():
    assert curves_of(load(with_cell("NA"), gaps="zero")).values[2, 5] == 0
    dropped = load(with_cell(""), gaps="drop")
    assert IDS[2] not in dropped.study.ids
    assert "gaps in" in said(dropped)
    assert IDS[2] in load(with_cell(""), gaps="drop", train=LATE).study.ids


@pytest.mark.parametrize("mark", ["Suppressed", "Unreliable", "*", "-999"])
def test_withheld_values_are_counted_and_never_zero(mark):
    loaded = load(with_cell(mark), gaps="zero")
    assert curves_of(loaded).values[2, 5] == pytest.approx(VALUES[2, [4, 6]].mean())
    assert f"{mark} (1)" in said(loaded)
    single = load(wide(), pd.DataFrame({"id": IDS, "y": [mark, *VALUES[1:, 0]]}), gaps="zero")
    assert list(single.study.ids) == IDS[1:]


@pytest.mark.parametrize("gaps", [None, "zero", "drop"])
@pytest.mark.parametrize(
    ("mark", "value"), [("<5", 2.5), ("< 0,5", 0.25), ("1-4", 2.5), (">90", 90), ("Suppressed", 5)]
)
def test_a_range_keeps_its_value_within_it_and_its_area_in_the_study(mark, value, gaps):
    loaded = load(series(with_cell(mark), suppressed_below=10), gaps=gaps)
    assert curves_of(loaded).values[2, 5] == pytest.approx(value)
    assert f"{mark} as {value} (1)" in said(loaded)


def test_a_file_that_starts_at_each_first_case_asks_and_takes_zeros():
    totals = np.where(np.arange(20) >= np.arange(14)[:, None], TOTALS, 0)
    table = long(totals).query("cases > 0")
    with pytest.raises(ChoiceNeeded, match="first case") as caught:
        load(table)
    assert caught.value.setting == "data.gaps"
    np.testing.assert_array_equal(curves_of(load(table, gaps="zero")).values, totals)


def test_a_sum_with_a_withheld_part_is_missing():
    table = pd.concat([with_cell("Suppressed").assign(sex="F"), wide().assign(sex="M")])
    assert IDS[2] not in load(series(table, sum_rows=True), gaps="drop").study.ids


def faulty():
    totals = np.cumsum(np.random.default_rng(3).poisson(5, (14, 200)), axis=1)
    totals[0, 150:] -= 300
    totals[1, 50:140] = totals[1, 50]
    totals[2] = 0
    totals[3] = np.arange(200) // 90  # A tiny area stands still for good reason.
    totals[4, 150] = totals[4, 149] - 1
    return wide(totals, pd.date_range("2021", periods=200).strftime("%F"))


def test_faults_are_flagged_and_left_out_only_on_request():
    loaded = load(faulty())
    flagged = [list(loaded.report.flagged(fault)) for fault in ("falling", "frozen", "all-zero")]
    assert flagged == [[IDS[0]], [IDS[1]], [IDS[2]]]
    assert list(loaded.study.ids) == IDS
    assert "in 1 area the running total falls by at most 5%" in said(loaded)
    assert list(load(faulty(), leave_out=("frozen", "all-zero")).study.ids) == [IDS[0], *IDS[3:]]


def test_new_counts_are_not_flagged_for_falling():
    assert load().report.faults.empty


def test_covariates_from_any_table():
    extra = file(pd.DataFrame({"key": IDS, "income": ["", *PEOPLE[1:]]}).iloc[::-1])
    covariates = (
        ColumnSettings(column="class", kind="category"),
        ColumnSettings(column="coast"),
        ColumnSettings(column="income", file=extra),
    )
    table = long().assign(coast=["None", "East"] * 140)
    loaded = load(table, areas=points(**{"class": [1, 2] * 7}), covariates=covariates)
    frame = loaded.study.covariates
    assert list(frame.index) == IDS[1:]
    assert list(frame["income"]) == list(PEOPLE[1:])
    assert list(frame["class"].cat.categories) == ["1", "2"]
    assert list(frame["coast"][:2]) == ["East", "None"]
    assert "no value of income" in said(loaded)


def test_a_covariate_over_time_is_averaged_over_the_window():
    table = long().assign(heat=lambda frame: -frame["cases"])
    curves, outcome = series(table, value_column="cases"), SeriesSettings(value_column="cases")
    study = load(curves, outcome, covariates=(ColumnSettings(column="heat"),), train=LATE).study
    np.testing.assert_allclose(study.covariates["heat"], -VALUES[:, 10:].mean(axis=1))
