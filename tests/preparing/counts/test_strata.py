"""Totals among the strata, age bands, and strata given as columns."""

from math import inf

import numpy as np
import pandas as pd
import pytest

from core.base.notices import warnings_among
from core.preparing.counts.labels import age_bands
from core.settings.data import ColumnSettings
from tests.table_files import IDS, file, load, points, said, series, wide

RANDOM = np.random.default_rng(11)
AGES = ["0-14", "15-44", "45-64", "65+"]
DEATHS = pd.DataFrame(RANDOM.poisson([5, 20, 45, 90], (14, 4)), pd.Index(IDS, name="id"), AGES)
PEOPLE = pd.DataFrame(RANDOM.integers(2000, 9000, (14, 4)), DEATHS.index, AGES)
TOTALS = DEATHS.sum(axis=1)
EXPECTED = PEOPLE @ (DEATHS.sum() / PEOPLE.sum())


def rows(table, name="deaths", column="age"):
    return table.rename_axis(columns=column).stack().reset_index(name=name)


def standardised(deaths, people=None, strata=("age",), **choices):
    people = rows(PEOPLE, "population") if people is None else people
    population = ColumnSettings(file=file(people, "people.csv"))
    outcome = series(deaths, **choices)
    return load(wide(), outcome, points(), counts=True, strata=strata, population=population)


def added(table, column="group"):
    outcome = series(rows(table, column=column), value_column="deaths", sum_rows=True)
    return load(wide(), outcome, points(population=PEOPLE.sum(axis=1).to_numpy()), counts=True)


def warned(loaded):
    return " ".join(warnings_among(loaded.study.notices))


def assert_right(loaded, totals=TOTALS, expected=None):
    counts = loaded.study.train.counts
    assert counts["low"].tolist() == counts["high"].tolist() == totals.tolist()
    if expected is not None:
        np.testing.assert_allclose(counts["expected"], expected)
    assert not warned(loaded)


@pytest.mark.parametrize(
    ("labels", "bands"),
    [
        (["< 1 year", "1-4 years", "5 to 84", "85 and over"], [(0, 0), (1, 4), (5, 84), (85, inf)]),
        (["Y_LT5", "Y5-84", "Y_GE85", "TOTAL", "UNK"], [(0, 4), (5, 84), (85, inf)]),
        (["A00-A04", "A05-A79", "A80+", "unbekannt"], [(0, 4), (5, 79), (80, inf)]),
        (["unter 15 Jahre", "15 bis unter 65", "65 und älter"], [(0, 14), (15, 64), (65, inf)]),
        (["0-5", "5-10", "10+"], [(0, 4), (5, 9), (10, inf)]),
        (["[0,15)", "[15,85)", "over 85"], [(0, 14), (15, 84), (85, inf)]),
        (["1-84", "85-999", "0", "99"], [(1, 84), (85, inf), (0, 0)]),
        (["1", "2", "3", "99"], []),
    ],
)
def test_age_bands(labels, bands):
    assert list(age_bands(labels).values()) == bands


@pytest.mark.parametrize("label", ["Total", "0", "99", "Combined", ""])
@pytest.mark.parametrize("has_subtotal", [False, True])
def test_a_total_is_known_by_its_numbers(label, has_subtotal):
    table = DEATHS.set_axis(list("PQRS"), axis=1)
    sums = {"X": table["P"] + table["R"]} if has_subtotal else {}
    assert_right(added(table.assign(**sums, **{label: TOTALS})))


def test_a_subtotal_among_many_labels():
    table = pd.DataFrame(RANDOM.poisson(20, (14, 9)), DEATHS.index, list("ABCDEFGHI"))
    assert_right(added(table.assign(X=table[list("BEG")].sum(axis=1))), table.sum(axis=1))


def test_groups_that_only_resemble_totals_are_kept():
    men = RANDOM.poisson(40_000, 14)
    table = pd.DataFrame({"M": men + 30, "F": men, "U": 1}, DEATHS.index)
    outcome = series(rows(table, column="sex"), sum_rows=True)
    loaded = load(wide(), outcome, points(population=10**6), counts=True)
    assert_right(loaded, table.sum(axis=1))
    assert_right(added(DEATHS.set_axis(["a", "b", "c", "All other causes"], axis=1)))


