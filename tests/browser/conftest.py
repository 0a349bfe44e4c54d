from contextlib import closing

import pytest

from tests.browser import driver
from tests.conftest import skip_or_fail
from tests.loopback import file_server


@pytest.fixture(scope="session")
def browser():
    if not driver.chromium_path(lean=True):
        skip_or_fail("chromium is not on PATH, and CURVEMAP_CHROMIUM is not set")
    with driver.chromium(lean=True) as running:
        yield running


@pytest.fixture(scope="session")
def address(browser, tmp_path_factory):
    """Of a dashboard that may use two cores, and whose downloads find nothing."""
    cache = str(tmp_path_factory.mktemp("downloads"))
    with (
        file_server({}) as empty,
        driver.server(
            CURVEMAP_JHU_URL=empty.address, CURVEMAP_CACHE=cache, LOKY_MAX_CPU_COUNT="2"
        ) as running,
    ):
        yield running


@pytest.fixture(scope="session")
def regular_visitor(browser, address):
    person = driver.Visitor(browser, address)
    with closing(person.context):
        yield person


@pytest.fixture
def visitor(regular_visitor, address):
    """A new session in a tab that the tests share: a new tab would compile every script again."""
    person, page = regular_visitor, regular_visitor.page
    size = page.viewport_size
    yield person
    person.page, person.address = page, address
    for other in person.context.pages:
        if other != page:
            other.close()
    page.goto(f"{address}/_stcore/health")
    page.evaluate("sessionStorage.clear(); localStorage.clear()")
    page.set_viewport_size(size)
    page.mouse.move(0, 0)
    faults = [*person.outside_requests, *person.page_errors]
    person.outside_requests.clear()
    person.page_errors.clear()
    assert faults == []
