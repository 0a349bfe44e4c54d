"""A chart's zoom outlasts changes elsewhere on the page."""

import pytest
from playwright.sync_api import expect

from tests.browser import data_page, maps

RANGES = (
    "chart => [chart._fullLayout.xaxis, chart._fullLayout.yaxis].flatMap(a => a.range.map(a.r2l))"
)


def chart(visitor, key):
    return visitor.page.locator(f"[class*=st-key-{key}] .js-plotly-plot").first


def ranges(visitor, key):
    visitor.settle()
    return chart(visitor, key).evaluate(RANGES)


def press(visitor, key, tool):
    chart(visitor, key).hover()
    chart(visitor, key).locator(f".modebar-btn[data-title='{tool}']").click()


def zoom_in(visitor, key):
    """Drag a box over the chart's middle, and give the ranges before and after."""
    full = ranges(visitor, key)
    press(visitor, key, "Zoom")
    box = chart(visitor, key).locator(".nsewdrag").bounding_box()
    corners = [(box["x"] + at * box["width"], box["y"] + at * box["height"]) for at in (0.2, 0.7)]
    maps.drag(visitor, corners)
    zoomed = ranges(visitor, key)
    assert zoomed[1] - zoomed[0] == pytest.approx((full[1] - full[0]) / 2, rel=0.1)
    return full, zoomed


def test_a_zoom_is_kept_until_it_is_reset(visitor):
    key = "beta-0-RFGP"
    visitor.open()
    visitor.click("Open Life expectancy")
    visitor.go("Fit")
    data_page.unfold(visitor, "β(t) by each method")
    _, zoomed = zoom_in(visitor, key)
    data_page.tick(visitor, "95% bands")
    expect(chart(visitor, key).locator(".scatterlayer .trace")).to_have_count(2)
    assert ranges(visitor, key) == pytest.approx(zoomed)
    visitor.go("Compare")
    visitor.go("Fit")
    data_page.unfold(visitor, "β(t) by each method")
    assert ranges(visitor, key) == pytest.approx(zoomed)

    press(visitor, key, "Reset axes")
    data_page.tick(visitor, "95% bands")
    assert ranges(visitor, key)[:2] == pytest.approx([1952, 2007])


def test_a_linked_chart_keeps_its_zoom_when_an_area_is_picked(visitor):
    visitor.open()
    visitor.click("Open Life expectancy")
    visitor.go("Fit")
    maps.choose_button(visitor, "Residuals")
    _, zoomed = zoom_in(visitor, "fitted-RFGP")
    maps.maps(visitor, "residual-maps").locator(".legend button").first.click()
    visitor.settle()
    rings = chart(visitor, "fitted-RFGP").locator(".scatterlayer .trace")
    expect(rings).to_have_count(3)
    assert ranges(visitor, "fitted-RFGP") == pytest.approx(zoomed)