def test_a_group_now_above_and_now_below_the_others_sum_is_kept_with_a_warning():
    table = (100 * DEATHS).assign(Z=100 * TOTALS + np.resize([1, -1], 14) * (TOTALS // 2))
    loaded = added(table)
    assert loaded.study.train.outcome.tolist() == table.sum(axis=1).tolist()
    assert "Z looks like the total" in warned(loaded)


def test_a_total_with_more_than_its_parts_is_a_warning():
    loaded = added(DEATHS.assign(Total=2 * TOTALS))
    assert loaded.study.train.outcome.tolist() == TOTALS.tolist()
    assert "these add up to 50% less" in warned(loaded)
    assert "Z looks like the total" in warned(added(DEATHS.assign(Z=TOTALS + TOTALS // 12)))


def test_a_grand_total_alone_and_an_area_with_only_its_total():
    sexes = [rows(DEATHS // 3).assign(sex="F"), rows(DEATHS - DEATHS // 3).assign(sex="M")]
    table = pd.concat([*sexes, TOTALS.reset_index(name="deaths").assign(age="T", sex="T")])
    table = table[(table["id"] != IDS[0]) | (table["age"] == "T")]
    outcome = series(table, sum_rows=True)
    assert_right(load(wide(), outcome, points(population=10**5), counts=True))


def test_a_band_within_another_counts_once():
    assert_right(standardised(rows(DEATHS.assign(**{"85+": DEATHS["65+"] // 3}))), TOTALS, EXPECTED)


def test_bands_that_overlap_are_a_warning():
    loaded = added(DEATHS.rename(columns={"45-64": "40-64"}), "age")
    assert "the ages 15-44 and 40-64 overlap" in warned(loaded)


def test_each_table_is_pooled_where_it_is_the_finer():
    deaths = DEATHS.assign(**{"0-4": 1, "5-14": DEATHS["0-14"] - 1}).drop(columns="0-14")
    people = PEOPLE.assign(**{"65 to 84": PEOPLE["65+"] - 700, "85 and over": 700})
    loaded = standardised(rows(deaths.clip(0)), rows(people.drop(columns="65+"), "population"))
    assert DEATHS["0-14"].min() > 0
    assert_right(loaded, TOTALS, EXPECTED)
    assert "pooled to 0-14 and 65+" in said(loaded)


def test_bands_that_change_between_years_are_no_totals():
    finer = PEOPLE.assign(**{"65-84": PEOPLE["65+"] - 700, "85+": 700}).drop(columns="65+")
    years = [
        rows(PEOPLE, "population").assign(year=2020),
        rows(finer, "population").assign(year=2021),
    ]
    outcome, people = series(rows(DEATHS)), ColumnSettings(file=file(pd.concat(years)))
    curves = wide(times=pd.date_range("2020-12-25", periods=20).astype(str))
    loaded = load(curves, outcome, points(), counts=True, strata=("age",), population=people)
    assert_right(loaded, TOTALS, EXPECTED)


def test_a_label_that_the_population_lacks_is_a_warning():
    loaded = standardised(rows(DEATHS.rename(columns={"0-14": "children"})))
    share = DEATHS["0-14"].sum() / TOTALS.sum()
    assert f"{share:.1%} of the cases are in strata with no population (children)" in warned(loaded)


@pytest.mark.parametrize("header", ["{}", "deaths_{}", "Age {} deaths"])
def test_strata_as_columns(header):
    deaths = DEATHS.assign(Total=TOTALS).rename(columns=header.format).reset_index()
    if header.startswith("Age"):
        deaths = deaths.rename(columns={"Age Total deaths": "Total deaths"})
    assert_right(standardised(deaths, PEOPLE.reset_index()), TOTALS, EXPECTED)


def test_ages_and_sexes_as_columns_of_one_table():
    parts = {"deaths_F": DEATHS // 3, "deaths_M": DEATHS - DEATHS // 3}
    parts |= {"pop_F": PEOPLE, "pop_M": PEOPLE + 500}
    table = pd.concat([part.add_prefix(f"{name}_") for name, part in parts.items()], axis=1)
    outcome = series(table.reset_index(), value_column="deaths")
    loaded = load(wide(), outcome, points(), counts=True, strata=("age", "sex"))
    expected = sum(
        parts[f"pop_{sex}"] @ (parts[f"deaths_{sex}"].sum() / parts[f"pop_{sex}"].sum())
        for sex in "FM"
    )
    assert_right(loaded, TOTALS, expected)


def test_one_column_of_a_stratum_can_still_be_chosen():
    outcome = series(DEATHS.reset_index(), value_column="65+", sum_rows=True)
    assert_right(load(wide(), outcome, points(population=10**5), counts=True), DEATHS["65+"])
