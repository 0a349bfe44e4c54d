"""Seconds from a click in Chromium to the repainted map, on the US COVID-19 counties."""

import os
import statistics
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

# Each watch gives the time from the next press of the mouse to the first frame on the screen in
# which a value has changed.
WATCH = """() => {
    const map = (key) => document
        .querySelector(`.st-key-${key} [data-testid=stBidiComponentIsolated]`)
        .shadowRoot.querySelector(".maps").dataset;
    const values = {
        painted: () => map("explore_maps").painted,
        colours: () => map("explore_maps").layers,
        linked: () => map("explore_clusters").painted,
        curve: () => document.querySelector(".st-key-explore_curves .legend")?.textContent,
    };
    const timings = (window.timings = {});
    addEventListener("pointerdown", ({ timeStamp }) => {
        for (const [name, value] of Object.entries(values)) {
            const before = value();
            const look = () => {
                if ((value() ?? before) === before) {
                    if (performance.now() - timeStamp < 10000) requestAnimationFrame(look);
                } else setTimeout(() => (timings[name] = (performance.now() - timeStamp) / 1000));
            };
            look();
        }
    }, { once: true, capture: true });
}"""


CURVE = "click an area: its curve"


def repaint_times(shared: Path, repeats: int = 15) -> dict[str, list[float]]:
    """The times of each kind of click, by a description of it."""
    driver, data_page, maps = (
        import_module(f"tests.browser.{name}") for name in ("driver", "data_page", "maps")
    )
    times: dict[str, list[float]] = {}
    with driver.server() as address, driver.chromium() as browser:
        visitor = driver.Visitor(browser, address, animated=True)
        page = visitor.page
        visitor.open()
        data_page.load_us_covid(visitor, shared)
        visitor.go("Explore")

        def measure(click: Callable[[], Any], **descriptions: str) -> None:
            page.evaluate(WATCH)
            click()
            page.wait_for_function("names => names.every(n => n in timings)", arg=[*descriptions])
            for name, description in descriptions.items():
                times.setdefault(description, []).append(page.evaluate("timings")[name])
            visitor.settle()

        for turn in range(repeats):
            point = maps.place(visitor, 0.35 + 0.3 * turn / repeats, 0.45)
            measure(
                partial(page.mouse.click, *point),
                painted="click an area: its map",
                linked="click an area: the linked cluster map",
                curve=CURVE,
            )
        for turn in range(repeats):
            button = page.get_by_role("radio", name=("Curve mean", "Outcome")[turn % 2])
            measure(button.click, colours="change the variable")
        visitor.click("Style")
        for turn in range(repeats):
            option = page.get_by_text(("Equal intervals", "Box map", "Quantiles")[turn % 3])
            measure(option.click, colours="change the classes")
    return times


if __name__ == "__main__":
    for what, seconds in repaint_times(Path(os.environ["CURVEMAP_SHARED"])).items():
        print(f"{what:<40} median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s")
