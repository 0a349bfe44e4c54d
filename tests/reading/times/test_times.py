import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded
from core.reading.times.label_parts import read_time_label
from core.reading.times.time_labels import read_times


def read(labels, chosen=None, column=""):
    time_labels = [read_time_label(label) for label in labels.split("|")]
    times = read_times(time_labels, chosen, column, "The table")
    if not times.are_dates:
        return "|".join(times.labels())
    return "|".join(times.index().astype(str))


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("01/02/2021|13/02/2021", "2021-02-01|2021-02-13"),
        ("01/02/2021|01/13/2021", "2021-01-02|2021-01-13"),
        ("1 févr. 2021|3. März 2021|5 de mayo de 2021", "2021-02-01|2021-03-03|2021-05-05"),
        ("2020-W53|2021W01|KW 2/2021", "2020-12-28|2021-01-04|2021-01-11"),
        ("202052|202053|202101", "2020-12-21|2020-12-28|2021-01-04"),
        ("2014-W53|2015-W01", "2014-12-28|2015-01-04"),
        ("2021-11|2021-12|2022-01", "2021-11-01|2021-12-01|2022-01-01"),
        ("2021M01|Feb-21|March 2021", "2021-01-01|2021-02-01|2021-03-01"),
        ("12.2020|01.2021", "2020-12-01|2021-01-01"),
        ("2021.1|2021.10", "2021-01-01|2021-10-01"),
        ("2021-Q1|Q2 2021", "2021-01-01|2021-04-01"),
        ("2010/11|2011/12|2012/13", "2010|2011|2012"),
        ("2020.00|2020.25|2020.50", "2020|2020.25|2020.5"),
        ("0,5|1|1e1", "0.5|1|10"),
        ("1609459200000|1609545600000", "2021-01-01|2021-01-02"),
        ("2021-01-01 06:00|1/13/2021 6:00 PM", "2021-01-01 06:00:00|2021-01-13 18:00:00"),
    ],
)
def test_times(labels, expected):
    assert read(labels) == expected


def test_the_column_name_tells_weeks_from_months():
    assert read("2021-01|2021-02", column="year_week") == "2021-01-04|2021-01-11"
    assert read("202101|202102", column="epiweek") == "2021-01-03|2021-01-10"


def test_even_spacing_settles_the_order():
    months = pd.date_range("2020", periods=24, freq="MS")
    assert read("|".join(months.strftime("%d/%m/%Y"))) == "|".join(months.strftime("%F"))


@pytest.mark.parametrize(
    ("labels", "chosen", "expected"),
    [
        ("01/02/2021|01/03/2021", "day-first", "2021-02-01|2021-03-01"),
        ("01/02/2021|01/03/2021", "month-first", "2021-01-02|2021-01-03"),
        ("21-01-13|21-01-14", "year-first", "2021-01-13|2021-01-14"),
        ("44197|44198", "spreadsheet-days", "2021-01-01|2021-01-02"),
        ("Jan 21|Jan 22", "months", "2021-01-01|2022-01-01"),
        ("44197|44198", "numbers", "44197|44198"),
    ],
)
def test_two_readings_are_a_question(labels, chosen, expected):
    with pytest.raises(ChoiceNeeded) as caught:
        read(labels)
    assert chosen in caught.value.options
    assert read(labels, chosen) == expected
