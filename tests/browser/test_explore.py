import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser import data_page
from tests.browser.maps import choose_button, drag, expect_selected, maps, picture, place
from tests.views.maps.builders import towns

# Done within the page, as the animation could be over before a second click from outside.
PLAY_TWO_FRAMES = """async (maps) => {
    maps.querySelector("[aria-label=Play]").click();
    while (maps.dataset.frame < 2) await new Promise(requestAnimationFrame);
    maps.querySelector("[aria-label=Pause]").click();
    return Number(maps.dataset.frame);
}"""


@pytest.fixture
def in_towns(visitor, tmp_path):
    places, cases = (tmp_path / name for name in ("towns.csv", "cases.csv"))
    for table, file in zip(towns(), (places, cases), strict=True):
        table.to_csv(file)
    visitor.open()
    data_page.load_files(visitor, places, cases, cases)
    visitor.go("Explore")
    expect(maps(visitor)).to_have_attribute("data-areas", "100")
    return visitor


def test_click_a_county_move_the_slider_and_come_back(visitor):
    page, sizes = visitor.page, []
    page.once("websocket", lambda s: s.on("framereceived", lambda frame: sizes.append(len(frame))))
    visitor.open()
    visitor.click("Open Simulated epidemic")
    visitor.go("Explore")
    assert int(maps(visitor).get_attribute("data-areas")) > 3000

    sizes.clear()
    page.mouse.click(*place(visitor, 0.47, 0.5))
    visitor.settle()
    county = maps(visitor).locator(".tooltip .name").evaluate("n => n.firstChild.textContent")
    assert "Kansas" in county
    expect(page.locator(".st-key-explore_curves .legend")).to_contain_text(county)
    expect(page.locator(".st-key-explore_scatter .textpoint")).to_have_text(county)
    expect(page.locator("[data-testid=stDataFrame] tbody")).to_contain_text(county)
    expect_selected(visitor, 1, "explore_clusters")
    assert 0 < max(sizes) < 200_000, "the outlines were sent again"

    maps(visitor).get_by_role("button", name="Zoom in").click()
    choose_button(visitor, "Over time")
    expect(maps(visitor)).to_have_attribute("data-zoom", "1.80")
    legend, before = maps(visitor).locator(".legend").first.inner_text(), picture(visitor)
    maps(visitor).get_by_role("slider").fill("10")
    visitor.settle()
    expect(maps(visitor)).to_have_attribute("data-frame", "10")
    date = maps(visitor).locator(".now").inner_text()
    expect(maps(visitor, "explore_clusters").locator(".subtitle")).to_contain_text(date)
    assert picture(visitor) != before
    assert maps(visitor).locator(".legend").first.inner_text() == legend
    choose_button(visitor, "Significance")

    visitor.go("Weights")
    visitor.go("Explore")
    expect(maps(visitor).locator(".now")).to_have_text(date)
    expect(maps(visitor)).to_have_attribute("data-zoom", "1.80")
    expect(maps(visitor, "explore_clusters").locator(".title")).to_contain_text("Significance")
    expect(page.locator(".st-key-explore_curves .legend")).to_contain_text(county)


def test_lassos_the_legend_the_scatter_plot_and_search_all_select(in_towns):
    visitor, page = in_towns, in_towns.page
    maps(visitor).get_by_role("button", name="Lasso").click()
    drag(
        visitor,
        [place(visitor, *p) for p in [(0.01, 0.01), (0.5, 0.01), (0.5, 0.99), (0.01, 0.99)]],
    )
    expect_selected(visitor, 50, "explore_clusters")

    step = maps(visitor).locator(".step").last
    step.click()
    visitor.settle()
    expect_selected(
        visitor, re.search(r"(\d+) areas", step.get_attribute("title"))[1], "explore_clusters"
    )
    visitor.click("Clear the selection")
    expect_selected(visitor, 0, "explore_clusters")

    scatter = page.locator(".st-key-explore_scatter")
    scatter.scroll_into_view_if_needed()
    boxes = [point.bounding_box() for point in scatter.locator(".point").all()]
    largest = max(boxes, key=lambda box: box["x"])
    page.mouse.move(largest["x"] + 4, largest["y"] + 4, steps=3)
    expect(scatter.locator(".hovertext")).to_be_visible()
    page.mouse.click(largest["x"] + 4, largest["y"] + 4)
    visitor.settle()
    places, cases = towns()
    rates = cases.sum(axis=1) / places["population"]
    expect(scatter.locator(".textpoint")).to_have_text(places["name"][rates.idxmax()])
    expect_selected(visitor, 1)

    scatter.get_by_role("button", name="Lasso Select").click()
    plot = scatter.locator(".nsewdrag").bounding_box()
    corners = [(0.01, 0.01), (0.99, 0.01), (0.99, 0.99), (0.01, 0.99)]
    drag(
        visitor,
        [(plot["x"] + x * plot["width"], plot["y"] + y * plot["height"]) for x, y in corners],
    )
    expect_selected(visitor, 100)

    visitor.click("Clear the selection")
    data_page.choose(visitor, "Find an area", "=1+1 <b>x</b> (000)")
    expect_selected(visitor, 1)
    expect(page.locator(".st-key-explore_curves .legend")).to_contain_text("=1+1 <b>x</b>")
    expect(scatter.locator(".textpoint")).to_have_text("=1+1 <b>x</b>")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download all areas").first.click()
    assert len(pd.read_csv(download.value.path())) == 100


