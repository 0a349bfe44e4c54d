import pytest

from tests.browser import driver
from tests.conftest import skip_or_fail


@pytest.fixture(scope="session")
def browser():
    if not driver.chromium_path():
        skip_or_fail("chromium is not on PATH, and CURVEMAP_CHROMIUM is not set")
    with driver.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def address(browser):
    with driver.server() as running:
        yield running


@pytest.fixture
def visitor(browser, address):
    person = driver.Visitor(browser, address)
    yield person
    person.context.close()
    assert person.outside_requests == []
    assert person.page_errors == []
