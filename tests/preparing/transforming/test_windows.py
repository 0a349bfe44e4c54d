import numpy as np
import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded
from core.settings.data import Window
from tests.table_files import IDS, VALUES, curves_of, load, said, wide


def window(text):
    start, end = text.split(":")
    return Window(start=start, end=end)


def ramp(times):
    """Each value is its time's position."""
    return wide(np.tile(np.arange(len(times)), (len(IDS), 1)), times)


DAILY = ramp(pd.date_range("2019", "2021-12-31").strftime("%F"))
WEEKLY = ramp(pd.date_range("2018-12-31", "2021-12-27", freq="7D").strftime("%G-W%V"))


def test_both_ends_are_included_and_the_first_day_is_one():
    train = load(train=window("2021-02-01:2021-02-07")).study.train
    assert train.label == "2021-02-01 to 2021-02-07"
    assert list(train.curves[0].t) == [1, 2, 3, 4, 5, 6, 7]
    np.testing.assert_allclose(train.outcome, VALUES[:, 7:14].mean(axis=1))


@pytest.mark.parametrize(
    ("text", "length"), [("2020:2020", 366), ("2020-02:2020-02", 29), ("2021-12-22:", 10)]
)
def test_an_end_may_be_a_year_a_month_or_open(text, length):
    assert len(curves_of(load(DAILY, train=window(text))).t) == length


@pytest.mark.parametrize(
    ("table", "train", "test", "expected", "word"),
    [
        (DAILY, "2019", "2020", range(365, 730), "leap day"),
        (DAILY, "2020", "2021", [*range(731, 1096), 1095], "leap day"),
        (WEEKLY, "2019", "2020", range(52, 104), "53rd week"),
        (WEEKLY, "2020", "2021", [*range(105, 157), 156], "53rd week"),
    ],
)
def test_a_leap_day_or_53rd_week_is_handled_and_mentioned(table, train, test, expected, word):
    loaded = load(table, train=window(f"{train}:{train}"), test=window(f"{test}:{test}"))
    tested = loaded.study.test.curves[0]
    assert list(tested.values[0]) == list(expected)
    assert list(tested.t) == list(curves_of(loaded).t)
    assert word in said(loaded)


def test_months_are_aligned_by_position():
    table = ramp(pd.date_range("2019", periods=24, freq="MS").strftime("%b %Y"))
    study = load(table, train=window("2019:2019"), test=window("2020:2020")).study
    assert list(study.test.curves[0].values[0]) == list(range(12, 24))


def test_uneven_times_are_interpolated_from_the_start():
    times = np.array([0, 1, 3, 4, 8, 10, 20, 22, 25, 26, 27, 30])
    table = wide(np.tile(times, (len(IDS), 1)), times)
    loaded = load(table, train=window("0:10"), test=window("20:30"))
    assert list(loaded.study.test.curves[0].values[0]) == [20, 21, 23, 24, 28, 30]
    assert "interpolated" in said(loaded)


def test_a_yearly_outcome_follows_windows_of_dates():
    yearly = wide(VALUES[:, :3], [2019, 2020, 2021])
    windows = {"train": window("2019-01-01:2019-12-31"), "test": window("2021-01-01:2021-12-31")}
    study = load(DAILY, yearly, **windows).study
    np.testing.assert_array_equal(study.test.outcome, VALUES[:, 2])


@pytest.mark.parametrize(
    ("train", "test", "message"),
    [
        ("2030-01-01:2030-12-31", None, "is empty: table.csv runs from 2019-01-01 to 2021-12-31"),
        ("2020-06-01:2020-01-01", None, "ends before it starts"),
        ("spring:2020", None, "is not a date"),
        ("2020-02-30:2020", None, "is not a date"),
        ("01/02/2020:2020", None, "is not a date"),
        ("2020-01-01:2020-01-02", None, "at least"),
        ("2019:2019", "2020-01:2020-06", "182 time points.*365 time points"),
    ],
)
def test_windows_that_cannot_be_used(train, test, message):
    with pytest.raises(ChoiceNeeded, match=message) as caught:
        load(DAILY, train=window(train), test=test and window(test))
    assert caught.value.setting == ("data.test" if test else "data.train")


def test_a_single_outcome_has_no_test_window():
    with pytest.raises(ChoiceNeeded, match="no outcome for the test window"):
        load(DAILY, pd.DataFrame({"id": IDS, "y": VALUES[:, 0]}), test=window("2021:2021"))


def test_overlap_and_short_cover_are_mentioned():
    notices = said(load(DAILY, train=window("2018:2019"), test=window("2019-07:2020-06")))
    assert "overlaps" in notices
    assert "covers only 2019-01-01 to 2019-12-31" in notices


def test_the_last_month_of_the_curves_counts_whole_for_a_daily_outcome():
    monthly = ramp(pd.date_range("2019", periods=12, freq="MS").strftime("%Y-%m"))
    train = load(monthly, DAILY, summary="last").study.train
    assert (train.label, train.outcome.iloc[0]) == ("2019-01 to 2019-12", 364)
