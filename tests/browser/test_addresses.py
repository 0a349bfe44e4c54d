from playwright.sync_api import expect

RELEASED = ("", "weights", "explore", "fit", "compare", "share", "simulate")


def test_every_released_address_opens_its_page(visitor):
    for path in RELEASED:
        visitor.open(path)
        expect(visitor.page.locator("h1").first).to_have_text(path.capitalize() or "Data")
        assert visitor.page.get_by_text("Page not found").count() == 0
