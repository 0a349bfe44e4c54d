"""A method with no K, and a statistic, each added from this one file, appear everywhere."""

import io
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from streamlit.testing.v1 import AppTest

import core
from core.analysis import Analysis
from core.base.paths import ROOT
from core.export import downloads
from core.models.designs.design import Design
from core.models.methods import METHODS, Method, register
from core.sections.contents import gather
from core.statistics import STATISTICS
from core.statistics.moran import moran_steps
from core.statistics.statistic import Kind, Statistic
from pages.shell.session import Workspace
from tests.models.studies import small_settings

pytestmark = pytest.mark.slow


def mean_design(data):
    """One column: the curve's mean. β(t) is then the same at all times."""
    return Design.from_shapes(data.curves, [np.ones((len(data.curves[0].t), 1))])


def lag_steps(values, weights, settings):
    found = yield from moran_steps(values, weights, settings)
    return replace(
        found, statistic=LAGS, overall=0.875, local_values=found.lag, kinds=1 * (found.lag < 0)
    )


MEAN = Method(
    "MEAN",
    "The curve's mean",
    "used each curve's mean alone",
    "#123456",
    mean_design,
    ("components",),
)
KINDS = {
    "Raised": Kind("#aa0000", "is raised", "are raised"),
    "Lowered": Kind("#0000aa", "is lowered", "are lowered"),
}
LAGS = Statistic(
    "lags", "Neighbours' L", "L", "the neighbours' mean", KINDS, "Raised is high.", lag_steps
)


@pytest.fixture(scope="module", autouse=True)
def registered():
    register(MEAN)
    STATISTICS[LAGS.name] = LAGS
    yield
    del METHODS[MEAN.name], STATISTICS[LAGS.name]


@pytest.fixture(scope="module", params=[("MEAN",), ("FPC", "MEAN")], ids=["alone", "beside FPC"])
def settings(request):
    steps = ("fits", "bootstrap", "validation", "component_search", "sensitivity")
    return (
        small_settings()
        .changed("model.methods", request.param)
        .changed("moran", {"statistic": "lags", "permutations": 999, "correction": "none"})
        .changed("bootstrap.draws", 19)
        .changed("view", {"requested": steps, "model": "MEAN"})
    )


@pytest.fixture(scope="module")
def contents(settings):
    return gather(Analysis(settings, workers=1))


@pytest.fixture(scope="module")
def rho(contents):
    """By a search of the likelihood with dense matrices."""
    study, w = contents.analysis.study(), contents.analysis.weights().toarray()
    y, z = study.train.outcome.to_numpy(), np.vander(np.trapezoid(study.train.curves[0].values), 2)
    grid, eigenvalues = np.arange(0, 0.9, 1e-4), np.linalg.eigvals(w)
    squares = np.linalg.lstsq(z, y[:, None] - np.outer(w @ y, grid))[1]
    return grid[
        np.argmax(np.log(abs(1 - np.outer(grid, eigenvalues))).sum(axis=1) - 80 * np.log(squares))
    ]


def page(contents, name, **view):
    settings = contents.settings.changed("view", contents.settings.view.model_copy(update=view))
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.session_state["workspace"] = Workspace(settings, contents.analysis.cache)
    app.run().switch_page(f"pages/{name}.py").run()
    assert not app.exception and not app.error
    return app


def html_of(app):
    return "".join(element.proto.body for element in app.get("html"))


def test_the_json(settings, rho):
    model = core.compare(settings)["models"]["MEAN"]
    assert model["components"] is None
    assert model["rho"] == pytest.approx(rho, abs=1e-4)
    assert np.ptp(model["beta"]) == pytest.approx(0)
    assert model["intervals"] == "bootstrap"
    assert len(model["held_out"]) == 3 and "held_out_by_components" not in model
    found = core.moran(settings)
    assert found["global"]["L"] == pytest.approx(0.875)
    assert {row["cluster"] for row in found["local"]} == {*KINDS, "Not significant"}


def test_the_pages(contents, rho):
    card = html_of(page(contents, "fit")).partition("#123456")[2]
    assert f"ρ = {rho:.3f}" in card and "K =" not in card
    for section in ("effects", "outliers", "diagnostics"):
        assert "Scree plot" not in [
            one.value for one in page(contents, "fit", fit_section=section).subheader
        ]
    assert html_of(page(contents, "compare")).count('#123456"></span>MEAN') == 4
    explore = page(contents, "explore")
    assert explore.selectbox(key="moran.statistic").options == [
        one.title for one in STATISTICS.values()
    ]
    assert "Local L" in explore.dataframe[0].value


def test_the_report(contents, rho):
    report = downloads.REPORT.make(contents).decode()
    assert f"ρ = {rho:.3f}" in report
    assert "MEAN used each curve&#39;s mean alone." in report
    assert "was measured by the neighbours&#39; mean" in report and "are raised" in report
    rules = re.findall(r"The number of components was [^.]*\.", report)
    assert len(rules) == ("FPC" in contents.analysis.fits().models) and "MEAN" not in "".join(rules)
    assert "RFPC" not in report and "Huber" not in report


def test_the_workbook(contents, rho):
    book = openpyxl.load_workbook(io.BytesIO(downloads.WORKBOOK.make(contents)))
    header, *rows = book["Estimates"].values
    row = dict(zip(header, rows[-1], strict=True))
    assert (row["Method"], row.get("K")) == ("MEAN", None)
    assert row["ρ"] == pytest.approx(rho, abs=1e-4)
    assert {"MEAN fitted", "Local L"} < set(next(book["Areas"].values))
    assert "Global L" in next(book["Lags"].values)


def test_no_view_names_a_method_or_a_parameter_on_its_own_account():
    folders = [ROOT / "pages", ROOT / "core" / "views", ROOT / "core" / "export"]
    for file in (file for folder in folders for file in folder.rglob("*.py")):
        # LaTeX needs a spelling for each Greek letter.
        text = file.read_text("utf-8").replace('"ρ": r"$\\rho$"', "")
        assert not re.findall(r"R?FPC|R?FPLS|Huber|ρ|\bK =|fit\.estimate\b", text), file
