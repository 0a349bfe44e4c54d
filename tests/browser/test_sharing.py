"""Saving, reopening, reloading and downloading, and keeping visitors apart."""

import io
import re
import time
import urllib.request
import zipfile

import pytest
from playwright.sync_api import expect

import core
from core.settings import new_study
from tests.awkward_study import TITLE, quick_settings
from tests.browser import data_page, driver
from tests.browser.fit_page import expect_fits


@pytest.fixture
def another(browser, address):
    """Makes further visitors, each with a browser of their own."""
    people = []

    def make():
        people.append(driver.Visitor(browser, address))
        return people[-1]

    yield make
    for person in people:
        person.context.close()
        assert person.page_errors == []


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "talk.curvemap"
    core.save_study(quick_settings().changed("view.fit_section", "results"), path)
    return path


def choose_saved(visitor, file, toast=""):
    visitor.click("Open a saved study")
    visitor.page.get_by_role("dialog").locator("input[type=file]").set_input_files(file)
    if toast:  # It may be gone by the time a slow page has finished.
        expect(visitor.page.get_by_text(toast)).to_be_visible()
    visitor.settle()


def open_saved(visitor, file):
    choose_saved(visitor, file, toast="Its numbers are as they were saved")


def download(visitor, button):
    with visitor.page.expect_download() as started:
        visitor.page.get_by_role("button", name=button).first.click()
    return started.value


def expect_nothing_loaded(visitor):
    visitor.settle()
    expect(visitor.page.get_by_text("This page needs the data first")).to_be_visible()


def retitle(visitor, title):
    """Without Enter: people go straight from typing to a download."""
    page = visitor.page
    field = page.get_by_role("textbox", name="Title")
    field.clear()
    field.press_sequentially(title[:8], delay=300)
    field.press_sequentially(title[8:])
    visitor.settle()
    expect(page.locator(".stMarkdownBadge", has_text=title)).to_be_visible()


def test_open_change_save_and_reopen(visitor, another, saved, tmp_path):
    visitor.open()
    open_saved(visitor, saved)
    data_page.expect_areas(visitor, 48)
    visitor.go("Share")
    retitle(visitor, "Second thoughts")
    file = download(visitor, "Save the study")
    assert file.suggested_filename == "Second_thoughts.curvemap"
    file.save_as(tmp_path / "second.curvemap")
    expected = core.open_study(saved).changed("data.title", "Second thoughts")
    assert core.open_study(tmp_path / "second.curvemap") == expected

    colleague = another()
    colleague.open("fit")
    open_saved(colleague, tmp_path / "second.curvemap")
    expect_fits(colleague.page, expected)

    (tmp_path / "cut.curvemap").write_bytes(saved.read_bytes()[:5000])
    choose_saved(colleague, tmp_path / "cut.curvemap")
    expect(colleague.page.get_by_text("is damaged or cut short")).to_be_visible()
    colleague.escape()
    colleague.go("Compare")
    expect(colleague.page.locator(".scores").first).to_contain_text("20% trimmed")


def test_downloads_and_the_report_offline(visitor, saved, tmp_path):
    visitor.open("share")
    open_saved(visitor, saved)
    workbook = zipfile.ZipFile(io.BytesIO(download(visitor, "Excel").path().read_bytes()))
    assert b"00001" in workbook.read("xl/sharedStrings.xml")
    visitor.click("Prepare the report")
    download(visitor, "Download the report").save_as(tmp_path / "report.html")
    retitle(visitor, "Another title")
    expect(visitor.page.get_by_role("button", name="Prepare the report")).to_be_visible()

    paper, requests = visitor.context.browser.new_page(offline=True), []
    paper.on("request", lambda request: requests.append(request.url))
    paper.set_content((tmp_path / "report.html").read_text("utf-8"))
    expect(paper.locator("h1")).to_have_text(TITLE)
    expect(paper.get_by_role("cell", name="<b>x</b>").first).to_be_visible()
    assert paper.evaluate("[...document.images].every(image => image.naturalWidth > 200)")
    assert [url for url in requests if not url.startswith("data:")] == []
    paper.close()


def test_a_reload_keeps_the_work_for_this_tab_alone(visitor, another, saved):
    page, settings = visitor.page, core.open_study(saved)
    visitor.open("fit")
    open_saved(visitor, saved)
    visitor.reload()
    expect_fits(page, settings)
    # Reload again at each stage of a restore: at once, in the first run, and once the page shows.
    page.reload()
    page.reload()
    page.wait_for_function("unfinished() !== 'a rerun is requested'", polling=10)
    page.reload()
    page.locator("h1").wait_for()
    visitor.reload()
    expect_fits(page, settings)
    assert page.url == f"{visitor.address}/fit"

    stranger = another()
    stranger.open("fit")
    expect_nothing_loaded(stranger)
    visitor.page = visitor.context.new_page()
    visitor.open("fit")
    expect_nothing_loaded(visitor)

    visitor.page = page
    visitor.go("Data")
    data_page.unfold(visitor, "start again")
    visitor.click("Remove every file and choice")
    visitor.open("fit")
    expect_nothing_loaded(visitor)


