import pytest
from playwright.sync_api import expect

from tests.browser import driver

RELEASED = ("", "weights", "explore", "fit", "compare", "share", "simulate")


def test_every_released_address_opens_its_page(visitor):
    for path in RELEASED:
        visitor.open(path)
        expect(visitor.page.locator("h1").first).to_have_text(path.capitalize() or "Data")
        assert visitor.page.get_by_text("Page not found").count() == 0


def test_an_error_in_a_pages_script_fails_the_test(browser, address):
    visitor = driver.Visitor(browser, address)
    visitor.open()
    visitor.page.evaluate("setTimeout(() => { throw new Error('planted'); })")
    with pytest.raises(AssertionError, match="planted"):
        visitor.settle()
    visitor.context.close()
