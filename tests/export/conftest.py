import pytest

from core.analysis import Analysis
from core.sections.contents import gather
from tests.awkward_study import awkward_settings


@pytest.fixture(scope="session")
def contents():
    return gather(Analysis(awkward_settings(), workers=1))


@pytest.fixture
def changed(contents):
    """The contents of the same study with one other setting, and none of the slow steps."""

    def gathered(path, value):
        settings = contents.settings.changed("view.requested", ("fits",)).changed(path, value)
        return gather(Analysis(settings))

    return gathered
