"""The made-up files that were once misread, each with the result that it must give."""

import re

import pytest

from core.analysis import Analysis
from core.base.cache import Cache
from core.cli import main
from tests.command_lines import settings_of
from tests.pages.test_data_page import DataPage
from tests.released import printed

pytestmark = pytest.mark.slow

# The folder, its number of areas, FPC's rho, and words from its notices.
FAULTS = [
    ("below-limit-counts", 36, 0.375, "<5 as 2.5"),
    ("census-missing-code", 34, 0.330, "-666666666 (2)"),
    ("constant-outcome-flagged-frozen", 36, 0.480, None),
    ("country-prefixed-codes", 36, 0.480, "BA is matched with XY-BA"),
    ("dhis2-week-labels", 36, 0.480, None),
    ("filter-on-population-file", 36, 0.536, "per 100,000"),
    ("inla-graph-file", 36, 0.480, "read as rows of the areas file"),
    ("matrix-with-v-headers", 36, 0.480, "in the order of its rows"),
    ("numeric-ids-as-header", 36, 0.480, None),
    ("outcome-is-the-curve", 36, 0.038, "The fit is circular"),
    ("rates-added-up", 36, 0.566, "average the rows instead"),
    ("row-numbered-gal", 160, 0.569, "as rows of the areas file, not as ids"),
    ("same-name-areas-merged", 32, None, "fit several areas"),
    ("shapefile-encoding", 160, None, None),
    ("short-codes-lose-to-names", 36, 0.480, None),
    ("stata-labels", 154, None, "6 missing values"),
    ("strata-with-populations", 36, 0.536, "populations of an area's rows were added up"),
    ("two-time-scales-in-one-table", 36, 0.586, None),
    ("week-99-headers", 36, 0.480, "passed over 2021W99"),
    ("zero-case-areas-dropped", 36, 0.540, "set to zero"),
]


@pytest.fixture
def command(shared, monkeypatch):
    def of(folder):
        monkeypatch.chdir(shared / "faults" / folder)
        return (shared / "faults" / folder / "cmd.txt").read_text().split()

    return of


@pytest.mark.parametrize(("folder", "areas", "rho", "words"), FAULTS)
def test_on_the_command_line(command, folder, areas, rho, words):
    result = printed(command(folder))
    assert result["n_areas"] == areas
    assert rho is None or result["models"]["FPC"]["rho"] == pytest.approx(rho, abs=0.001)
    assert words in " ".join(result["notices"]) if words else result["notices"] == []


@pytest.mark.parametrize(("folder", "areas"), [fault[:2] for fault in FAULTS])
def test_on_the_data_page(command, folder, areas):
    page = DataPage(settings_of(command(folder)).data)
    sentence = rf"\b{areas} (areas|counties|countries) in the study"
    assert any(re.search(sentence, text.value) for text in page.app.markdown)


def test_a_match_on_na_is_no_match(command, capsys):
    assert main(command("joined-on-na")) == 2
    assert "No ids in cases.csv match" in capsys.readouterr().err
    assert "No ids in" in DataPage(settings_of(command("joined-on-na")).data).app.warning[0].value


def test_boroughs_averaged(command):
    result = printed([*command("rates-added-up")[:-1], "--mean-rows"])
    assert result["models"]["FPC"]["rho"] == pytest.approx(0.480, abs=0.001)


@pytest.mark.parametrize("file", ["n_old.gal", "n_rows.gwt"])
def test_row_numbers_give_the_neighbours_that_ids_do(command, file):
    start = command("row-numbered-gal")[:-1]
    found, right = (
        Analysis(settings_of([*start, own]), Cache()).weights() for own in (file, "n_new.gal")
    )
    assert found.toarray() == pytest.approx(right.toarray())