def test_play_and_zoom_run_in_the_browser_and_leave_scrolling_alone(in_towns):
    visitor, page = in_towns, in_towns.page
    choose_button(visitor, "Over time")
    assert maps(visitor).evaluate(PLAY_TWO_FRAMES) >= 2
    visitor.settle()
    date = maps(visitor).locator(".now").inner_text()
    expect(maps(visitor, "explore_clusters").locator(".subtitle")).to_contain_text(date)

    page.mouse.move(*place(visitor, 0.5, 0.5))
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    expect(maps(visitor)).not_to_have_attribute("data-zoom", "1.00")
    before = picture(visitor)
    drag(visitor, [place(visitor, 0.5, 0.5), place(visitor, 0.7, 0.6)])
    assert picture(visitor) != before
    expect_selected(visitor, 0)

    maps(visitor).get_by_role("button", name="Show all areas").click()
    page.mouse.move(*place(visitor, 0.5, 0.5))
    page.mouse.wheel(0, 2000)
    expect(maps(visitor)).not_to_be_in_viewport()
    expect(maps(visitor)).to_have_attribute("data-zoom", "1.00")


def test_choices_in_a_popover_change_nothing_else_and_are_kept(in_towns):
    visitor, page = in_towns, in_towns.page
    choose_button(visitor, "Curve mean")
    visitor.click("Style")
    data_page.tick(visitor, "Equal intervals")
    expect(maps(visitor).locator(".legend").first.locator(".step")).to_have_count(7)
    visitor.escape()
    legend = maps(visitor).locator(".legend").first.inner_text()

    visitor.go("Weights")
    visitor.go("Explore")
    visitor.click("Style")
    expect(page.get_by_role("radio", name="Equal intervals")).to_be_checked()
    visitor.escape()
    visitor.click("Options")
    visitor.enter("Permutations", 99)
    expect(page.get_by_text("p-values from up to 99 permutations")).to_be_visible()
    expect(maps(visitor, "explore_clusters").locator(".subtitle")).to_contain_text("at 0.05")
    assert maps(visitor).locator(".legend").first.inner_text() == legend


def test_ranks_show_the_simulated_hot_region_and_its_curves(visitor):
    page, legend = visitor.page, maps(visitor, "explore_clusters").locator(".legend")

    def hot_spots():
        return int(re.search(r"High-High\s*\((\d+)\)", legend.inner_text())[1])

    visitor.open()
    visitor.click("Open Simulated epidemic")
    visitor.go("Explore")
    assert hot_spots() < 30
    visitor.click("Test the ranks")
    expect(maps(visitor, "explore_clusters")).to_contain_text("on ranks")
    assert hot_spots() > 400
    curves = page.locator(".st-key-explore_cluster_curves .legend")
    expect(curves).to_contain_text(f"Hot spots ({hot_spots()})")
    expect(page.locator("[data-testid=stDataFrame] tbody tr").first).to_contain_text("High-High")


def test_a_tick_in_the_table_selects_and_unticking_brings_the_list_back(in_towns):
    def tick_first_row():
        in_towns.page.get_by_test_id("stDataFrame").click(position={"x": 16, "y": 52}, delay=50)
        in_towns.settle()

    tick_first_row()
    expect_selected(in_towns, 1)
    expect(in_towns.page.get_by_text("1 selected area", exact=True)).to_be_visible()
    tick_first_row()
    expect_selected(in_towns, 0)
    expect(in_towns.page.get_by_text("All areas, findings first")).to_be_visible()


def test_the_browser_draws_a_clicked_curve_as_the_server_then_does(visitor):
    selected = """() => {
        const chart = document.querySelector(".st-key-explore_curves .js-plotly-plot");
        const { name, y, hoverinfo } = chart._fullData.find(({ meta }) => meta === "selected");
        return { name, y: Array.from(y), isDraft: hoverinfo === "skip" };
    }"""
    page = visitor.page
    visitor.open()
    visitor.click("Open Life expectancy")
    visitor.go("Explore")
    page.evaluate(f"addEventListener('curvemap-picked', () => (window.atOnce = ({selected})()))")
    page.mouse.click(*place(visitor, 0.5, 0.4))
    visitor.settle()
    at_once, later = page.evaluate("window.atOnce"), page.evaluate(selected)
    assert (at_once["isDraft"], later["isDraft"]) == (True, False)
    assert at_once["name"] == later["name"]
    assert at_once["y"] == pytest.approx(later["y"], abs=1e-4)
