"""The pages for look-up say what the code says."""

import re

import pytest

from core.base.paths import ROOT
from core.base.version import __version__
from core.preparing import columns, load
from core.preparing.counts import strata
from core.preparing.transforming import variables
from core.reading import limits
from core.reading.areas import features, geojson
from core.settings.controls import CONTROLS
from core.weights import links
from pages.shell import session_store
from scripts import settings_reference
from tests.docs.pages import DOCS, PAGES, inline, table_rows
from tests.released import flags

FLAG = re.compile(r"(?<![\w-])--[a-zA-Z][\w-]*")
FLAGS = flags()
FLAGS_PAGE = DOCS / "command-line.md"
TABLES = "curves, outcome, population, expected, covariates"
SECTIONS = {
    "dashboard": ["The dashboard"],
    **{name: ["Data and weights", name] for name in ("compare", "moran", "risk")},
}
IN_THE_OPENING = {"-h", "--help", "--json"}


def documented_flags(command):
    """The row of each flag that the page gives for a command."""
    found = {}
    for heading, row in table_rows(FLAGS_PAGE):
        if heading in SECTIONS.get(command, [command]):
            for flag in FLAG.findall(row[0]):
                tables = TABLES if row[1] == "any" else row[1]
                found |= {flag.replace("TABLE", one): row for one in tables.split(", ")}
    return found


@pytest.mark.parametrize("command", FLAGS)
def test_a_commands_flags_are_those_on_the_page(command):
    assert set(documented_flags(command)) == set(FLAGS[command]) - IN_THE_OPENING


@pytest.mark.parametrize("command", FLAGS)
def test_a_flags_choices_are_on_the_page(command):
    for flag, row in documented_flags(command).items():
        text, choices = " ".join(row), FLAGS[command][flag][2]
        assert "as above" in text or "as for" in text or all(one in text for one in choices), flag


def test_flags_have_one_home():
    every = {flag for own in FLAGS.values() for flag in own}
    elsewhere = [
        (page.name, code.content)
        for page in PAGES
        for code in inline(page, "code_inline")
        if page != FLAGS_PAGE and every.intersection(FLAG.findall(code.content))
    ]
    assert elsewhere == []


def test_the_settings_page_is_current():
    written = settings_reference.PAGE.read_text("utf-8")
    assert written == settings_reference.reference(), "run python -m scripts.settings_reference"


def test_every_setting_has_a_description():
    lacking = [
        f"{group.__name__}.{name}"
        for group in settings_reference.groups()
        for name, field in group.model_fields.items()
        if not field.description
    ]
    assert lacking == []


def test_controls_take_their_help_from_the_descriptions():
    page = settings_reference.reference()
    assert all(one.help and f"| {one.help} |" in page for one in CONTROLS.values())


def test_the_limits_are_the_codes():
    def numbers(text):
        found = re.findall(r"(\d[\d,]*)( million)?", text)
        return [int(digits.replace(",", "")) * (10**6 if more else 1) for digits, more in found]

    assert [numbers(row[1]) for _, row in table_rows(DOCS / "limits.md")] == [
        [limits.MAX_UPLOAD_BYTES // limits.MEGABYTE],
        [limits.MAX_UNPACKED_BYTES // limits.MEGABYTE],
        [limits.MAX_ARCHIVE_MEMBERS],
        [limits.MAX_AREAS, load.MIN_AREAS, load.MIN_AREAS_WITHOUT_CURVES],
        [features.MAX_FEATURES],
        [geojson.MAX_VERTICES],
        [limits.MAX_TIME_POINTS, variables.MIN_TIME_POINTS],
        [limits.MAX_CELLS],
        [limits.MAX_SHEET_CELLS],
        [columns._MAX_CATEGORIES],
        [strata._MAX_STRATA],
        [links.MAX_DENSE_AREAS],
        [links.MAX_LINKS],
        [session_store.EXPIRY_HOURS],
        [session_store.MAX_SESSIONS],
        [session_store.MAX_BYTES // 1024**3],
    ]


def test_the_citation_is_of_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
