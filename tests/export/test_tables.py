"""The workbook, the GeoPackage, and the comparison as CSV and LaTeX, each read back."""

import csv
import io
import re
import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest

from core import Settings, Source
from core.analysis import Analysis
from core.analysis.clusters import clusters
from core.export import downloads
from core.export.csv import csv_bytes
from core.export.latex import latex_text
from core.sections.contents import gather
from core.views.fits.summary import comparison_summary
from tests.awkward_study import CREDIT, IDS, NAMES, TITLE


def rows_of(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "-1e3+A1"])
def test_csv_disarms_formulas(text):
    table = pd.DataFrame({text: pd.Categorical([text])}, pd.Index([text], name="Id"))
    assert rows_of(csv_bytes(table)) == [["Id", f"'{text}"], [f"'{text}"] * 2]


def test_csv_leaves_other_text_and_numbers_as_they_are():
    table = pd.DataFrame({"id": ["01001", "-5", 'Côte, "d"'], "y": [-1 / 3, np.nan, 1e-300]})
    assert rows_of(csv_bytes(table))[1:] == [
        ["01001", repr(-1 / 3)],
        ["-5", ""],
        ['Côte, "d"', "1e-300"],
    ]


@pytest.fixture(scope="module")
def book(contents):
    return openpyxl.load_workbook(io.BytesIO(downloads.WORKBOOK.make(contents)))


def sheet(book, title):
    header, *rows = book[title].values
    return pd.DataFrame(rows, columns=header)


def test_the_workbook_has_every_table(book):
    assert set(book.sheetnames) >= {
        *("About", "Areas", "Estimates", "Comparison", "Coefficients", "Effects", "Beta"),
        *("Cross-validation", "Cross-validated MSPE by K", "Methods by weights", "Predictions"),
        *("Moran", "Left out", "Monte Carlo (simulated)", "Notices", "Files"),
    }
    about = dict(book["About"].values)
    assert (about["Study"], about["Data"], about["Credit"]) == (TITLE, "Simulated data", CREDIT)
    assert (about["Seed: Permutations"], about["Seed: Bootstrap"]) == ("7", "11")


def test_text_stays_text_in_the_workbook(book):
    areas = sheet(book, "Areas")
    assert list(areas["Id"]) == IDS[:-1]
    assert list(areas["Name"][: len(NAMES)]) == NAMES
    assert set(sheet(book, "Left out")["Id"]) == {IDS[-1], "=2+2"}
    cells = [cell for page in book for row in page.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)


def test_the_workbooks_numbers_are_the_analysiss(book, contents):
    areas, scores = sheet(book, "Areas").set_index("Id"), sheet(book, "Comparison")
    betas, predictions = sheet(book, "Beta"), sheet(book, "Predictions").set_index("Id")
    for name, model in comparison_summary(contents.analysis)["models"].items():
        own = scores[scores["Method"] == name]
        assert list(own["MSPE"]) == pytest.approx([row["mse"] for row in model["test"]], rel=1e-14)
        residuals = areas["Outcome"] - areas[f"{name} fitted"]
        assert list(residuals) == pytest.approx(list(areas[f"{name} residual"]))
        assert (residuals**2).mean() == pytest.approx(model["train"][0]["mse"])
        assert (areas[f"{name} test residual"] ** 2).mean() == pytest.approx(own["MSPE"].iloc[0])
        assert list(betas[betas["Method"] == name]["95% to"]) == pytest.approx(model["beta_high"])
        assert predictions[name].to_dict() == pytest.approx(model["predictions"])
    assert (
        areas["Cluster"].to_dict() == clusters(contents.analysis).result.local["cluster"].to_dict()
    )
    shrunk = np.minimum(1, 1.5 / areas["RFPC standardised innovation"].abs())
    assert list(areas["RFPC weight"]) == pytest.approx(list(shrunk))


def geopackage(contents, folder):
    (folder / "areas.gpkg").write_bytes(downloads.GEOPACKAGE.make(contents))
    return folder / "areas.gpkg"


def test_the_geopackage_has_the_same_areas(book, contents, tmp_path):
    file = geopackage(contents, tmp_path)
    layer, areas = pyogrio.read_dataframe(file, layer="areas"), sheet(book, "Areas")
    assert layer.crs == "EPSG:4326"
    assert list(layer["id"]) == IDS[:-1]
    assert list(layer["name"]) == list(areas["Name"])
    assert list(layer["cluster"]) == list(areas["Cluster"])
    assert list(layer["rfpc_fitted"]) == pytest.approx(list(areas["RFPC fitted"]))
    assert list(layer.geometry) == list(contents.analysis.study().areas.shapes)
    assert layer["simulated"].all()
    assert CREDIT in pyogrio.read_info(file)["layer_metadata"]["DESCRIPTION"]


def test_points_with_an_island_and_no_curves(tmp_path):
    rows = [f"{n:03d},{45 + n / 10},{3 + n % 3 / 10},{n % 7}" for n in range(20)] + ["099,60,20,1"]
    file = Source(name="points.csv", content="\n".join(["id,lat,lon,y", *rows]).encode())
    data = {"areas": {"files": [file]}, "outcome": {"value_column": "y"}}
    settings = Settings(data=data, weights={"kind": "band", "band_km": 40})
    layer = pyogrio.read_dataframe(geopackage(gather(Analysis(settings)), tmp_path))
    island = layer.iloc[-1]
    assert (island["id"], island.geometry.wkt) == ("099", "POINT (20 60)")
    assert island["cluster"] == "No neighbours" and np.isnan(island["p"])

    dropped = gather(Analysis(settings.changed("weights.islands", "drop")))
    book = openpyxl.load_workbook(io.BytesIO(downloads.WORKBOOK.make(dropped)))
    assert sheet(book, "Left out")[["Id", "Reason"]].to_numpy().tolist() == [
        ["099", "No neighbours"]
    ]


def test_the_comparison_as_csv(contents):
    table = pd.read_csv(io.BytesIO(downloads.CSV.make(contents)))
    assert list(table["MSE"]) == pytest.approx(
        list(contents.analysis.comparison()["MSE"]), rel=1e-15
    )
    assert set(table["Data"]) == {"Simulated data"}
    assert set(table["Credit"]) == {f"'{CREDIT}"}


def test_latex_escapes():
    assert latex_text("50% & up_#$\n\n{x}") == r"50\% \& up\_\#\$ \{x\}"
    assert latex_text("\\x Côte ρ") == r"\textbackslash{}x C\^{o}te $\rho$"


def test_the_comparison_as_latex(contents):
    text = downloads.LATEX.make(contents).decode()
    assert "(simulated data)" in text and latex_text(CREDIT) in text
    rows = re.findall(r"& (R?FP\w+|Same value everywhere) & \D*([\d,.]+)", text)
    errors = contents.analysis.comparison()["MSE"]
    assert [name for name, _ in rows] == list(errors.index.get_level_values("method"))
    assert [float(x.replace(",", "")) for _, x in rows] == pytest.approx(list(errors), rel=1e-3)


def test_the_latex_compiles_where_latex_is_installed(contents, tmp_path):
    table = downloads.LATEX.make(contents)
    assert table.count(b"{") - table.count(rb"\{") == table.count(b"}") - table.count(rb"\}")
    if shutil.which("pdflatex"):
        every_letter = latex_text(" ".join(map(chr, range(1, 0x500)))).encode()
        opening = rb"\documentclass{article}\usepackage{booktabs}\begin{document}" + b"\n"
        (tmp_path / "paper.tex").write_bytes(opening + table + every_letter + rb"\end{document}")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stdout[-1500:]
