"""Published files through the Data page, unedited."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.data_page import (
    answer,
    choose,
    expect_areas,
    load_files,
    tick,
    unfold,
    upload,
)
from tests.table_files import IDS, NAMES, points, wide


@pytest.fixture
def published(shared, visitor):
    visitor.open()
    return shared / "data" / "as-published"


def shows(visitor, text):
    expect(visitor.page.get_by_text(text).first).to_be_visible()


def built_in(visitor, name="US counties, all"):
    choose(visitor, "Built-in areas", name)


def open_account(visitor, title):
    if not visitor.page.locator("summary", has_text=title).count():
        unfold(visitor, "What was done to the data")
    unfold(visitor, title)


def left_out(visitor):
    open_account(visitor, "What was left out, and why")
    with visitor.page.expect_download() as download:
        visitor.page.get_by_role("button", name="Download the list").click()
    return pd.read_csv(download.value.path(), dtype=str)


def test_jhu(visitor, published):
    built_in(visitor, "US counties, contiguous states")
    folder = published / "jhu_wide"
    upload(visitor, "curves", folder / "2020-07-16_time_series_covid19_confirmed_US.csv")
    upload(visitor, "outcome", folder / "2021-01-13_time_series_covid19_deaths_US.csv")
    expect_areas(visitor, 3108)
    shows(visitor, "176 days from 2020-01-22")


def test_usafacts_per_100k(visitor, published):
    built_in(visitor)
    upload(visitor, "outcome", published / "usafacts" / "covid_deaths_usafacts.csv")
    unfold(visitor, "Prepare")
    upload(visitor, "population", published / "usafacts" / "covid_county_population_usafacts.csv")
    tick(visitor, "Per 100,000", visitor.page.locator(".st-key-prepare-data-outcome"))
    expect_areas(visitor, 3142)
    shows(visitor, "(per 100,000, mean)")


def test_wonder(visitor, published):
    built_in(visitor)
    upload(visitor, "outcome", published / "cdc_wonder" / "2006-2012.txt")
    answer(visitor, "Column of values", "Crude Rate")
    expect_areas(visitor, 1066)
    open_account(visitor, "What was assumed")
    shows(visitor, "Suppressed (1,578), Unreliable (491)")


def test_germany(visitor, published):
    book = published / "germany_rki_xlsx" / "Fallzahlen_Kum_Tab.xlsx"
    load_files(visitor, book.with_name("landkreise_simplify200.geojson"), book, book)
    answer(visitor, "Sheet or file", "LK_7-Tage-Fallzahlen")
    answer(visitor, "Sheet or file", "LK_7-Tage-Inzidenz")
    expect_areas(visitor, 398)
    shows(visitor, "where the map has Berlin (11000)")
    assert left_out(visitor)["name"].str.contains("Berlin").sum() == 1 + 2 * 12


def test_france_survives_a_change_of_page(visitor, published):
    folder = published / "france_departements"
    upload(visitor, "areas", folder / "departements-version-simplifiee.geojson")
    upload(visitor, "curves", folder / "donnees-hospitalieres-covid19-2020-04-23-19h00.csv")
    answer(visitor, "Column of values", "hosp")
    answer(visitor, "Keep the rows with", "sexe=0")
    choose(visitor, "Outcome from a loaded file", "dc")
    choose(visitor, "Training from", "2020-04-01")
    visitor.go("Weights")
    visitor.go("Data")
    expect_areas(visitor, 96)
    shows(visitor, "2020-04-01 to 2020-04-23")


def test_a_bad_file_loses_nothing_and_text_stays_text(visitor, tmp_path):
    name = "=<b>x</b> **y**"
    points(name=[name, *NAMES[1:]]).to_csv(tmp_path / "areas.csv", index=False)
    wide(ids=["99999", *IDS[1:]]).to_csv(tmp_path / "cases.csv", index=False)
    (tmp_path / "broken.csv").write_text("<html></html>")
    visitor.open()
    load_files(visitor, tmp_path / "areas.csv", tmp_path / "cases.csv", tmp_path / "cases.csv")
    upload(visitor, "curves", tmp_path / "broken.csv")
    shows(visitor, "What was loaded before is kept")
    expect_areas(visitor, 13)
    open_account(visitor, "What was assumed")
    shows(visitor, name)
    assert left_out(visitor).loc[0, ["id", "name"]].tolist() == ["01001", f"'{name}"]


def test_an_example_opened_from_the_foot_of_the_page_shows_its_top(visitor):
    visitor.open()
    visitor.click("Open Life expectancy")
    unfold(visitor, "Open an example, or start again")
    visitor.click("Open North Carolina SIDS")
    expect(visitor.page.get_by_text("The map runs from 0")).to_be_in_viewport()
