"""What a user does on a map. `key` is the one that the page gives `show_maps`."""

from playwright.sync_api import expect


def maps(visitor, key="explore_maps"):
    return visitor.page.locator(f".st-key-{key} .maps")


def place(visitor, across, down, key="explore_maps"):
    """A point on the screen, given as shares of the first map's width and height."""
    stage = maps(visitor, key).locator(".stage").first
    stage.scroll_into_view_if_needed()
    box = stage.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def drag(visitor, points):
    mouse = visitor.page.mouse
    mouse.move(*points[0])
    mouse.down()
    for point in points[1:]:
        mouse.move(*point, steps=4)
    mouse.up()
    visitor.settle()


def picture(visitor, key="explore_maps"):
    return maps(visitor, key).locator("canvas.colours").first.evaluate("c => c.toDataURL()")


def expect_selected(visitor, count, key="explore_maps"):
    expect(maps(visitor, key)).to_have_attribute("data-selected", str(count))


def choose_button(visitor, label):
    visitor.page.get_by_role("radio", name=label, exact=True).first.click()
    visitor.settle()
