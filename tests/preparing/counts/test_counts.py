"""An outcome loaded as counts, with its expected counts."""

import numpy as np
import pandas as pd
import pytest

from core.base.cache import Cache
from core.base.errors import ChoiceNeeded, CurveMapError
from core.preparing.new_curves import load_new_curves
from core.settings.data import ColumnSettings, NewDataSettings, Window
from tests.table_files import DAYS, IDS, file, load, long, points, said, series, settings, wide

RANDOM = np.random.default_rng(3)
PEOPLE = 1000.0 * np.arange(1, 15) ** 2
NEW = RANDOM.poisson(PEOPLE[:, None] / 2000, (14, 20))
AREAS = points(population=PEOPLE.astype(int))
HALVES = {
    "train": Window(start="2021-01-25", end="2021-02-03"),
    "test": Window(start="2021-02-04", end="2021-02-13"),
}


def counted(outcome, areas=AREAS, **choices):
    return load(wide(), outcome, areas, counts=True, **choices)


def single(*first):
    return pd.DataFrame({"id": IDS, "deaths": [*first, *range(20, 34 - len(first))]})


def test_counts_are_there_only_when_asked_for():
    assert load(wide(), single(), AREAS).study.train.counts is None


def test_new_counts_are_summed_and_expected_from_the_overall_rate():
    loaded = counted(series(wide(NEW), per_100k=True, log=True, rolling=3), summary="last")
    train, totals = loaded.study.train, NEW.sum(axis=1)
    for values in (train.outcome, train.counts["low"], train.counts["high"]):
        np.testing.assert_allclose(values, totals)
    np.testing.assert_allclose(train.counts["expected"], PEOPLE * totals.sum() / PEOPLE.sum())
    np.testing.assert_allclose(train.counts["population"], PEOPLE)
    assert "their sum over the window" in said(loaded)
    assert "not applied: per 100,000, the logarithm and the rolling mean" in said(loaded)
    assert loaded.settled.outcome.per_100k


@pytest.mark.parametrize("marked", [False, True])
def test_running_totals_give_their_rise_and_person_time_follows(marked):
    loaded = counted(series(wide(NEW.cumsum(axis=1)), new_counts=marked), **HALVES)
    train, test = loaded.study.periods
    np.testing.assert_allclose(train.outcome, NEW[:, 1:10].sum(axis=1))
    np.testing.assert_allclose(test.outcome, NEW[:, 10:].sum(axis=1))
    np.testing.assert_allclose(test.counts["expected"], train.counts["expected"] * 10 / 9)
    assert "their rise over the window" in said(loaded)


def test_counts_that_grow_can_be_summed_all_the_same():
    growing = NEW.cumsum(axis=1)
    outcome = counted(wide(growing), count_total="sum").study.train.outcome
    np.testing.assert_allclose(outcome, growing.sum(axis=1))


def test_one_count_repeated_on_every_row_is_not_multiplied():
    table = long(np.repeat(NEW[:, :1], 20, axis=1))
    np.testing.assert_allclose(counted(table).study.train.outcome, NEW[:, 0])


def test_ranges_and_unknown_counts_stay_in_the_study():
    table = single("<5", "Suppressed", "", -3, "1-4", "≤5")
    loaded = counted(table)
    train = loaded.study.train
    assert train.counts["low"].tolist()[:7] == [0, 0, 0, 0, 1, 0, 20]
    assert train.counts["high"].tolist()[:7] == [4, np.inf, np.inf, np.inf, 4, 5, 20]
    np.testing.assert_allclose(train.outcome.iloc[:4], [2, *train.counts["expected"].iloc[1:4]])
    assert "is negative, and so treated as unknown, in 1 area: Düren" in said(loaded)
    assert "state the limit" in said(loaded)

    limited = counted(series(table, suppressed_below=10)).study
    assert limited.train.counts["high"].tolist()[:3] == [4, 9, np.inf]
    assert limited.digest != loaded.study.digest
    assert limited.subset(limited.ids[1:]).train.counts["high"].iloc[0] == 9


def test_ranges_add_up_over_time():
    cells = NEW.astype(object)
    cells[13, :3], cells[12, 0] = "<5", "Suppressed"
    counts = counted(wide(cells)).study.train.counts
    rest = NEW[13, 3:].sum()
    assert counts[["low", "high"]].to_numpy()[12:].tolist() == [[0, np.inf], [rest + 3, rest + 12]]


def test_a_running_total_that_stops_early_is_unknown():
    totals = NEW.cumsum(axis=1).astype(float)
    totals[13, -3:], totals[12, 5] = np.nan, np.nan
    counts = counted(wide(totals)).study.train.counts
    assert counts["high"].tolist()[12:] == [NEW[12, 1:].sum(), np.inf]


