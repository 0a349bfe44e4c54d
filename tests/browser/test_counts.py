"""From the COVID-19 files to a risk map and rate ratios, by taking what the pages offer."""

from playwright.sync_api import expect

from tests.browser import data_page, maps

# The finding as it first appears, and how many methods have been fitted by then.
NOTE_FIRST_FINDING = """() => new MutationObserver(() => {
    const finding = document.querySelector(".finding");
    if (finding) window.first ??= [finding.textContent, document.querySelectorAll(".card").length];
}).observe(document.body, { childList: true, subtree: true })"""


def weekly_rates(visitor, shared):
    visitor.open()
    data_page.load_us_covid(visitor, shared)
    data_page.unfold(visitor, "Prepare: subset")
    data_page.upload(visitor, "population", shared / "data" / "us-covid" / "county_points.csv")
    for offer in ("Use new counts", "Make them weekly", "Use rates per 100,000"):
        visitor.click(offer)


def test_to_a_risk_map_and_a_rate_ratio_in_the_report(visitor, shared):
    page = visitor.page
    weekly_rates(visitor, shared)
    visitor.go("Weights")
    maps.choose_button(visitor, "Queen")
    visitor.go("Explore")
    visitor.click("Map the relative risk")
    expect(page.get_by_text("the relative risk of “deaths”")).to_be_visible()
    expect(page.locator(".st-key-risk-maps .maps[data-painted]")).to_be_visible()
    expect(page.locator(".st-key-risk-maps .chip", has_text="Reports frozen").first).to_be_visible()
    visitor.click("Treat these counts as unknown")
    expect(page.get_by_text("the relative risk of “deaths”")).to_be_visible()
    expect(page.get_by_text("Reports frozen")).to_have_count(0)
    visitor.go("Fit")
    page.evaluate(NOTE_FIRST_FINDING)
    visitor.click("Fit them as counts")
    assert page.evaluate("first") == [page.locator(".finding").text_content(), 1]
    expect(page.locator(".card").first).to_contain_text("φ = ")
    expect(page.locator(".finding")).to_contain_text("a rate ratio of 1.")
    sentence = page.locator(".finding").inner_text().partition(".")[0]
    visitor.go("Share")
    visitor.click("Prepare the report")
    with page.expect_download() as download:
        visitor.click("Download the report")
    report = download.value.path().read_text("utf-8")
    assert sentence in report and "<h2>Relative risk</h2>" in report and "ρ" not in report
