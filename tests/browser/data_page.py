"""What a user does on the Data page. Each function takes a `Visitor`."""

import re

from playwright.sync_api import expect


def upload(visitor, kind, *files):
    """`kind` is areas, curves, outcome, population, covariates, more-curves or new-curves-file."""
    place = visitor.page.locator(f".st-key-upload-{kind}")
    field = place.locator("input[type=file]").element_handle()
    field.set_input_files(list(files))
    # The uploader is replaced by an empty one once the files are taken.
    visitor.page.wait_for_function("field => !field.isConnected", arg=field)
    visitor.settle()


def choose(visitor, label, option, within=None):
    """Pick from a list by typing, as its options are drawn only while in view."""
    field = (within or visitor.page).get_by_role("combobox", name=label).first
    # Picking the present value again can leave Streamlit's list open over the page.
    if field.input_value() == option:
        return
    field.click()
    field.fill(option)
    visitor.page.get_by_role("option", name=option, exact=True).first.click()
    visitor.settle()


def answer(visitor, label, option):
    choose(visitor, label, option, visitor.page.locator(".st-key-question"))


def tick(visitor, label, within=None):
    (within or visitor.page).get_by_text(label).first.click()
    visitor.settle()


def unfold(visitor, title):
    visitor.page.locator("summary", has_text=title).click()
    visitor.settle()


def set_windows(visitor, train, test=None):
    choose(visitor, "Training from", train[0])
    choose(visitor, "Training to", train[1])
    if test:
        tick(visitor, "Test window")
        choose(visitor, "Test from", test[0])
        choose(visitor, "Test to", test[1])


def expect_areas(visitor, count):
    sentence = re.compile(rf"\b{count:,} (areas|counties|countries) in the study\.")
    expect(visitor.page.get_by_text(sentence)).to_be_visible()


def load_files(visitor, areas, curves, outcome):
    for kind, file in (("areas", areas), ("curves", curves), ("outcome", outcome)):
        upload(visitor, kind, file)


def load_us_covid(visitor, shared, areas="cb_2018_us_county_20m.zip"):
    """The paper's study: 2021 for training and 2022 for testing."""
    folder = shared / "data" / "us-covid"
    load_files(visitor, folder / areas, folder / "cases.csv.gz", folder / "deaths.csv.gz")
    set_windows(visitor, ("2021-01-01", "2021-12-31"), ("2022-01-01", "2022-12-31"))