@pytest.mark.parametrize(
    ("outcome", "areas", "words"),
    [
        (single(2.5), AREAS, "such as 2.5, which are rates or fractions"),
        (single(*[0] * 14), AREAS, "is zero, suppressed or unknown"),
        (single(), points(), "need a population"),
    ],
)
def test_what_cannot_be_counts(outcome, areas, words):
    with pytest.raises(CurveMapError, match=words):
        counted(outcome, areas)


def test_areas_without_people_are_named():
    loaded = counted(single(), points(population=[0, None, *PEOPLE[2:]]))
    assert "2 areas (population missing or zero): Alder (01001) and Bézier" in said(loaded)


def test_given_expected_counts():
    given = np.linspace(20, 35, 14)
    table = series(single().assign(E=given), value_column="deaths")
    counts = counted(table, points(), expected=ColumnSettings(column="E")).study.train.counts
    np.testing.assert_allclose(counts["expected"], given)
    assert counts["population"].isna().all()


@pytest.mark.parametrize(("each", "times"), [(PEOPLE / 2000, 10), (PEOPLE / 200, 1)])
def test_expected_counts_beside_a_series(each, times):
    table = series(long(NEW).assign(expected=np.tile(each, 20)), value_column="cases")
    for period in counted(table, points(), **HALVES).study.periods:
        np.testing.assert_allclose(period.counts["expected"], times * each)


def by_stratum():
    rows = pd.MultiIndex.from_product(
        [IDS, ["0-64", "65+"], ["F", "M"]], names=["id", "age", "sex"]
    )
    random = np.random.default_rng(5)
    table = rows.to_frame(index=False).assign(population=random.integers(500, 9000, len(rows)))
    table["deaths"] = random.poisson(
        table["population"] * np.where(table["age"] == "65+", 0.02, 0.001)
    )
    strata = table.groupby(["age", "sex"])
    rates = strata["deaths"].transform("sum") / strata["population"].transform("sum")
    return table, (rates * table["population"]).groupby(table["id"]).sum()


def test_indirect_standardisation_from_one_table():
    table, expected = by_stratum()
    totals = table.groupby(["id", "age"], as_index=False).sum().assign(sex="Total")
    outcome = series(pd.concat([table, totals]), value_column="deaths")
    loaded = counted(outcome, points(), strata=("age", "sex"))
    counts, sums = loaded.study.train.counts, table.groupby("id").sum()
    np.testing.assert_allclose(counts["expected"], expected)
    np.testing.assert_allclose(counts[["low", "population"]], sums[["deaths", "population"]])
    assert "indirect standardisation by age and sex" in said(loaded)


def two_tables(ages=None):
    table, expected = by_stratum()
    people = table.drop(columns="deaths").replace({"F": "Female", "M": "Male", **(ages or {})})
    cases = table.drop(columns="population").query("deaths > 0")
    choices = {"strata": ("age", "sex"), "population": ColumnSettings(file=file(people, "p.csv"))}
    return cases, choices, expected


def test_indirect_standardisation_from_two_tables_over_time():
    cases, choices, expected = two_tables()
    days = [cases.assign(date=day, deaths=cases["deaths"] * (n % 2)) for n, day in enumerate(DAYS)]
    for period in counted(pd.concat(days), points(), **choices, **HALVES).study.periods:
        np.testing.assert_allclose(period.counts["expected"], 5 * expected)


def test_cases_of_unknown_age_raise_every_rate():
    cases, choices, expected = two_tables()
    cases = pd.concat([cases, cases[:1].assign(age="Unknown", deaths=40)])
    counts = counted(cases, points(), **choices).study.train.counts
    np.testing.assert_allclose(counts["expected"], expected * (1 + 40 / expected.sum()))


def test_strata_that_the_two_tables_do_not_share():
    cases, choices, _ = two_tables({"65+": "old"})
    with pytest.raises(ChoiceNeeded, match=r"strata with no population: 65\+ F"):
        counted(cases, points(), **choices)


def test_predicted_areas_get_expected_counts_at_the_training_rates():
    new = NewDataSettings(curves=(series(wide()),))
    cases, choices, expected = two_tables()
    data = settings(wide(), cases, points(), counts=True, **choices)
    np.testing.assert_allclose(load_new_curves(data, new, Cache()).expected, expected)

    larger = NewDataSettings(curves=(series(wide().assign(population=2 * PEOPLE)),))
    data = settings(wide(), wide(NEW), AREAS, counts=True)
    found = load_new_curves(data, larger, Cache()).expected
    np.testing.assert_allclose(found, 2 * PEOPLE * NEW.sum() / PEOPLE.sum())
    assert load_new_curves(data.changed("counts", False), new, Cache()).expected is None
