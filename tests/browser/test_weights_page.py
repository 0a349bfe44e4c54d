import re

from playwright.sync_api import expect

from tests.browser import data_page


def choose(visitor, option):
    visitor.page.get_by_text(option, exact=True).click()
    visitor.settle()


def sentence(visitor):
    return visitor.page.locator(".finding")


def test_weights_are_chosen_clicked_exported_and_imported(visitor, tmp_path):
    page = visitor.page
    visitor.open()
    visitor.click("Open North Carolina SIDS")
    visitor.go("Weights")
    expect(sentence(visitor)).to_contain_text("4.9 neighbours on average")
    data_page.unfold(visitor, "Details, and files")
    with page.expect_download() as download:
        visitor.click("Download GWT")
    download.value.save_as(tmp_path / "counties.gwt")

    page.locator(".st-key-weights-map canvas").last.click()
    visitor.settle()
    expect(page.get_by_text(re.compile("Neighbours of [A-Z]")).first).to_be_visible()
    expect(page.get_by_text(re.compile(r"\d neighbours\."))).to_be_visible()

    choose(visitor, "Distance band")
    visitor.enter(None, 30)
    expect(sentence(visitor)).to_contain_text("areas have no neighbour")
    choose(visitor, "Link to nearest")
    expect(sentence(visitor)).not_to_contain_text("no neighbour")
    visitor.go("Data")
    visitor.go("Weights")
    expect(page.get_by_role("spinbutton")).to_have_value("30")
    visitor.enter(None, "")
    expect(page.get_by_test_id("stSidebar")).not_to_contain_text("30 km")

    choose(visitor, "From a file")
    visitor.upload("weights-upload", tmp_path / "counties.gwt")
    visitor.go("Data")
    visitor.go("Weights")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("counties.gwt")
    expect(sentence(visitor)).to_contain_text("4.9 neighbours on average")


def test_a_failed_download_offers_the_simulated_epidemic(visitor):
    visitor.open()
    visitor.click("Open US COVID-19")
    expect(visitor.page.get_by_text("failed: it answered with error 404")).to_be_visible()
    visitor.click("simulated epidemic instead")
    expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text("3,108 areas")
