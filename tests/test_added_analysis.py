"""An analysis that is added from this one file reaches every export."""

import json
import runpy

import openpyxl
import plotly.graph_objects as go
import pyogrio
import pytest

import core
from core.base.errors import CurveMapError
from core.base.notices import warning
from core.base.paths import ROOT
from core.cli import main
from core.sections import SECTIONS
from core.sections.section import ReportTable, Section
from core.views.figure import ReportFigure
from core.views.references import REFERENCES
from tests.models.studies import small_settings

pytestmark = pytest.mark.slow


class Ranks(Section):
    title = "The <highest> area"
    json_key = "highest"

    @property
    def outcome(self):
        return self.analysis.study().train.outcome

    def finding(self):
        return f"The outcome is highest in {self.outcome.idxmax()}."

    def results(self):
        yield ReportFigure(
            "ranked",
            "Outcomes in order.",
            [go.Figure(go.Scatter(y=[1, 2], x=[0, 1], mode="lines", line={"color": "#123456"}))],
        )
        yield ReportTable(self.tables()["Ranks"], "The highest outcomes.", most=3)

    def tables(self):
        return {"Ranks": self.outcome.nlargest(5).rename_axis("Id").reset_index(name="Value")}

    def area_columns(self):
        return {"Rank": self.outcome.rank(ascending=False)}

    def methods(self):
        return ["Areas were ranked (Geary 1954)."]

    def notices(self):
        return ["Ties share a rank.", warning("Ranks hide sizes.")]

    def json(self):
        return {"id": self.outcome.idxmax()}

    def script(self):
        return "\nhighest = max(core.moran(settings)['local'], key=lambda one: one['value'])\n"


class Failing(Section):
    title = "Failing"

    def compute(self):
        raise CurveMapError("It needs more areas.")


@pytest.fixture(scope="module")
def highest(small):
    rows = [line.split(",") for line in (small / "outcome.csv").read_text().splitlines()[1:]]
    return max(rows, key=lambda row: float(row[1]))[0]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("added")
    settings = small_settings().changed("data.curves", ()).changed("moran.permutations", 99)
    core.save_study(settings.changed("weights.kind", "queen"), folder / "a.curvemap")
    SECTIONS.extend([Ranks, Failing])
    words = ["run", str(folder / "a.curvemap"), "--out", str(folder), "--workers=1"]
    with open(folder / "run.json", "w") as output, pytest.MonkeyPatch.context() as patch:
        patch.setattr("sys.stdout", output)
        try:
            assert main([*words, "--all", "--json"]) == 0
        finally:
            del SECTIONS[-2:]
    return folder


def test_the_report(folder, highest):
    summary, _, rest = (folder / "report.html").read_text("utf-8").partition("</section>")
    assert f"The outcome is highest in {highest}." in summary and "Ranks hide sizes." in summary
    assert "“Failing” is left out. It needs more areas." in summary
    results, _, appendix = rest.partition("Appendix")
    for words in ("The &lt;highest&gt; area", "Outcomes in order.", "outcomes. 3 of 5", highest):
        assert words in results
    assert "Areas were ranked" in results and REFERENCES["Geary 1954"] in results
    assert "Ties share a rank." in appendix


def test_the_workbook_and_the_geopackage(folder, highest):
    book = openpyxl.load_workbook(folder / "results.xlsx")
    assert list(book["Ranks"].values)[1][0] == highest
    assert ("Finding", f"The outcome is highest in {highest}.") in book["About"].values
    assert (Ranks.title, "Ties share a rank.") in book["Notices"].values
    assert pyogrio.read_dataframe(folder / "areas.gpkg").set_index("id")["rank"][highest] == 1


def test_the_figures_the_script_and_the_json(folder, highest):
    assert (folder / "figures" / "single-column" / "ranked.pdf").exists()
    assert "Outcomes in order." in (folder / "figures" / "captions.txt").read_text("utf-8")
    assert runpy.run_path(str(folder / "script" / "analysis.py"))["highest"]["id"] == highest
    printed = json.loads((folder / "run.json").read_text())
    assert printed["highest"] == {"id": highest} and "Ranks hide sizes." in printed["notices"]


def test_no_export_names_a_section():
    names = [kind.__name__ for kind in SECTIONS]
    # The comparison has a CSV and a LaTeX file of its own, which need the fits.
    names += [kind.step.name.upper() for kind in SECTIONS if kind.step and kind.needs]
    for file in [*(ROOT / "core" / "export").glob("*.py"), ROOT / "core" / "cli" / "run.py"]:
        text = file.read_text("utf-8")
        assert not [name for name in [*names, "RISK", "MONTE_CARLO"] if name in text], file
