"""`compare --save`, `run`, and the Python API that gives the same results."""

import json
import re
import shutil
import subprocess
import sys

import pyogrio
import pytest

import core
from core.base.paths import ROOT
from core.cli import main
from tests.awkward_study import quick_settings
from tests.comparing import about


def printed(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def flags(small):
    files = {"areas": "areas.geojson", "curves": "curves.csv", "outcome": "outcome.csv"}
    return [f"--{flag}={small / name}" for flag, name in files.items()]


@pytest.mark.slow
def test_save_then_run(small, tmp_path, capsys):
    file, out = tmp_path / "a.curvemap", tmp_path / "new" / "folder"
    first = printed(capsys, "compare", *flags(small), "--weights=queen", "--save", file)
    again = printed(capsys, "run", file, "--out", out)
    assert again["models"] == about(first["models"])
    assert {path.name for path in out.iterdir()} == {"report.html", "results.xlsx", "areas.gpkg"}
    assert pyogrio.read_dataframe(out / "areas.gpkg")["id"][0] == "01001"
    assert core.compare(core.open_study(file)) == about(again)


@pytest.mark.slow
def test_the_api_gives_the_commands_json(small, capsys):
    data = {
        "areas": {"files": [core.Source.from_path(small / "areas.geojson")]},
        "curves": [{"file": core.Source.from_path(small / "curves.csv")}],
        "outcome": {"file": core.Source.from_path(small / "outcome.csv")},
    }
    # This band leaves islands, whose p is not defined.
    settings = core.Settings(data=data, weights={"kind": "band", "band_km": 60})
    words = [*flags(small), "--weights=band:60"]
    found = core.moran(settings)
    assert found == about(printed(capsys, "moran", *words))
    assert None in [area["p"] for area in found["local"]]
    assert core.compare(settings) == about(printed(capsys, "compare", *words))
    with pytest.raises(core.CurveMapError, match="population"):
        core.moran(settings.changed("moran.measure", "rate"))


@pytest.mark.slow
def test_run_without_curves_gives_morans_i(tmp_path, capsys):
    settings = quick_settings().changed("data.curves", ())
    core.save_study(settings, tmp_path / "a.curvemap")
    found = printed(capsys, "run", tmp_path / "a.curvemap", "--out", tmp_path)
    assert found["global"] == about(core.moran(settings)["global"])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (None, "is not a study saved by CurveMap"),
        (core.Settings(), "is an unfinished study"),
        (quick_settings().changed("model.components", 40), "K = 40 is too large"),
    ],
)
def test_run_refuses_in_one_message(tmp_path, capsys, settings, message):
    file = tmp_path / "a.curvemap"
    file.write_text("id,y")
    if settings is not None:
        core.save_study(settings, file)
    assert main(["run", str(file), "--out", str(tmp_path / "out"), "--json"]) == 2
    out, err = capsys.readouterr()
    assert not out and message in err and err.count("\n") == 1
    assert not (tmp_path / "out").exists()


def test_a_failed_compare_saves_nothing(small, tmp_path):
    words = ["compare", *flags(small), "--components=99", f"--save={tmp_path / 'a.curvemap'}"]
    assert main(words) == 2
    assert not list(tmp_path.iterdir())


def test_the_api_is_small_and_imported_on_first_use():
    assert all(callable(getattr(core, name)) for name in core.__all__)
    assert not hasattr(core, "Analysis")
    code = "import sys, core.cli; assert not {'core.api', 'pandas'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


@pytest.mark.slow
def test_the_example_in_the_manual(small, tmp_path, monkeypatch, capsys):
    manual = (ROOT / "docs" / "python-api.md").read_text("utf-8")
    code = "".join(re.findall("```python(.*?)```", manual, re.DOTALL))
    monkeypatch.chdir(shutil.copytree(small, tmp_path / "small"))
    exec(code.replace("from curvemap import core", "import core"), {})
    assert len(capsys.readouterr().out.splitlines()) == 3  # One for each number of neighbours.
    assert core.open_study("study.curvemap").weights.kind == "queen"
