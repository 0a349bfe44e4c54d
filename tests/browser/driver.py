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
LOCALHOST_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost"
# A test is over before optimised JavaScript repays the time spent compiling it.
LEAN_FLAGS = (
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--js-flags=--no-turbofan --no-maglev --min-semi-space-size=64",
)
# Without a graphics card, a spinner takes processor time from the work that it waits for.
NO_ANIMATIONS = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(`*, ::before, ::after {
        animation-duration: 1ms !important; animation-iteration-count: 1 !important;
        transition-duration: 0s !important; caret-animation: manual !important;
    }`);
    document.adoptedStyleSheets = [sheet];
}"""


def chromium_path(lean=False):
    shell = lean and shutil.which("chromium-headless-shell")
    return os.environ.get("CURVEMAP_CHROMIUM") or shell or shutil.which("chromium")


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
def chromium(lean=False):
    """It reaches no host but localhost. A lean one is cheaper to run, but no good for timings."""
    flags = [LOCALHOST_ONLY, *(LEAN_FLAGS if lean else ())]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(lean), args=flags)
        yield browser
        browser.close()


class Visitor:
    """One person's browser, with every request to another host recorded.

    An uncaught error in a page's JavaScript fails the next `settle`.
    """

    def __init__(self, browser, address, width=1280, height=720, theme="light", animated=False):
        self.address = address
        self.outside_requests, self.page_errors = [], []
        self.context = browser.new_context(
            viewport={"width": width, "height": height}, color_scheme=theme
        )
        self.context.set_default_timeout(PATIENCE_MS)
        # Routing the requests instead would turn the browser's cache off.
        self.context.on("request", self._record)
        self.context.on("weberror", lambda failure: self.page_errors.append(str(failure.error)))
        self.context.add_init_script(path=Path(__file__).with_name("unfinished.js"))
        if not animated:
            self.context.add_init_script(NO_ANIMATIONS)
        self.page = self.context.new_page()

    def _record(self, request):
        if urlsplit(request.url).hostname not in ("localhost", None):
            self.outside_requests.append(request.url)

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        self.settle()

    def go(self, title):
        self.page.get_by_test_id("stSidebar").get_by_role("link", name=title).first.click()
        self.settle()
        expect(self.page.locator("h1").first).to_contain_text(title)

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
