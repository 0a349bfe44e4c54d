"""How long each step of a study takes in Chromium, from files to report."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from . import studies

# The time from the user's action until the page has stopped running, and until it has painted
# new clusters.
WATCH = """() => {
    clearInterval(window.watching);
    let started, wasRunning;
    window.seconds = window.clusterSeconds = 0;
    const clusters = () => document
        .querySelector(".st-key-explore_clusters [data-testid=stBidiComponentIsolated]")
        ?.shadowRoot?.querySelector(".maps")?.dataset.layers;
    const before = clusters();
    for (const action of ["pointerdown", "keydown", "change"]) {
        addEventListener(action, () => (started ??= performance.now()), true);
    }
    window.watching = setInterval(() => {
        const state = document.querySelector("[data-testid=stApp]").dataset.testScriptState;
        const isRunning = state !== "notRunning";
        if (started && (isRunning || wasRunning)) seconds = (performance.now() - started) / 1000;
        if (started && (clusters() ?? before) !== before) {
            window.clusterSeconds ||= (performance.now() - started) / 1000;
        }
        wasRunning = isRunning;
    }, 20);
}"""
PATIENCE_MS = 900_000
Action = Callable[[], object]


def tour(count: int | None = None) -> Iterator[tuple[str, float]]:
    """Of the US counties with inverse distance, or of so many simulated tracts with queen."""
    driver = import_module("tests.browser.driver")
    with tempfile.TemporaryDirectory() as folder:
        files = studies.county_files() if count is None else studies.tract_files(count, folder)
        with driver.server() as address, driver.chromium() as browser:
            visitor = driver.Visitor(browser, address, animated=True)
            visitor.context.set_default_timeout(PATIENCE_MS)
            visitor.open()
            for what, action in _actions(visitor, files, is_covid=count is None):
                visitor.page.evaluate(WATCH)
                action()
                visitor.settle()
                if until_clusters := visitor.page.evaluate("clusterSeconds"):
                    yield f"{what}: the clusters", until_clusters
                yield what, visitor.page.evaluate("seconds")


def _actions(visitor: Any, files: dict[str, Path], is_covid: bool) -> Iterator[tuple[str, Action]]:
    data_page, maps = (import_module(f"tests.browser.{name}") for name in ("data_page", "maps"))
    page, choose = visitor.page, partial(maps.choose_button, visitor)

    def set_components(count: int) -> None:
        page.get_by_role("spinbutton", name="Components K").fill(str(count))
        page.get_by_role("spinbutton", name="Components K").press("Enter")

    for role, file in files.items():
        yield f"load the {role}", partial(data_page.upload, visitor, role, file)
    if is_covid:
        data_page.set_windows(visitor, *studies.COVID_WINDOWS.values())
    yield "open Weights", partial(visitor.go, "Weights")
    yield "choose the weights", partial(choose, "Inverse distance" if is_covid else "Queen")
    yield "open Explore", partial(visitor.go, "Explore")
    yield "click an area", partial(page.mouse.click, *maps.place(visitor, 0.5, 0.45))
    yield "change the variable", partial(choose, "Curve mean")
    if is_covid:
        visitor.go("Weights")
        choose("Queen")
        visitor.go("Explore")
        yield "the same with queen", partial(choose, "Peak time")
        choose("Outcome")
        visitor.go("Weights")
        choose("Inverse distance")
    yield "open Fit", partial(visitor.go, "Fit")
    yield "fit", partial(visitor.click, "Fit the models")
    yield "open the model's settings", partial(visitor.click, "Model settings")
    yield "change K", partial(set_components, 2)
    visitor.escape()
    yield "show each method's β(t)", partial(data_page.unfold, visitor, "β(t) by each method")
    visitor.click("Model settings")
    yield "change K, with those charts", partial(set_components, 3)
    page.keyboard.press("Escape")
    for section in ("Coefficients and effects", "Outliers", "Diagnostics"):
        yield f"show {section}", partial(choose, section)
    yield "open Compare", partial(visitor.go, "Compare")
    yield "open Share", partial(visitor.go, "Share")
    yield "prepare the report", partial(visitor.click, "Prepare the report")
    yield "prepare the figures", partial(visitor.click, "Prepare the figures")
