"""The whole walk, as a user takes it."""

import csv
import json

import pytest
from playwright.sync_api import expect

import core
from benchmarks.studies import covid_settings
from core import Source
from core.examples import EXAMPLES
from core.models.evaluation.scores import BASELINE
from core.models.methods import METHODS
from core.settings import new_study
from tests.browser import data_page, driver, maps
from tests.browser.fit_page import expect_fits

BUSY_LINE = (
    "getComputedStyle(document.querySelector('[data-testid=stApp]'), '::before').animationName"
)


def table_rows(visitor, block=0, table=0):
    body = visitor.page.locator(".scores").nth(table).locator("tbody").nth(block)
    rows = [row.split("\t") for row in body.locator("tr").all_inner_texts()[2:]]
    return {
        name: [float(cell.replace(",", "").replace("−", "-").replace("–", "nan")) for cell in cells]
        for name, *cells in rows
    }


def expect_drawn(visitor, count):
    drawn = visitor.page.locator(".maps").first
    expect(drawn).to_have_attribute("data-areas", str(count))
    colours = drawn.locator("canvas.colours").first.evaluate(
        """canvas => new Set(new Uint32Array(
            canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer
        )).size"""
    )
    assert colours > 10


def expect_table(visitor, models):
    """Right to the digits that are shown."""
    for block, window in enumerate(("test", "train")):
        shown = table_rows(visitor, block)
        for name, model in models.items():
            wanted = [row[key] for row in model[window] for key in ("mse", "r2", "corr2")]
            assert shown[name] == pytest.approx(wanted, rel=1e-3, abs=6e-4)


def follow_next(visitor, title):
    visitor.page.get_by_role("link", name=f"Next: {title}").click()
    expect(visitor.page.locator("h1")).to_have_text(title)
    visitor.settle()


def load_small(visitor, small):
    visitor.open()
    files = (small / name for name in ("areas.geojson", "curves.csv", "outcome.csv"))
    data_page.load_files(visitor, *files)


def test_from_the_county_zip_to_the_papers_table(visitor, shared):
    page = visitor.page
    visitor.open()
    data_page.load_us_covid(visitor, shared)
    # The zip also has Alaska, Hawaii and Puerto Rico, so its numbers are not the reference's.
    zipped = Source.from_path(shared / "data" / "us-covid" / "cb_2018_us_county_20m.zip")
    settings = new_study(covid_settings().changed("data.areas.files", [zipped]))
    same = core.compare(settings)
    data_page.expect_areas(visitor, same["n_areas"])
    follow_next(visitor, "Weights")
    maps.choose_button(visitor, "Inverse distance")
    expect_drawn(visitor, 3220)
    follow_next(visitor, "Explore")
    expect_drawn(visitor, 3220)
    follow_next(visitor, "Fit")
    visitor.click("Fit the models")
    expect_fits(page, settings)
    maps.choose_button(visitor, "Residuals")
    expect_drawn(visitor, 3220)
    follow_next(visitor, "Compare")
    expect_table(visitor, same["models"])

    visitor.go("Data")
    data_page.upload(visitor, "areas", shared / "data" / "us-covid" / "county_points.csv")
    data_page.expect_areas(visitor, 3084)
    visitor.go("Fit")
    visitor.click("Fit the models")
    visitor.go("Compare")
    expect(page.get_by_text("ρ = 0.992 is near its upper bound")).to_be_visible()
    expected = json.loads((shared / "reference" / "us-covid.json").read_text())["models"]
    expect_table(visitor, expected)

    with page.expect_download() as download:
        visitor.click("Download the table")
    rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert (len(rows), rows[-5]["Method"]) == (21, "RFPC")
    assert float(rows[-5]["MSPE"]) == pytest.approx(expected["RFPC"]["test"][2]["mse"], rel=0.05)


def test_a_servers_first_visit_straight_to_a_page_says_what_is_missing(browser):
    with driver.server() as address:
        visitor = driver.Visitor(browser, address)
        for path in ("compare", "fit", "explore", "weights"):
            visitor.open(path)
            expect(visitor.page.locator("h1")).to_have_text(path.title())
            expect(visitor.page.get_by_text("This page needs the data first")).to_be_visible()
        visitor.page.get_by_role("link", name="Go to Data").click()
        expect(visitor.page.locator("h1")).to_have_text("Data")
        assert visitor.outside_requests == []
        visitor.context.close()


def test_two_clicks_lead_to_a_finished_comparison(visitor):
    visitor.open()
    visitor.click("Open Simulated epidemic")
    visitor.go("Compare")
    assert list(table_rows(visitor, 1)) == [*METHODS, BASELINE]
    for title in ("Weights", "Explore", "Fit"):
        visitor.go(title)
        if title == "Fit":
            maps.choose_button(visitor, "Residuals")
        expect(visitor.page.get_by_text("Simulated data").first).to_be_visible()
        expect(visitor.page.locator(".maps[data-painted]").first).to_be_visible()


