"""New counts, running totals and year-to-date totals, with their gaps and pauses."""

import numpy as np
import pandas as pd
import pytest

from core.analysis import Analysis
from core.analysis.steps import RISK
from core.base.cache import Cache
from core.base.notices import warnings_among
from core.preparing.counts.frozen import frozen_at
from core.preparing.load import load_study
from core.reading.times.times import Times
from core.settings import Settings
from core.views.risk.risks import FROZEN_LABEL, ratio_layers
from tests.table_files import IDS, points, series, settings, wide

PEOPLE = 100_000 * np.arange(10, 24)
MONTHS = pd.period_range("2019-01", "2021-12", freq="M").astype(str)
NEW = np.random.default_rng(3).poisson(PEOPLE[:, None] / 50_000, (14, 36))
YEAR_TO_DATE = NEW.reshape(14, 3, 12).cumsum(axis=2).reshape(14, 36)


def data_of(values, times=MONTHS, name="cases", **choices):
    table = pd.DataFrame(values, pd.Index(IDS, name="id"), pd.Index(times, name="date"))
    table = table.melt(ignore_index=False, value_name=name).reset_index()
    data = settings(wide(), series(table), points(population=PEOPLE), counts=True, **choices)
    return data.changed("curves", ())


def counted(*given, **choices):
    study = load_study(data_of(*given, **choices), Cache()).study
    assert study.accounting.unexplained == 0
    return study


def answered(data, remedy):
    changed = Settings(data=data, model={"form": "counts"})
    for path, value in remedy.changes.items():
        changed = changed.changed(path, value)
    return load_study(changed.data, Cache()).study


@pytest.mark.parametrize("first", ["2019-01", "2018-07"])
def test_totals_that_restart_with_the_year_or_the_season(first):
    study = counted(YEAR_TO_DATE, pd.period_range(first, periods=36, freq="M").astype(str))
    np.testing.assert_allclose(study.train.series, NEW)
    np.testing.assert_allclose(study.train.outcome, NEW.sum(axis=1))
    assert not warnings_among(study.notices)


def test_a_file_that_begins_within_a_year_loses_its_first_total():
    study = counted(YEAR_TO_DATE[:, 3:], MONTHS[3:])
    np.testing.assert_allclose(study.train.outcome, NEW[:, 4:].sum(axis=1))


def test_a_gap_within_a_year_costs_nothing_and_one_at_its_end_is_time_not_at_risk():
    totals = YEAR_TO_DATE.astype(float)
    totals[0, 5] = totals[1, 11] = np.nan
    train = counted(totals).train
    assert train.outcome.tolist()[:2] == [NEW[0].sum(), NEW[1].sum() - NEW[1, 11]]
    assert np.argwhere(train.series.isna()).tolist() == [[0, 5], [0, 6], [1, 11]]
    rates = train.counts["expected"].to_numpy() / PEOPLE
    assert rates[:2] / rates[2] == pytest.approx([1, 35 / 36], abs=0.004)


