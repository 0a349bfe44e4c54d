"""Follow docs/tutorial.md in a browser, and take the pictures in docs/images/.

python -m scripts.screenshots
"""

import io
import zipfile
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from PIL import Image
from playwright.sync_api import Locator

from core.base.paths import ROOT

# Imported by name, as the tests have no type annotations to check.
driver, data_page, maps = (
    import_module(f"tests.browser.{name}") for name in ("driver", "data_page", "maps")
)
Visitor = Any

IMAGES = ROOT / "docs" / "images"
WIDTH, MARGIN = 1280, 12
# The page scrolls inside a frame, so only a tall window draws all of it.
HEIGHT = 2400


def save(visitor: Visitor, name: str, first: Locator | None, after: Locator) -> None:
    """The page from `first` up to `after`. With no `first`, from the top and with the sidebar."""
    # A control under the pointer, or with the focus, would show its help.
    visitor.page.mouse.click(0, HEIGHT - 1)
    visitor.settle()
    start, end = first.bounding_box() if first else None, after.bounding_box()
    main = visitor.page.get_by_test_id("stMain").bounding_box()
    assert end and main
    left, top = (main["x"] + MARGIN, start["y"] - MARGIN) if start else (0, 0)
    picture = Image.open(io.BytesIO(visitor.page.screenshot())).convert("RGB")
    picture = picture.crop((left, top, WIDTH, end["y"] - MARGIN))
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(
        IMAGES / f"{name}.png", optimize=True
    )


def text(visitor: Visitor, words: str) -> Locator:
    return visitor.page.get_by_test_id("stMain").get_by_text(words).first


def rename(visitor: Visitor, card: int, value: str) -> None:
    field = visitor.page.get_by_role("textbox", name="Name", exact=True).nth(card)
    field.fill(value)
    field.press("Enter")
    visitor.settle()


def take_example(visitor: Visitor, folder: Path) -> None:
    """The README's picture, and the example's files."""
    visitor.open()
    with visitor.page.expect_download() as download:
        visitor.click("Sample files")
    with zipfile.ZipFile(download.value.path()) as archive:
        archive.extractall(folder)
    visitor.click("Open Life expectancy")
    visitor.go("Explore")
    save(visitor, "explore", None, visitor.page.get_by_role("heading", name="Clusters", exact=True))
    visitor.go("Data")
    data_page.unfold(visitor, "Open an example, or start again")
    visitor.click("Remove every file and choice")


def take_tutorial(visitor: Visitor, folder: Path) -> None:
    data_page.choose(visitor, "Built-in areas", "Countries of the world")
    data_page.upload(visitor, "curves", folder / "income_per_person.csv")
    data_page.upload(visitor, "outcome", folder / "life_expectancy_2007.csv")
    data_page.unfold(visitor, "Prepare:")
    data_page.tick(visitor, "Logarithm", visitor.page.locator(".st-key-prepare-data-curves-0"))
    rename(visitor, 0, "income")
    rename(visitor, 1, "life expectancy")
    save(visitor, "data", text(visitor, " in the study"), text(visitor, "Preview the files"))

    visitor.go("Weights")
    maps.choose_button(visitor, "Nearest neighbours")
    visitor.go("Explore")
    save(visitor, "clusters", text(visitor, "Neighbouring countries"), text(visitor, "Two-sided"))

    visitor.go("Fit")
    visitor.click("Fit the models")
    side_by_side = text(visitor, "The methods side by side")
    save(visitor, "fit", visitor.page.locator(".finding"), side_by_side)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with driver.server() as address, driver.chromium() as browser, TemporaryDirectory() as folder:
        visitor = driver.Visitor(browser, address, WIDTH, HEIGHT)
        take_example(visitor, Path(folder))
        take_tutorial(visitor, Path(folder))


if __name__ == "__main__":
    main()
