"""From files to a panel: one time step, and nothing filled in."""

import numpy as np
import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded, CurveMapError
from core.base.notices import warnings_among
from core.preparing.panel import NoSeries
from tests.delays.files import IDS, days, long_table, panel_of, random_values, source

HEAT, CASES = random_values(140)


def same(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-12)


def heat(times, values=HEAT):
    return long_table(values[:, : len(times)], times, "heat")


def cases(times, values=CASES):
    return long_table(values[:, : len(times)], times, "cases")


def test_daily_weather_is_averaged_over_the_weeks_of_the_cases():
    weeks = [f"2021-W{week:02}" for week in range(1, 21)]
    whole_degrees = HEAT.round()
    panel = panel_of(heat(days(138), whole_degrees), cases(weeks))
    assert (panel.unit, panel.is_counts, warnings_among(panel.notices)) == ("week", True, [])
    same(panel.curves["heat"][:, :19], whole_degrees[:, :133].reshape(12, 19, 7).mean(axis=2))
    assert np.isnan(panel.curves["heat"][:, 19]).all()
    same(panel.outcome, CASES[:, :20])


@pytest.mark.parametrize(
    ("first", "stated", "start"),
    [("2021-01-16", None, 6), ("2021-01-16", "first", 12), ("2021-01-11", None, 7)],
)
def test_a_date_is_the_first_day_of_its_week_or_on_saturday_the_last(first, stated, start):
    panel = panel_of(heat(days(140)), cases(days(15, 7, first)), week_dates=stated)
    column = np.isfinite(panel.outcome[0]).argmax()
    same(panel.curves["heat"][:, column], HEAT[:, start : start + 7].mean(axis=1))
    assert len(warnings_among(panel.notices)) == (stated is None)


def test_weeks_of_two_systems_are_matched_where_they_overlap_most():
    weeks = [f"2021-W{week:02}" for week in range(1, 21)]
    panel = panel_of(heat(days(20, 7, "2021-01-09")), cases(weeks))
    same(panel.curves["heat"], HEAT[:, :20])
    same(panel.outcome, CASES[:, :20])


def test_daily_cases_are_summed_over_the_months_of_a_monthly_curve():
    months = ["2021-01", "2021-02", "2021-03", "2021-04", "2021-05"]
    panel = panel_of(heat(months), cases(days(140)))
    assert np.isnan(panel.outcome[:, [0, 4]]).all()
    assert (panel.outcome[:, 1] == CASES[:, 28:56].sum(axis=1)).all()


def test_weeks_are_joined_with_months_only_when_asked():
    tables = heat(["2021-01", "2021-02", "2021-03", "2021-04"]), cases(days(20, 7))
    with pytest.raises(ChoiceNeeded, match="does not fit into the other") as question:
        panel_of(*tables)
    assert (question.value.setting, question.value.options) == ("delays.every", ("month",))
    march = panel_of(*tables, every="month").outcome[:, 2]
    same(march, CASES[:, 8:12].sum(axis=1) + CASES[:, 12] * 3 / 7)


def test_running_totals_become_new_counts_and_none_spans_a_gap():
    totals = CASES.cumsum(axis=1).astype(float)
    totals[3, 30] -= 100
    kept = np.delete(np.arange(140), 50)
    curve = long_table(totals[::-1][:, kept], days(140)[kept], "tests")
    panel = panel_of(curve, cases(days(140)[kept], totals[:, kept]))
    expected = np.diff(totals, axis=1, prepend=np.nan)
    expected[:, 51] = expected[3, 30] = np.nan
    same(panel.outcome, expected[:, kept])
    same(panel.curves["tests (new)"], expected[::-1][:, kept])
    assert np.flatnonzero(np.diff(panel.steps) > 1).tolist() == [49]


def test_no_gap_is_filled_or_said_to_be():
    holed = HEAT.copy()
    holed[:, 10:40] = np.nan
    panel = panel_of(heat(days(140), holed), cases(days(140)))
    same(panel.curves["heat"], holed)
    assert not [notice for notice in panel.notices if "interpolated" in notice]


def test_a_file_without_its_zeros_raises_the_question():
    sparse = cases(days(140), CASES // 8).query("cases > 0")
    with pytest.raises(ChoiceNeeded, match="what a gap means"):
        panel_of(heat(days(140)), sparse)
    same(panel_of(heat(days(140)), sparse, data={"gaps": "zero"}).outcome, CASES // 8)


def test_the_window_cuts_the_outcome_and_leaves_the_curves_their_past():
    window = {"train": {"start": "2021-02-01", "end": "2021-02-28"}}
    panel = panel_of(heat(days(140)), cases(days(140)), data=window)
    assert np.flatnonzero(np.isfinite(panel.outcome[0])).tolist() == list(range(28, 56))
    same(panel.curves["heat"], HEAT)


def test_log_rates_by_week():
    curve = long_table(CASES[::-1], days(140), "tests")
    panel = panel_of(curve, cases(days(140)), every="week", log_rates=True)
    weekly = CASES.reshape(12, 20, 7).sum(axis=2)
    same(panel.curves["tests (per 100,000, log)"], np.log1p(100 * weekly[::-1]))
    same(panel.outcome, weekly)


def test_a_yearly_population_and_covariates_of_other_steps():
    months = pd.period_range("2019-01", periods=36, freq="M").astype(str)
    people = long_table(np.tile([100, 200, 300], (12, 1)), [2019, 2020, 2021], "people")
    extra = source(
        "extra", people.rename(columns={"date": "year"}).assign(height=people["id"].map(IDS.index))
    )
    data = {
        "population": {"file": extra, "column": "people"},
        "covariates": [{"file": extra, "column": name} for name in ("people", "height")],
    }
    panel = panel_of(heat(months), cases(months), data=data)
    same(panel.population[5], np.repeat([100, 200, 300], 12))
    assert list(panel.covariates) == ["people"]
    same(panel.covariates["people"], panel.population)
    assert "height does not change over time, so the controls allow for it." in panel.notices


def test_an_outcome_with_fractions_is_not_counts():
    assert not panel_of(heat(days(40)), cases(days(40), CASES / 7)).is_counts


@pytest.mark.parametrize(
    ("curve", "outcome", "kind", "words"),
    [
        (heat(days(40)), cases(days(1)).drop(columns="date"), NoSeries, "one value for each area"),
        (heat(days(40)), cases(days(40, 1, "2022-01-01")), ChoiceNeeded, "never known at the same"),
        (heat(days(40)), cases(range(40)), CurveMapError, "some are dates, and some plain"),
        (heat([0, 3, 6, 7, 10, 13]), cases([0, 3, 6, 7, 10, 13]), CurveMapError, "not at 6 to 7"),
        (heat(days(40)), cases(days(40), 0 * CASES), NoSeries, "the same at every time"),
        (heat(days(40), CASES), cases(days(40)), CurveMapError, "the curve heat itself"),
    ],
)
def test_series_that_cannot_be_joined(curve, outcome, kind, words):
    with pytest.raises(kind, match=words):
        panel_of(curve, outcome)


@pytest.mark.parametrize(
    ("name", "new"),
    [("Cumulative tests", "Tests"), ("tests_cum", "tests"), ("Cumbria tests", "Cumbria tests")],
)
def test_new_counts_are_not_called_cumulative(name, new):
    totals = CASES.cumsum(axis=1)
    curve, outcome = long_table(totals[::-1], days(140), name), "cumulative_deaths"
    panel = panel_of(curve, long_table(totals, days(140), outcome))
    assert (panel.plain_name(), panel.outcome_name) == (new, "deaths")
