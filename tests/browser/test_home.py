"""The home page, and the way from it to a finding."""

from playwright.sync_api import expect

from core.examples import EXAMPLES


def follow(visitor, *titles):
    for title in titles:
        visitor.page.locator(".st-key-tour").get_by_role("link", name="Next").click()
        expect(visitor.page.locator("h1")).to_have_text(title)
        visitor.settle()


def test_four_clicks_lead_offline_to_a_finding(visitor):
    page, tour = visitor.page, visitor.page.locator(".st-key-tour")
    page.set_viewport_size({"width": 1366, "height": 768})
    visitor.open()
    expect(page.get_by_role("link", name="arXiv:2410.19140")).to_be_in_viewport()
    expect(page.locator(".st-key-upload-outcome")).to_be_in_viewport(ratio=1)
    visitor.click("Open Life expectancy")
    expect(tour).to_contain_text(EXAMPLES["life-expectancy"].question)
    expect(tour).to_contain_text("82.6 in Japan")
    follow(visitor, "Weights", "Explore", "Fit")
    expect(page.locator(".finding")).to_contain_text("from 1997 to 2007")
    expect(page.locator(".finding")).to_be_in_viewport()
    follow(visitor, "Compare", "Share")
    expect(page.locator(".st-key-page-share")).to_contain_text("Report")
    assert visitor.outside_requests == []


def test_a_study_without_curves_leads_to_its_risk_map(visitor):
    page = visitor.page
    visitor.open()
    visitor.click("Open North Carolina SIDS")
    follow(visitor, "Weights", "Explore")
    expect(page.get_by_role("img", name="Map of Smoothed relative risk")).to_be_attached()
    expect(page.locator(".st-key-page-explore")).to_contain_text("the highest is in Anson")
    follow(visitor, "Share")
    visitor.go("Fit")
    expect(page.get_by_text("This study has no curves")).to_be_visible()
