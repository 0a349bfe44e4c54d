"""Each line of the accounting, against sums made by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.base.notices import warnings_among
from core.preparing.counts import accounting as lines
from core.preparing.counts.accounting import losses
from core.settings.data import ColumnSettings, Filter, Window
from core.views.study.accounting import accounting_json, accounting_sheets
from tests.table_files import DAYS, IDS, file, load, long, points, series, wide

PEOPLE = 1000 * np.arange(10, 24)
NEW = np.random.default_rng(3).poisson(PEOPLE[:, None] / 2000, (14, 20))
AREAS = points(population=PEOPLE)
WINDOW = Window(start="2021-01-30", end="2021-02-08")
INSIDE = NEW[:, 5:15].sum(axis=1)


def counted(outcome, areas=AREAS, curves=None, **choices):
    study = load(wide() if curves is None else curves, outcome, areas, counts=True, **choices).study
    assert study.accounting.unexplained == 0
    assert study.accounting.used == study.train.counts["low"].sum()
    return study


def steps(study):
    return {line.reason: line.amount for line in study.accounting.lines}


def test_a_clean_table_has_no_lines_and_no_warning():
    study = counted(wide(NEW))
    people = {"in_file": PEOPLE.sum(), "steps": [], "used": PEOPLE.sum(), "when": None}
    assert accounting_json(study) == {
        "accounting": {"in_file": NEW.sum(), "steps": [], "used": NEW.sum(), "population": people}
    }
    assert not warnings_among(study.notices)


@pytest.mark.parametrize("is_running", [False, True])
def test_every_line_of_an_untidy_table(is_running):
    values = NEW.cumsum(axis=1) if is_running else NEW
    events = NEW[:, 1:] if is_running else NEW
    flu = long(values).assign(disease="flu")
    stray = flu[flu["id"] == IDS[0]].assign(id="77777")
    country = flu.groupby("date", as_index=False)["cases"].sum().assign(id="XX", disease="flu")
    table = pd.concat([flu, stray, country, flu.assign(disease="mumps", cases=2 * flu["cases"])])
    outcome = series(table, where=(Filter(column="disease", values=("flu",)),))
    study = counted(outcome, curves=wide().drop(index=1), train=WINDOW)
    assert study.accounting.in_file == 4 * events.sum() + events[0].sum()
    assert steps(study) == {
        lines.FILTERED: 2 * events.sum(),
        lines.OUTSIDE: 2 * (events.sum() - INSIDE.sum()) + events[0].sum() - INSIDE[0],
        lines.TOTALS: INSIDE.sum(),
        lines.UNMATCHED: INSIDE[0],
        lines.LEFT_OUT: INSIDE[1],
    }
    (lost,) = warnings_among(study.notices)
    share = (INSIDE[0] + INSIDE[1]) / (INSIDE.sum() + INSIDE[0])
    assert f"lack {share:.1%} of “cases”: {INSIDE[0]} in rows that match no area" in lost
    rows = accounting_sheets(study)["Not used"].set_index("Step")
    assert rows.loc[lines.UNMATCHED, ["Rows", "Number"]].tolist() == ["77777", INSIDE[0]]


def test_areas_in_columns_and_a_time_that_is_unknown():
    table = pd.DataFrame(NEW.T, DAYS, IDS).assign(Elsewhere=1)
    table.loc["Not stated"] = 2
    study = counted(table.reset_index(names="date"))
    assert steps(study) == {lines.UNDATED: 2 * 14, lines.UNMATCHED: 20}


def test_copies_and_totals_of_strata():
    table = long(NEW)
    assert steps(counted(pd.concat([table, table[:3]]))) == {lines.REPEATED: NEW[:3, 0].sum()}
    women, men = table.assign(sex="F"), long(NEW[::-1]).assign(sex="M")
    both = table.assign(sex="9", cases=women["cases"] + men["cases"])
    table = pd.concat([women, men, both]).replace(IDS[0], "77777")
    study = counted(series(table, sum_rows=True))
    assert steps(study) == {lines.TOTALS: 2 * NEW.sum(), lines.UNMATCHED: NEW[[0, -1]].sum()}


def test_a_withheld_cell_loses_the_areas_other_events():
    cells = NEW.astype(object)
    cells[13, 0], cells[12, 0] = "Suppressed", "2-4"
    study = counted(wide(cells))
    assert steps(study) == {lines.UNKNOWN: NEW[13, 1:].sum()}
    assert study.accounting.in_file == NEW.sum() - NEW[12:, 0].sum() + 2


def test_the_users_own_choices_raise_no_warning():
    areas = AREAS.assign(state=["North"] * 11 + ["South"] * 3)
    study = counted(
        wide(NEW), areas, train=WINDOW, where=(Filter(column="state", values=("North",)),)
    )
    assert steps(study)[lines.NOT_IN_SUBSET] == INSIDE[11:].sum()
    assert not warnings_among(study.notices)


@pytest.mark.parametrize(("share", "warnings"), [(0.019, 0), (0.021, 1)])
def test_a_loss_of_over_two_percent_is_a_warning(share, warnings):
    table = pd.DataFrame({"id": [*IDS, "77777"], "deaths": [*PEOPLE // 10, 0]})
    table.loc[14, "deaths"] = round(table["deaths"].sum() * share / (1 - share))
    assert len(warnings_among(counted(table).notices)) == warnings


def test_an_account_that_does_not_add_up_says_so():
    account = counted(wide(NEW)).accounting
    assert "is out by 7," in losses(replace(account, in_file=account.in_file + 7))[0]


def test_islands_that_the_weights_drop():
    study = counted(wide(NEW))
    account = study.subset(study.ids[1:]).accounting
    assert (account.used, account.unexplained) == (NEW[1:].sum(), 0)


def test_a_measured_outcome_shows_what_was_filled_in():
    cells = NEW.astype(float)
    cells[0, 1] = np.nan
    study = load(wide(), wide(cells), AREAS, summary="sum").study
    assert steps(study) == {lines.FILLED: -NEW[0, [0, 2]].mean()}
    assert study.accounting.used == pytest.approx(study.train.outcome.sum())
    assert load(wide(), wide(NEW + 0.5), AREAS).study.accounting is None


def test_the_population_with_its_years():
    years = [
        pd.DataFrame({"id": [*IDS, "77777"], "year": year, "population": [*(PEOPLE + year), 500]})
        for year in (2019, 2020, 2021)
    ]
    population = ColumnSettings(file=file(pd.concat(years), "people.csv"))
    study = counted(wide(NEW), points(), wide().drop(index=0), population=population)
    assert accounting_json(study)["accounting"]["population"] == {
        "in_file": (PEOPLE + 2021).sum() + 500,
        "steps": [
            {"reason": lines.UNMATCHED, "people": 500},
            {"reason": lines.LEFT_OUT, "people": PEOPLE[0] + 2021},
        ],
        "used": (PEOPLE + 2021)[1:].sum(),
        "when": "2021",
    }


def test_unmatched_rows_that_are_all_suppressed_are_a_loss():
    table = pd.DataFrame({"id": [*IDS, "77777", "77778"], "deaths": [*range(5, 19), "<5", "<5"]})
    (lost,) = warnings_among(counted(table).notices)
    assert f"hold about {5 / (5 + sum(range(5, 19))):.0%} of" in lost


def test_values_with_letters_in_them_do_not_name_an_unmatched_row():
    table = long(NEW.cumsum(axis=1)).replace(IDS[0], "77777")
    study = counted(table.assign(cases=table["cases"].map("{:.4E}".format)))
    assert steps(study) == {lines.UNMATCHED: NEW[0, 1:].sum()}
