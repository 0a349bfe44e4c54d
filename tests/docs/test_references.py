"""The pages for look-up say what the code says."""

import re

from core.base.paths import ROOT
from core.base.version import __version__
from core.preparing import columns, load
from core.preparing.counts import strata
from core.preparing.transforming import variables
from core.reading import limits
from core.reading.areas import features, geojson
from core.weights import links
from pages.shell import session_store
from scripts import references, settings_page
from tests.docs.pages import DOCS, PAGES, inline, table_rows
from tests.released import flags

FLAG = re.compile(r"(?<![\w-])--[a-zA-Z][\w-]*")
FLAGS = flags()
FLAGS_PAGE = DOCS / "command-line.md"


def test_every_flag_is_on_the_page():
    written = set(FLAG.findall(FLAGS_PAGE.read_text("utf-8")))
    for flag in {flag for own in FLAGS.values() for flag in own} - {"-h"}:
        of_any_table = "--TABLE-" + flag[2:].partition("-")[2], "--TABLE-" + flag[2:]
        assert written.intersection([flag, *of_any_table]), flag


def test_flags_have_one_home():
    every = {flag for own in FLAGS.values() for flag in own}
    elsewhere = [
        (page.name, code.content)
        for page in set(PAGES) - set(references.made())
        for code in inline(page, "code_inline")
        if every.intersection(FLAG.findall(code.content))
    ]
    assert elsewhere == []


def test_what_is_made_from_the_declarations_is_current():
    for file, text in references.made().items():
        assert file.read_text("utf-8") == text, "run python -m scripts.references"


def test_every_setting_has_a_description():
    lacking = [
        f"{group.__name__}.{name}"
        for group in settings_page.groups()
        for name, field in group.model_fields.items()
        if not field.description
    ]
    assert lacking == []


def test_every_setting_is_under_its_group():
    sections = (DOCS / "settings.md").read_text("utf-8").split("\n## ")[1:]
    for group, section in zip(settings_page.groups()[1:], sections, strict=True):
        assert [
            name for name in settings_page.own_fields(group) if f"`{name}`" not in section
        ] == []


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
