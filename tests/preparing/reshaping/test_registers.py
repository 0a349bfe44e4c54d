"""Habits of surveillance registers: seasons, unknown weeks and lists of cases."""

import numpy as np
import pandas as pd
import pytest

from core.base.notices import warnings_among
from tests.table_files import IDS, VALUES, by_date, curves_of, load, long, said, series, wide

SEASON = [*range(43, 53), *range(1, 11)]
MONTHS = [*range(7, 13), *range(1, 7)]


def cautions(loaded):
    """Less the one that these studies earn by taking their outcome from their curves."""
    found = warnings_among(loaded.study.notices)
    return [caution for caution in found if "circular" not in caution]


@pytest.mark.parametrize("layout", [wide, long, by_date])
@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ([f"2021-W{week:02d}" for week in SEASON], "2021-W01 comes straight after 2021-W52"),
        ([f"2021-{month:02d}" for month in MONTHS], "2021-01 comes straight after 2021-12"),
    ],
)
def test_a_season_filed_under_one_year_is_warned_of(layout, labels, words):
    (caution,) = cautions(load(layout(VALUES[:, : len(labels)], labels)))
    assert words in caution


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_a_season_under_its_true_years_is_not(order):
    labels = [f"{2021 + (week < 40)}-W{week:02d}" for week in SEASON]
    loaded = load(long(VALUES, labels)[order])
    np.testing.assert_allclose(curves_of(loaded).values, VALUES)
    assert cautions(loaded) == []


@pytest.mark.parametrize("layout", [long, by_date])
@pytest.mark.parametrize("weeks", [range(1, 20), SEASON[:19]])
def test_week_99_is_an_unknown_week(layout, weeks):
    loaded = load(layout(VALUES, [*weeks, 99]).rename(columns={"date": "week"}))
    np.testing.assert_allclose(curves_of(loaded).values, VALUES[:, :19])
    assert "with no readable time: 99" in said(loaded)


@pytest.mark.parametrize("times", [range(80, 100), [*range(2, 40, 2), 99]])
def test_elsewhere_99_is_a_time(times):
    assert curves_of(load(long(VALUES, times).rename(columns={"date": "day"}))).t[-1] == 99


def test_adding_up_the_ages_in_a_list_of_cases_is_warned_of():
    random = np.random.default_rng(0)
    cells = long()[["id", "date"]]
    counts = random.integers(1, 9, len(cells))
    cases = cells.loc[cells.index.repeat(counts)]
    cases = cases.assign(age=random.integers(0, 95, len(cases)), one=1)
    (caution,) = cautions(load(series(cases, value_column="age", sum_rows=True)))
    assert "from 1 to 8 rows in each sum, as a list of cases would" in caution
    counted = load(series(cases, value_column="one", sum_rows=True))
    assert cautions(counted) == []
    expected = pd.Series(counts).groupby(cells["id"]).sum()[IDS]
    assert curves_of(counted).values.sum(axis=1).tolist() == expected.tolist()
