"""What the server holds after uploads, and a title in its badge."""

import re
import sys
import urllib.request

from playwright.sync_api import expect

import core
from tests.browser import data_page, driver
from tests.released import DATA

# Streamlit would repeat its last answer about memory for five seconds.
WITH_FRESH_METRICS = """
from streamlit.web.server.starlette import starlette_routes
from core.cli import main
starlette_routes._METRICS_EXPENSIVE_STATS_TTL_SECONDS = 0
main()
"""


def held_bytes(address):
    with urllib.request.urlopen(f"{address}/_stcore/metrics?families=cache_memory_bytes") as reply:
        lines = reply.read().decode()
    assert "cache_memory_bytes" in lines
    return sum(map(int, re.findall(r"UploadedFileManager.* (\d+)", lines)))


def test_uploads_are_freed_and_a_title_is_shown_as_it_is(browser, small, tmp_path):
    title = r"Deaths [all ages] a]b *c* \d :red[e]"
    saved = core.open_study(DATA / "saved" / "version-1.curvemap").changed("data.title", title)
    core.save_study(saved, tmp_path / "titled.curvemap")
    (tmp_path / "wrong.csv").write_text("<html></html>")
    (tmp_path / "links.gal").write_text("2\na 1\nb\nb 1\na\n")
    with driver.server([sys.executable, "-c", WITH_FRESH_METRICS]) as address:
        visitor = driver.Visitor(browser, address)
        page = visitor.page
        visitor.open()
        names = ("areas.geojson", "curves.csv", "outcome.csv")
        data_page.load_files(visitor, *(small / name for name in names))
        data_page.upload(visitor, "outcome", tmp_path / "wrong.csv")
        data_page.expect_areas(visitor, 160)
        assert held_bytes(address) == 0

        visitor.go("Weights")
        page.get_by_text("From a file").click()
        visitor.settle()
        visitor.upload("weights-upload", tmp_path / "links.gal")
        assert held_bytes(address) > 0
        visitor.go("Data")
        data_page.unfold(visitor, "start again")
        visitor.click("Remove every file")
        assert held_bytes(address) == 0

        visitor.click("Open a saved study")
        visitor.upload("saved-study", tmp_path / "wrong.csv")
        expect(page.get_by_role("dialog").get_by_test_id("stAlert")).to_be_visible()
        assert held_bytes(address) == 0
        visitor.upload("saved-study", tmp_path / "titled.curvemap")
        badge = page.locator(".stMarkdownBadge").first
        expect(badge).to_contain_text("Deaths")
        assert badge.inner_text().replace("\u2060", "") == title
        assert held_bytes(address) == 0
        visitor.context.close()
