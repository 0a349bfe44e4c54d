"""The Data page's controls reach the settings, and through them the study."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from core.analysis import Analysis
from core.settings import Settings
from core.settings.data import ColumnSettings, SeriesSettings, Window
from pages.shell.session import Workspace
from tests.table_files import (
    IDS,
    NAMES,
    VALUES,
    file,
    load,
    long,
    points,
    series,
    settings,
    wide,
    workbook,
)

pytestmark = pytest.mark.slow

APP = Path(__file__).parents[2] / "app.py"
SECTIONS = (
    "fold-checklist",
    "fold-table_view",
    "fold-tune",
    "fold-add_chart",
    "fold-filter_alt_off",
    "fold-flag",
    "fold-functions",
    "fold-link",
)


class DataPage:
    def __init__(self, data):
        self.app = AppTest.from_file(APP, default_timeout=120)
        self.work = self.app.session_state["workspace"] = Workspace(
            Settings(data=data, model={"form": "counts" if data.counts else "lag"})
        )
        self.run()

    def run(self):
        for section in SECTIONS:
            self.app.session_state[section] = True
        self.app.run()
        assert not self.app.exception

    def set(self, kind, label, value, place=0):
        [w for w in getattr(self.app, kind) if w.label.startswith(label)][place].set_value(value)
        self.run()

    def click(self, label):
        self.set("button", label, True)

    @property
    def study(self):
        return Analysis(self.work.settings, self.work.cache).loaded().study


def test_questions_are_answered_in_place():
    times = [f"01/0{month}/2021" for month in range(1, 7)]
    rows = long(VALUES[:, :6], times)
    table = pd.concat([rows.assign(sex="F"), rows.assign(sex="M")])
    page = DataPage(settings(table, SeriesSettings(value_column="cases")))
    assert "could be 2021-02-01" in page.app.warning[0].value.replace("\\", "")
    page.set("selectbox", "Times are written as", "day-first")
    page.click("Add the rows up")
    assert page.study.train.label == "2021-01-01 to 2021-06-01"
    np.testing.assert_allclose(page.study.train.curves[0].values, 2 * VALUES[:, :6])


def test_a_test_window_starts_as_the_second_half():
    page = DataPage(settings())
    page.set("toggle", "Test window", True)
    page.set("selectbox", "Outcome is the", "sum")
    np.testing.assert_allclose(page.study.train.outcome, VALUES[:, :10].sum(axis=1))
    np.testing.assert_allclose(page.study.test.outcome, VALUES[:, 10:].sum(axis=1))


def test_an_empty_window_can_be_corrected():
    page = DataPage(settings(train=Window(start="2030", end="2031")))
    assert "is empty" in page.app.error[0].value
    page.set("selectbox", "Training from", "2021-02-04")
    assert page.study.train.label == "2021-02-04 to 2021-02-13"


def test_preparing():
    totals = np.cumsum(VALUES, axis=1) * (np.arange(14) > 0)[:, None]
    areas = points(state=["A"] * 12 + ["B"] * 2, people=200_000)
    page = DataPage(settings(wide(totals), areas=areas))
    page.set("checkbox", "New counts", True)
    page.set("checkbox", "Per 100,000", True)
    page.set("selectbox", "Population", "people")
    page.set("multiselect", "Keep only", [("state", "A")], place=1)
    page.set("checkbox", "Leave out: zero throughout", True)
    assert list(page.study.ids) == IDS[1:12]
    np.testing.assert_allclose(page.study.train.curves[0].values, VALUES[1:12, 1:] / 2)


def test_covariates_and_more_curves():
    table = long().assign(deaths=lambda frame: 2 * frame["cases"])
    extra = ColumnSettings(
        file=file(pd.DataFrame({"id": IDS, "age": VALUES[:, 0], "zone": [1, 2] * 7}))
    )
    page = DataPage(settings(series(table, value_column="cases"), covariates=(extra,)))
    page.set("selectbox", "Column", "age")
    page.set("multiselect", "Covariates", ["age", "zone"])
    page.set("checkbox", "zone is", True)
    page.set("selectbox", "Add curves from the same file", "deaths")
    assert [curves.name for curves in page.study.train.curves] == ["cases", "deaths"]
    assert [dtype.name for dtype in page.study.covariates.dtypes] == ["float64", "category"]


def test_another_sheet_forgets_what_was_settled_for_the_first():
    book = workbook(A=wide(), B=long(2 * VALUES).rename(columns={"cases": "deaths"}))
    page = DataPage(load(series(book, sheet="A"), wide()).settled)
    page.set("selectbox", "Sheet or file", "B")
    (curves,) = page.study.train.curves
    assert curves.name == "deaths"
    np.testing.assert_array_equal(curves.values, 2 * VALUES)


def test_an_offer_is_taken_with_one_click():
    page = DataPage(settings(wide(VALUES.cumsum(axis=1)), wide(VALUES[::-1])))
    np.testing.assert_allclose(page.study.train.curves[0].values, VALUES.cumsum(axis=1))
    page.click("Use new counts")
    np.testing.assert_allclose(page.study.train.curves[0].values, VALUES[:, 1:])
    assert "Use new counts" not in [button.label for button in page.app.button]


def test_the_choices_for_counts():
    deaths = pd.DataFrame({"id": IDS, "deaths": ["Suppressed", *range(11, 24)]})
    table = pd.concat([deaths.assign(age="young", E=5.5), deaths.assign(age="old", E=9.5)])
    page = DataPage(settings(wide(), series(table, value_column="deaths"), counts=True))
    page.set("multiselect", "Standardise by", ["age"])
    page.set("selectbox", "Expected counts", "E")
    page.set("number_input", "Suppressed counts are under", 10)
    counts = page.study.train.counts
    np.testing.assert_allclose(counts.iloc[:2, :3], [[0, 18, 15], [22, 22, 15]])


def test_a_question_about_expected_counts_is_answered_before_any_fit():
    expected = ColumnSettings(file=file(pd.DataFrame({"id": IDS, "a": 7.5, "b": VALUES[:, 0]})))
    deaths = pd.DataFrame({"id": IDS, "deaths": range(14)})
    page = DataPage(settings(wide(), deaths, expected=expected))
    page.set("selectbox", "Column", "a")
    assert any("Expected counts are taken from a" in text.value for text in page.app.markdown)


def test_rates_are_offered_a_mean():
    rows = long().rename(columns={"cases": "rate"})
    page = DataPage(settings(pd.concat([rows.assign(sex="F"), rows.assign(sex="M")]), wide()))
    page.click("Average the rows")
    np.testing.assert_allclose(page.study.train.curves[0].values, VALUES)
    page.set("selectbox", "Several rows for one area", "sum_rows")
    np.testing.assert_allclose(page.study.train.curves[0].values, 2 * VALUES)


def test_a_near_match_is_confirmed_and_undone():
    page = DataPage(settings(wide(ids=["Allder", *NAMES[1:]])))
    assert len(page.study.ids) == 13
    page.click("Same area")
    np.testing.assert_allclose(page.study.train.curves[0].values, VALUES)
    page.set("multiselect", "Confirmed matches", [])
    assert len(page.study.ids) == 13
