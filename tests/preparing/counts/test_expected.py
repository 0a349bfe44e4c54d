"""Expected counts against values worked by hand."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import poisson

from core.base.cache import Cache
from core.base.notices import warnings_among
from core.models.bym2.likelihood import Counts
from core.models.risk import bounds_and_expected
from core.preparing.counts.censoring import likeliest_rate
from core.preparing.counts.totals import Totals
from core.preparing.load import load_study
from core.settings.areas import AreaSettings
from core.settings.data import ColumnSettings, DataSettings, Window
from tests.table_files import file, points, series

IDS = list("ABCDE")
YOUNG, OLD = [1000, 2000, 3000, 4000, 10_000], [400, 300, 200, 100, 1000]


def study_of(deaths, people=None, role="population", **choices):
    if people is not None:
        choices[role] = ColumnSettings(file=file(people, "people.csv"))
    areas = AreaSettings(files=(file(points(IDS), "areas.csv"),))
    outcome = series(deaths, value_column="deaths")
    data = DataSettings(areas=areas, outcome=outcome, counts=True, **choices)
    loaded = load_study(data, Cache())
    assert load_study(loaded.settled, Cache()).study.digest == loaded.study.digest
    return loaded.study


def by_age(young, old, name="deaths"):
    return pd.DataFrame({"code": IDS * 2, "age": np.repeat(["0-64", "65+"], 5), name: young + old})


def expected(period):
    return period.counts["expected"].tolist()


def test_the_people_of_an_unknown_count_are_not_in_the_rate():
    table = pd.DataFrame({"code": IDS, "deaths": [2, 3, 6, 9, "Suppressed"], "population": YOUNG})
    # 20 deaths among 10,000 people.
    assert expected(study_of(table).train) == pytest.approx([2, 4, 6, 8, 20])


def test_nor_are_the_people_of_areas_outside_the_study():
    """F is on the map but has no count, and G is only among the populations."""
    people = pd.DataFrame({"code": list("ABCDEFG"), "population": [*YOUNG, 5000, 7000]})
    data = DataSettings(
        areas=AreaSettings(files=(file(points(list("ABCDEF")), "areas.csv"),)),
        outcome=series(DEATHS, value_column="deaths"),
        population=ColumnSettings(file=file(people, "people.csv")),
        counts=True,
    )
    # 60 deaths among 20,000 people.
    counts = load_study(data, Cache()).study.train.counts
    assert counts["expected"][IDS].tolist() == pytest.approx([3, 6, 9, 12, 30])


def test_nor_are_they_in_the_rate_of_a_stratum():
    deaths = by_age([2, 3, 6, 9, "Suppressed"], [30, 10, 5, 5, "Suppressed"])
    study = study_of(deaths, by_age(YOUNG, OLD, "population"), strata=("age",))
    # 20 in 10,000 of the young, and 50 in 1,000 of the old.
    assert expected(study.train) == pytest.approx([22, 19, 16, 13, 70])


def test_strata_follow_the_test_windows_length_and_people():
    young, old = [[1, 2, 3, 4, 10], [2, 1, 4, 3, 10]], [[9, 7, 3, 1, 20], [7, 5, 5, 3, 20]]
    deaths = [by_age(young[n % 2], old[n % 2]).assign(year=2019 + n) for n in range(3)]
    people = [by_age(YOUNG, OLD, "population").assign(year=year) for year in (2019, 2020)]
    people.append(by_age(YOUNG, [2 * n for n in OLD], "population").assign(year=2021))
    windows = {"train": Window(start="2019", end="2020"), "test": Window(start="2021", end="2021")}
    study = study_of(pd.concat(deaths), pd.concat(people), strata=("age",), **windows)
    # A year has 1 death in 1,000 of the young, and 20 in 1,000 of the old.
    assert expected(study.train) == pytest.approx([18, 16, 14, 12, 60])
    assert expected(study.test) == pytest.approx([17, 14, 11, 8, 50])


@pytest.mark.parametrize("scale", [1, 30])
def test_the_rate_of_censored_counts_is_the_likeliest(scale):
    low, high = np.array([[0, 0, 1, 12, 30, 25, 0], [9, 9, 4, 12, 30, np.inf, np.inf]]) * scale
    people = np.array([1.0, 5, 2, 9, 20, 18, 1000])

    def loss(rate):
        means = rate * people
        return -np.log(poisson.cdf(high, means) - poisson.cdf(low - 1, means)).sum()

    rate = likeliest_rate(Totals(low, high, np.ones(7)), people)
    best = minimize_scalar(loss, bounds=(1.3 * scale, 1.6 * scale), options={"xatol": 1e-9})
    assert rate == pytest.approx(best.x, rel=1e-5)


def test_a_range_far_from_its_mean_counts_as_its_nearest_end():
    counts = Totals(np.array([0.0, 90_000]), np.array([9.0, 90_000]), np.ones(2))
    assert likeliest_rate(counts, np.array([1.0, 2])) == pytest.approx(90_009 / 3)


def test_each_suppressed_stratum_enters_the_likelihood_by_itself():
    deaths = by_age(["<5", "<5", 6, 9, 21], [30, "<5", 5, "<5", 48])
    counts = study_of(deaths, by_age(YOUNG, OLD, "population"), strata=("age",)).train.counts
    rates = np.linalg.lstsq(np.transpose([YOUNG, OLD]), counts["expected"])[0]

    def by_hand(risk):
        young, old = risk * rates[:, None] * [YOUNG, OLD]
        young = [*poisson.logcdf(4, young[:2]), *poisson.logpmf([6, 9, 21], young[2:])]
        shown = poisson.logpmf([30, 0, 5, 0, 48], old)
        return young + np.where([0, 1, 0, 1, 0], poisson.logcdf(4, old), shown)

    values = [Counts(*bounds_and_expected(counts)).expand(np.full(5, n)).value for n in (0.0, 1.0)]
    assert values[1] - values[0] == pytest.approx(by_hand(np.e) - by_hand(1))


def yearly(years):
    """Area A doubles from 2010 to 2020, while the others stay."""
    rows = [(code, year, 1000) for code in IDS[1:] for year in years]
    rows += [("A", year, 1000 + 100 * (year - 2010)) for year in years]
    return pd.DataFrame(rows, columns=["code", "year", "population"])


DEATHS = pd.DataFrame({"code": IDS, "deaths": [21, 12, 8, 9, 10]})


@pytest.mark.parametrize("header", [None, "{}", "POPESTIMATE{}"])
def test_the_population_is_that_of_the_outcomes_year(header):
    people = yearly(range(2010, 2023))
    if header:
        people = people.pivot(index="code", columns="year", values="population")
        people = people.rename(columns=header.format).reset_index()
    study = study_of(DEATHS.assign(year=2020), people)
    assert expected(study.train) == pytest.approx([20, 10, 10, 10, 10])
    assert not warnings_among(study.notices)


@pytest.mark.parametrize(
    ("deaths", "years", "words"),
    [
        (DEATHS.assign(year=2020), range(2010, 2013), "for 2012, and the outcome is for 2020"),
        (DEATHS.assign(year=2005), range(2010, 2013), "for 2010, and the outcome is for 2005"),
        (DEATHS.assign(year=2020), [2010], "for 2010, and the outcome is for 2020"),
        (DEATHS, range(2010, 2021), "for 2010 to 2020, and the outcome does not say"),
    ],
)
def test_a_population_of_other_years_is_a_warning(deaths, years, words):
    (notice,) = warnings_among(study_of(deaths, yearly(years)).notices)
    assert words in notice


def test_expected_counts_are_added_over_the_outcomes_years():
    deaths = pd.concat([DEATHS.assign(year=2019), DEATHS.assign(year=2020, deaths=11)])
    given = yearly(range(2010, 2023)).eval("expected = population / 100").drop(columns="population")
    study = study_of(deaths, given, "expected")
    assert expected(study.train) == pytest.approx([39, 20, 20, 20, 20])
    assert not warnings_among(study.notices)
    short = study_of(deaths, given.query("year < 2020"), "expected")
    assert "not for the same years" in warnings_among(short.notices)[0]