def test_missing_the_outbreak_is_no_low_risk():
    means = np.outer(PEOPLE // 10_000, np.where(np.arange(36) // 3 == 4, 50, 1)).astype(float)
    means[0, 12:15] = np.nan
    counts = counted(means).train.counts
    assert counts["low"].iloc[0] == 33 * PEOPLE[0] // 10_000
    np.testing.assert_allclose(counts["expected"], counts["low"], rtol=1e-6)


def test_growing_counts_are_asked_about_and_either_answer_ends_the_question():
    values = np.rint(np.outer(PEOPLE / 200, 1.15 ** np.arange(5)))
    data = data_of(values, range(2015, 2020))
    study = load_study(data, Cache()).study
    (question,) = warnings_among(study.notices)
    total, rise = values.sum(), (values[:, -1] - values[:, 0]).sum()
    assert f"gives {total:,.0f} events in the file; as running totals, {rise:,.0f}." in question
    for remedy, used in ((question.remedy, rise), (question.remedy.confirmation, total)):
        study = answered(data, remedy)
        assert (study.accounting.used, warnings_among(study.notices)) == (used, [])


def test_small_totals_that_never_fall_need_no_question_whatever_their_length():
    totals = 200 + (NEW[:, 1:5] // 8).cumsum(axis=1)
    study = counted(totals, MONTHS[1:5])
    assert study.accounting.used == (NEW[:, 2:5] // 8).sum()
    assert not warnings_among(study.notices)


def test_one_year_of_totals_may_be_year_to_date():
    data = data_of(YEAR_TO_DATE[:, :12], MONTHS[:12])
    (question,) = warnings_among(load_study(data, Cache()).study.notices)
    assert answered(data, question.remedy).accounting.used == NEW[:, :12].sum()


def test_a_few_blanks_in_a_table_without_zeros_are_asked_about():
    values = (NEW // 12 + 1).astype(float)
    values[np.arange(14), 2 * np.arange(14) + 3] = np.nan
    data = data_of(values)
    (question,) = warnings_among(load_study(data, Cache()).study.notices)
    rates = answered(data, question.remedy).train.counts["expected"] / PEOPLE
    np.testing.assert_allclose(rates, np.nansum(values) / PEOPLE.sum())


def test_a_frozen_area_is_marked_until_its_count_is_made_unknown():
    totals = NEW.cumsum(axis=1)
    totals[3, 20:] = totals[3, 20]
    totals[4, 10:20] = totals[4, 10]  # This one catches up.
    chosen = Settings(data=data_of(totals), model={"form": "counts"}, weights={"kind": "knn"})
    risks = Analysis(chosen).run(RISK)
    for layer in ratio_layers(risks, ""):
        is_marked = layer.classes == layer.labels.index(FROZEN_LABEL)
        assert layer.classes.index[is_marked].tolist() == [IDS[3]]
    (frozen,) = warnings_among(risks.study.notices)
    study = answered(chosen.data, frozen.remedy)
    assert study.train.counts.iloc[3][["low", "high", "frozen"]].tolist() == [0, np.inf, 0]
    assert study.train.series.iloc[3].isna().all()
    assert (study.accounting.unexplained, warnings_among(study.notices)) == (0, [])


def test_a_fault_in_both_windows_is_one_warning():
    totals = NEW.cumsum(axis=1)
    totals[3, 8:], totals[4, 26:] = totals[3, 8], totals[4, 26]
    windows = {"train": {"end": "2020-06"}, "test": {"start": "2020-07"}}
    (frozen,) = warnings_among(counted(totals, **windows).notices)
    assert "in 1 area (and 2 in the test window): " in frozen and IDS[3] in frozen


def test_a_total_that_never_leaves_zero_is_warned_of_where_many_were_expected():
    totals = NEW.cumsum(axis=1)
    totals[3] = 0
    data = data_of(totals)
    (zero,) = warnings_among(load_study(data, Cache()).study.notices)
    expected = (totals[:, -1] - totals[:, 0]).sum() * PEOPLE[3] / PEOPLE.sum()
    assert f"in 1 area where {expected:,.0f} were expected" in zero and IDS[3] in zero
    study = answered(data, zero.remedy)
    assert (set(IDS) - set(study.ids), warnings_among(study.notices)) == ({IDS[3]}, [])
    rare = counted(totals // 100, count_total="rise")
    assert not any("stays at zero" in notice for notice in rare.notices)


@pytest.mark.parametrize("has_stopped", [True, False])
def test_small_areas_are_frozen_with_their_region(has_stopped):
    random = np.random.default_rng(1)
    lon, lat = np.divmod(np.arange(900.0), 30)
    weekly = np.where(random.random(900) < 0.15, 3, 0.12)
    totals = random.poisson(weekly[:, None], (900, 52)).cumsum(axis=1).astype(float)
    region = (lon < 10) & (lat < 10) & has_stopped
    totals[region, 20:] = totals[region, 20:21]
    frozen = frozen_at(totals, Times(7.0 * np.arange(52), "week"), 51, lon / 10, lat / 10)
    assert frozen[region].sum() >= 0.95 * region.sum()
    assert frozen[~region].sum() <= 3 * has_stopped
