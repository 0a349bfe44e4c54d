"""A real server and a real Chromium, for browser tests and benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


def chromium_path():
    return os.environ.get("CURVEMAP_CHROMIUM") or shutil.which("chromium")


@contextmanager
def server(command=(sys.executable, "-m", "core"), cwd=ROOT, **environment):
    """Start the dashboard on a free loopback port, and give its address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    process = subprocess.Popen(
        [*command, "--port", str(port), "--no-browser"],
        cwd=cwd,
        env={**os.environ, **environment},
        stdout=subprocess.DEVNULL,
    )
    address = f"http://localhost:{port}"
    try:
        for _ in range(1200):
            try:
                urllib.request.urlopen(f"{address}/_stcore/health", timeout=5).close()
                break
            except OSError:
                assert process.poll() is None, "the server stopped"
                time.sleep(0.05)
        yield address
    finally:
        process.terminate()
        process.wait(30)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        yield browser
        browser.close()


class Visitor:
    """One person's browser, with every request to another host blocked and recorded.

    An uncaught error in a page's JavaScript fails the next `settle`.
    """

    def __init__(self, browser, address, width=1280, height=720, theme="light"):
        self.address = address
        self.outside_requests, self.page_errors = [], []
        self.context = browser.new_context(
            viewport={"width": width, "height": height}, color_scheme=theme
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.route(lambda url: urlsplit(url).hostname != "localhost", self._block)
        self.context.on("weberror", lambda failure: self.page_errors.append(str(failure.error)))
        self.context.add_init_script(path=Path(__file__).with_name("unfinished.js"))
        self.page = self.context.new_page()

    def _block(self, route):
        self.outside_requests.append(route.request.url)
        route.abort()

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        self.page.locator("h1").first.wait_for()
        self.settle()

    def go(self, title):
        self.page.get_by_test_id("stSidebar").get_by_role("link", name=title).first.click()
        expect(self.page.locator("h1").first).to_contain_text(title)
        self.settle()

    def click(self, button):
        self.page.get_by_role("button", name=button).first.click()
        self.settle()

    def enter(self, label, value):
        """Type a number into its field, and press Enter."""
        field = self.page.get_by_role("spinbutton", name=label)
        field.fill(str(value))
        field.press("Enter")
        self.settle()

    def escape(self):
        """Close a popover or a dialog."""
        self.page.keyboard.press("Escape")
        self.settle()

    def reload(self):
        self.page.reload()
        self.settle()

    def upload(self, key, *files):
        self.page.locator(f".st-key-{key} input[type=file]").set_input_files(list(files))
        self.settle()

    def settle(self):
        """Wait until the last action's rerun is finished and drawn, and check for a crash."""
        try:
            self.page.wait_for_function("isSettled()", polling=20)
        except PlaywrightTimeout as timeout:
            raise AssertionError(f"Not settled: {self.page.evaluate('unfinished()')}") from timeout
        assert self.page.get_by_test_id("stException").count() == 0
        assert not self.page_errors, self.page_errors

    def screenshot(self, path, height=2000):
        """The page scrolls inside a frame, so a whole page needs a tall window."""
        size = self.page.viewport_size
        self.page.set_viewport_size({**size, "height": height})
        self.settle()
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)
