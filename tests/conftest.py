import os
from collections import Counter
from pathlib import Path

import pytest

# There is a worker for each core, so each keeps to one, unless a test asks for more.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("LOKY_MAX_CPU_COUNT", "1")


def skip_or_fail(reason):
    if os.environ.get("CURVEMAP_NO_SKIPS"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "shared" in item.fixturenames:
            item.add_marker("slow")
    # The longest files go first, so that the workers end together.
    costs = Counter()
    for item in items:
        is_slow = item.get_closest_marker("slow") is not None
        costs[item.path] += 10 * ("browser" in item.fixturenames) + is_slow
    items.sort(key=lambda item: -costs[item.path])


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