def test_a_duplicated_tab_goes_its_own_way(visitor, saved):
    visitor.open("share")
    open_saved(visitor, saved)
    with visitor.context.expect_page() as opened:
        visitor.page.evaluate("window.open(location.href)")
    tabs = {"First": visitor.page, "Second": opened.value}
    expect(opened.value.get_by_role("textbox", name="Title")).to_have_value(TITLE)
    for title, tab in tabs.items():
        visitor.page = tab
        visitor.settle()
        retitle(visitor, title)
    for title, tab in tabs.items():
        visitor.page = tab
        visitor.reload()
        expect(tab.get_by_role("textbox", name="Title")).to_have_value(title)


def active_sessions(address):
    with urllib.request.urlopen(f"{address}/_stcore/metrics?families=active_sessions") as reply:
        return int(re.search(r"(?m)^active_sessions (\d+)", reply.read().decode())[1])


def test_work_outlives_a_connection_lost_for_longer_than_the_session(browser, saved):
    with driver.server(STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="1") as address:
        visitor = driver.Visitor(browser, address)
        page = visitor.page
        page.add_init_script(
            """window.WebSocket = class extends WebSocket {
                constructor(...given) { super(...given); window.socket = this; }
            }"""
        )
        visitor.open("fit")
        open_saved(visitor, saved)
        for title in ("Compare", "Fit"):
            token = page.evaluate("sessionStorage['curvemap-token']")
            page.route("**/_stcore/health", lambda route: route.abort())
            page.evaluate("window.socket.close()")
            deadline = time.monotonic() + driver.PATIENCE_MS / 1000
            while active_sessions(address):
                assert time.monotonic() < deadline
                page.wait_for_timeout(50)
            # From here on the server keeps the session for one second.
            page.wait_for_timeout(1500)
            with page.expect_websocket():
                page.unroute("**/_stcore/health")
            page.wait_for_function("window.socket.readyState === WebSocket.OPEN")
            visitor.go(title)
            page.wait_for_function("old => sessionStorage['curvemap-token'] !== old", arg=token)
        expect_fits(page, core.open_study(saved))
        visitor.context.close()


def test_work_that_is_no_longer_held_is_mentioned(visitor):
    visitor.open("fit")
    visitor.page.evaluate("sessionStorage.setItem('curvemap-token', 'from an earlier server')")
    visitor.page.reload()
    expect(visitor.page.get_by_text("no longer held")).to_be_visible()
    expect_nothing_loaded(visitor)


def test_five_browsers_at_once_see_only_their_own(another, small):
    """Their files have the same names, and each lacks another number of areas."""
    header, *rows = (small / "outcome.csv").read_bytes().splitlines()
    files = {"areas": "areas.geojson", "curves": "curves.csv"}
    shared = {kind: core.Source.from_path(small / name) for kind, name in files.items()}
    people = {}
    for number in range(5):
        outcome = core.Source(name="y.csv", content=b"\n".join([header, *rows[7 * number :]]))
        people[another()] = {**shared, "outcome": outcome}

    # Each step is begun in all five before it is awaited in any.
    for person in people:
        person.page.goto(person.address)
    for kind in ("areas", "curves", "outcome"):
        fields = {}
        for person, own in people.items():
            field = person.page.locator(f".st-key-upload-{kind} input[type=file]").element_handle()
            file = own[kind]
            field.set_input_files({"name": file.name, "mimeType": "", "buffer": file.content})
            fields[person] = field
        for person, field in fields.items():
            person.page.wait_for_function("field => !field.isConnected", arg=field)
            person.settle()
    for number, person in enumerate(people):
        data_page.expect_areas(person, 160 - 7 * number)
        person.page.get_by_test_id("stSidebar").get_by_role("link", name="Fit").click()
    for person in people:
        person.settle()
    for person in people:
        person.page.get_by_role("button", name="Fit the models").first.click()

    def own_fits(person):
        own = people[person]
        tables = {"curves": [{"file": own["curves"]}], "outcome": {"file": own["outcome"]}}
        person.settle()
        data = {"areas": {"files": [own["areas"]]}, **tables}
        return expect_fits(person.page, new_study().changed("data", data))

    seen = list(map(own_fits, people))
    assert len(set(seen)) == 5
    for person in people:
        person.page.reload()
    assert list(map(own_fits, people)) == seen
