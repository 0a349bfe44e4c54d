import os
from pathlib import Path

import pytest


def skip_or_fail(reason):
    if os.environ.get("CURVEMAP_NO_SKIPS"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "shared" in item.fixturenames:
            item.add_marker("slow")


@pytest.fixture(scope="session")
def shared():
    """The folder of real data, which is not part of the project."""
    folder = os.environ.get("CURVEMAP_SHARED")
    if not folder:
        skip_or_fail("CURVEMAP_SHARED is not set")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def small():
    """A simulated study of 160 areas, with expected results."""
    return Path(__file__).parent / "data" / "small"


def pytest_make_parametrize_id(val, argname):
    # Workers must agree on ids, and a gzip or zip file holds the time at which it was made.
    return argname if isinstance(val, bytes) else None
