import base64
import io
import re
import zipfile
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from PIL import Image

import core
from core.analysis import Analysis
from core.analysis.clusters import clusters
from core.base.text import format_number
from core.base.version import __version__
from core.export import downloads
from core.sections.contents import gather
from core.sections.fits import FitsSection
from core.views.clusters.sentences import meaning
from core.views.comparison.verdict import verdict
from core.views.fits.finding import finding
from core.views.references import REFERENCES
from tests.awkward_study import CREDIT, TITLE, VARIABLE

pytestmark = pytest.mark.slow


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.addresses, self.texts = set(), [], []
        self.feed(content.decode())
        self.text = " ".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(scope="module")
def report(contents):
    return Page(downloads.REPORT.make(contents))


def test_it_is_self_contained(report):
    assert len(report.addresses) > 18
    assert all(address.startswith("data:") for address in report.addresses)
    assert "script" not in report.tags
    assert "url(" not in report.text and "@import" not in report.text


def test_it_has_every_section(report):
    assert set(report.texts) >= {
        *("Data", "Spatial weights W", "Maps and clusters", "Fits", "Comparison"),
        *("Under other weights", "On held-out regions", "Predictions from new curves"),
        *("Monte Carlo study", "Methods", "References", "Versions, seeds and files"),
        *("Appendix", "Simulated data.", "Seed: Bootstrap"),
    }
    assert f"CurveMap {__version__}" in report.text
    assert "=2+2" in report.text


def test_it_has_the_analysiss_numbers(report, contents):
    for error in contents.analysis.comparison()["MSPE"]:
        assert format_number(error) in report.texts
    for model in contents.analysis.fits().models.values():
        assert f"ρ = {model.fit.estimate.rho:.3f}".replace("-", "−") in report.texts
    assert meaning(clusters(contents.analysis).result)[1:] in report.text


def test_users_text_stays_text(report):
    assert {TITLE, f"Source: {CREDIT}", "=1+1", "<b>x</b>", "50% & up"} <= set(report.texts)
    charts = [a.partition(",")[2] for a in report.addresses if a.startswith("data:image/svg")]
    labels = [text for c in charts for text in ElementTree.XML(base64.b64decode(c)).itertext()]
    assert any(VARIABLE in label for label in labels)
    assert labels.count("Simulated data") == len(charts)


def test_the_methods_follow_the_settings(contents, changed):
    written = contents.methods()
    text = " ".join(written.paragraphs)
    for words in (
        "simulated data on 48 of the 49 areas",
        "the sum of each area's series",
        "5 nearest neighbours",
        "499 conditional permutations",
        "no correction",
        "adjusted for =age",
        "9 cubic B-splines",
        "fixed at 2",
        "1.5, 2.5 and 1.7",
        "19 draws, seed 11",
        "0% and 20%",
        "3 compact regions (k-means, seed 13)",
    ):
        assert words in text
    assert REFERENCES["Benjamini and Hochberg 1995"] not in written.references

    other = changed("moran", {"measure": "values", "permutations": 99, "level": 0.1}).methods()
    assert "false discovery rate held at 0.1" in other.paragraphs[-1]
    assert "bootstrap" not in " ".join(other.paragraphs)
    assert REFERENCES["Benjamini and Hochberg 1995"] in other.references
    automatic = " ".join(changed("model", {"explained": 0.8}).methods().paragraphs)
    assert "explained 80%" in automatic and "fixed at" not in automatic


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("view.requested", (), "not been fitted yet"),
        ("data.curves", (), "has no curves"),
        ("model.components", 40, "K = 40 is too large"),
    ],
)
def test_what_is_missing_is_said(changed, path, value, reason):
    partial = changed(path, value)
    assert FitsSection not in partial.kinds and reason in partial.missing[0]
    assert "Huber" not in " ".join(partial.methods().paragraphs)


def test_a_step_that_fails_leaves_the_rest(contents):
    settings = contents.settings.changed("compare.folds", 20)
    settings = settings.changed("view.requested", ("fits", "validation"))
    partial = gather(Analysis(settings))
    assert partial.settings.view.requested == ("fits",)
    assert "too few for 20 regions" in partial.missing[0]
    assert downloads.WORKBOOK.make(partial)


def test_everything_of_a_study_without_curves(changed, tmp_path):
    partial, shares = changed("data.curves", ()), []
    content = downloads.EVERYTHING.make(partial.reporting_to(lambda s, _: shares.append(s)))
    zipfile.ZipFile(io.BytesIO(content)).extractall(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {
        *("report.html", "results.xlsx", "areas.gpkg", "figures", "script", "study.curvemap")
    }
    assert "has no curves" in Page((tmp_path / "report.html").read_bytes()).text
    assert core.open_study(tmp_path / "study.curvemap").data.title == TITLE
    assert shares == sorted(shares) and len(shares) > 10 and shares[-1] < 1

    captions = (tmp_path / "figures" / "captions.txt").read_text("utf-8")
    assert "Simulated data" in captions and CREDIT in captions
    for folder, millimetres in (("single-column", 89), ("double-column", 183)):
        place = tmp_path / "figures" / folder
        with Image.open(place / "clusters.png") as image:
            assert image.info["dpi"][0] == pytest.approx(300, abs=0.01)
            assert image.width == pytest.approx(300 * millimetres / 25.4, abs=1)
        box = re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", (place / "clusters.pdf").read_bytes())
        assert float(box[1]) == pytest.approx(72 * millimetres / 25.4)


def test_the_summary_leads_with_what_was_found(report, contents):
    summary = report.text.partition("and at which times?")[2]
    found = [
        finding(contents.analysis),
        verdict(contents.analysis),
    ]
    assert summary.strip().startswith(found[0])
    assert summary.index(found[1]) < summary.index("Training window")


def test_the_notices_on_the_data_are_summed_up_and_all_there(report, contents):
    assert "The study has 48 areas. 1 other was left out." in report.text
    assert set(contents.analysis.study().notices) <= set(report.texts)


def test_the_appendix_can_be_left_out(changed):
    short = Page(downloads.REPORT.make(changed("view.appendix", False)))
    assert "Methods" in short.texts and "Q-Q plot" not in short.text
    assert "Appendix" not in short.texts
