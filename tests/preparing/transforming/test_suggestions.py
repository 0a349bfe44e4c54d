"""Weekly and monthly curves, and the steps that are offered."""

import numpy as np
import pandas as pd
import pytest

from core.base.cache import Cache
from core.base.errors import ChoiceNeeded
from core.preparing.files import Files
from core.preparing.load import load_study
from core.preparing.transforming.suggestions import looks_like_counts, suggestions
from core.settings import Settings
from tests.table_files import IDS, VALUES, curves_of, load, points, said, series, settings, wide

PEOPLE = 1000 * np.arange(1, 15) ** 2
DAILY = np.random.default_rng(3).poisson(PEOPLE[:, None] / 2000, (14, 200))
AREAS = points(population=PEOPLE)


def dated(values, step="D"):
    return wide(values, pd.date_range("2021-01-14", periods=values.shape[1], freq=step).astype(str))


def test_counts_are_summed_over_whole_weeks():
    loaded = load(series(dated(DAILY), every="week"))
    weeks = DAILY[:, :196].reshape(14, 28, 7)
    np.testing.assert_allclose(curves_of(loaded).values, weeks.sum(axis=2))
    np.testing.assert_allclose(np.diff(curves_of(loaded).t), 7)
    assert "left out 4 time points" in said(loaded)


@pytest.mark.parametrize("values", [DAILY + 0.5, DAILY.cumsum(axis=1)])
def test_other_values_and_running_totals_are_averaged(values):
    found = curves_of(load(series(dated(values), every="week"))).values
    np.testing.assert_allclose(found, values[:, :196].reshape(14, 28, 7).mean(axis=2))


@pytest.mark.parametrize(("step", "each"), [("D", 1), ("7D", 7)])
def test_months_have_no_dips(step, each):
    curves = curves_of(load(series(dated(np.full((14, 200), each), step), every="month")))
    assert curves.times[0] == pd.Timestamp("2021-02-01")
    np.testing.assert_allclose(curves.values[0], curves.times.days_in_month)


def test_plain_numbers_have_no_weeks():
    with pytest.raises(ChoiceNeeded, match="plain numbers"):
        load(series(wide(times=range(20)), every="week"))


def offered(data):
    cache = Cache()
    return list(suggestions(Files(data, cache), load_study(data, cache)))


def test_each_offer_goes_once_it_is_taken():
    chosen = Settings(data=settings(dated(DAILY.cumsum(axis=1)), areas=AREAS))
    offers = offered(chosen.data)
    assert len(offers) == 4
    for taken, (_, offer) in enumerate(offers, 1):
        for path, value in offer.changes.items():
            chosen = chosen.changed(path, value)
        assert offered(chosen.data) == offers[taken:]
    train = load_study(chosen.data, Cache()).study.train
    weekly = DAILY[:, 1:197].reshape(14, 28, 7).sum(axis=2)
    np.testing.assert_allclose(train.curves[0].values, 100_000 * weekly / PEOPLE[:, None])
    np.testing.assert_allclose(train.outcome, DAILY[:, 1:].sum(axis=1))


def test_nothing_is_offered_for_measurements():
    assert offered(settings(dated(VALUES, "7D"), areas=AREAS)) == []


@pytest.mark.parametrize(
    ("outcome", "areas", "expected"),
    [
        (dated(DAILY), AREAS, True),
        (pd.DataFrame({"id": IDS, "n": DAILY[:, 0]}), AREAS, True),
        (dated(DAILY), points(), False),
        (dated(DAILY[::-1]), AREAS, False),
        (dated(DAILY + 0.25), AREAS, False),
    ],
)
def test_looks_like_counts(outcome, areas, expected):
    assert looks_like_counts(load(dated(DAILY), outcome, areas).study) is expected


def test_yearly_decimals_that_rise_are_no_running_total():
    years = 50.5 + np.arange(12) + np.arange(14)[:, None] / 3
    years[0, 8] = 20.5
    data = settings(wide(years, range(1952, 2008, 5)))
    assert not offered(data)
    loaded = load_study(data, Cache())
    assert "falling" not in set(loaded.report.faults["fault"]) and "running total" not in said(
        loaded
    )


def test_an_outcome_without_times_is_not_given_the_curves_window():
    train = load(wide(), pd.DataFrame({"id": IDS, "y": VALUES[:, 0]})).study.train
    assert train.label and not train.outcome_label
    assert load(wide(), wide()).study.train.outcome_label == train.label