def test_a_bad_k_loses_nothing_and_new_weights_clear_the_fits(visitor, small):
    page = visitor.page
    load_small(visitor, small)
    visitor.go("Compare")
    page.get_by_role("link", name="Go to Fit").click()
    visitor.settle()
    visitor.click("Fit the models")
    expect(page.locator(".card .rho").first).to_have_text("ρ = 0.569")
    visitor.click("Model settings")
    for count, text in (("99", "K = 99 is too large"), ("2", "K = 2 · converged")):
        visitor.enter("Components K", count)
        expect(page.get_by_text(text).first).to_be_visible()
    visitor.escape()
    visitor.go("Weights")
    maps.choose_button(visitor, "Inverse distance")
    visitor.go("Compare")
    expect(page.get_by_text("This page needs the fits first")).to_be_visible()
    visitor.go("Fit")
    visitor.click("Fit the models")
    expect(page.get_by_text("K = 2 · converged")).to_have_count(4)


def test_every_section_of_fit_and_compare(visitor, small):
    page = visitor.page
    load_small(visitor, small)
    visitor.go("Fit")
    visitor.click("Fit the models")
    visitor.click("Bootstrap")
    visitor.enter("Draws", 19)
    visitor.click("Run the bootstrap")
    expect(page.get_by_text("Notices on the bootstrap")).to_be_visible()
    visitor.escape()
    data_page.unfold(visitor, "β(t) by each method")
    limits = page.get_by_test_id("stMarkdown").filter(has_text="Each 95% interval is for one time")
    limits.get_by_test_id("stTooltipHoverTarget").hover()
    expect(page.get_by_text("FPC, FPLS, RFPC and RFPLS: wild bootstrap")).to_be_visible()

    maps.choose_button(visitor, "Outliers")
    page.mouse.click(*maps.place(visitor, 0.5, 0.5, "outlier-map"))
    visitor.settle()
    expect(page.locator(".st-key-outlier-curves-0 .infolayer")).to_contain_text("Area ")
    maps.choose_button(visitor, "Diagnostics")
    expect(page.get_by_text("999 permutations")).to_be_visible()
    maps.choose_button(visitor, "Coefficients and effects")
    expect(page.locator(".st-key-effects-0 .legend")).to_contain_text("Indirect")
    maps.choose_button(visitor, "Predict")
    data_page.upload(visitor, "new-curves-file", small / "curves.csv")
    expect_drawn(visitor, 160)

    visitor.go("Compare")
    visitor.click("Compare weights")
    assert table_rows(visitor, table=1)["Queen contiguity"][0] == 0.569
    assert "RFPC with ρ = 0" in table_rows(visitor, table=2)
    visitor.click("Find the best K")
    chosen = page.get_by_role("button", name="Use K =").first.inner_text().split()[3]
    visitor.click("Use K =")
    expect(page.get_by_test_id("stSidebar")).to_contain_text(f"6 models, K = {chosen}")


def test_leaving_a_long_job_midway_leaves_a_consistent_state(visitor):
    page = visitor.page
    visitor.open("simulate")
    expect(page.locator(".gtitle")).to_have_count(6)
    visitor.enter("Runs", 5000)
    page.get_by_role("button", name="Run the Monte Carlo study").click()
    expect(page.get_by_text("Simulating and fitting")).to_be_visible()
    assert page.evaluate(BUSY_LINE) == "busy"
    visitor.enter("Runs", 4)
    visitor.click("Run the Monte Carlo study")
    expect(page.locator(".boxlayer .trace")).to_have_count(18)
    assert page.evaluate(BUSY_LINE) == "none"


def test_k_changed_again_and_again_in_mid_fit_ends_in_the_last_ks_fits(visitor):
    page = visitor.page
    visitor.open()
    visitor.click("Open Simulated epidemic")
    visitor.go("Fit")
    visitor.click("Model settings")
    for count in (30, 12, 25, 14):
        page.get_by_role("spinbutton", name="Components K").fill(str(count))
        page.keyboard.press("Enter")
        page.wait_for_function("unfinished() !== 'a rerun is requested'", polling=10)
    visitor.settle()
    expect(page.get_by_text("K = 14 · converged")).to_have_count(4)
    expect(page.get_by_test_id("stProgress")).to_have_count(0)
    expect_fits(page, EXAMPLES["simulated"].settings().changed("model.components", 14))


def test_methods_forms_and_periods_are_chosen_by_clicking(visitor):
    page, settings = visitor.page, EXAMPLES["simulated"].settings()
    visitor.open()
    visitor.click("Open Simulated epidemic")
    visitor.go("Fit")
    expect(page.locator(".finding")).to_contain_text("from early January to")
    visitor.click("Methods")
    for name in ("FPLS", "RFPC", "RFPLS", "FGP"):
        page.locator(f".st-key-method-{name} label").first.click()
        visitor.settle()
    visitor.escape()
    maps.choose_button(visitor, "Durbin")
    expect_fits(page, settings.changed("model", {"methods": ["FPC", "RFGP"], "form": "durbin"}))
    data_page.unfold(visitor, "β(t) by each method")
    expect(page.locator(".st-key-beta-1-RFGP")).to_be_visible()
    data_page.tick(visitor, "Overlay")
    expect(page.locator(".st-key-beta-1 .legend")).to_contain_text("RFGP")

    visitor.click("Periods and amount")
    maps.choose_button(visitor, "My own")
    visitor.click("Add this period")
    expect(page.locator("td", has_text="7 Jan 2023 to 30 Dec 2023")).to_be_attached()
    visitor.escape()
    visitor.go("Compare")
    visitor.click("Compare forms")
    expect(page.get_by_text("The data favour")).to_have_count(2)
    assert list(table_rows(visitor, table=1)) == ["Spatial lag", "Spatial error", "Durbin"]
