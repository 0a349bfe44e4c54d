"""Setting up on any system, and what Windows does differently."""

import ast
import errno
import io
import re
import runpy
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pandas as pd
import pytest
from packaging.requirements import Requirement

from core.base.errors import CurveMapError
from core.base.files import safe_name, write_file
from core.base.paths import ROOT
from core.cli import main
from core.reading.tables.table import read_table
from tests.table_files import file

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
REQUIRED = {
    one.name: one for one in map(Requirement, (ROOT / "requirements.txt").read_text().split())
}


def test_the_readmes_command_goes_through_the_launcher(monkeypatch):
    readme = (ROOT / "README.md").read_text("utf-8")
    (command,) = re.findall(r"uvx --from \. (\w+)", readme)
    assert PROJECT["project"]["scripts"][command] == "curvemap.core.cli:main"
    started = []
    monkeypatch.setattr(sys, "argv", [command])
    monkeypatch.setattr(runpy, "run_path", lambda path, run_name: started.append(Path(path)))
    assert main() == 0
    assert started == [ROOT / "pages" / "shell" / "launch.py"]


def test_the_readmes_test_command_is_the_one_that_ci_runs():
    readme, ci, makefile = (
        (ROOT / name).read_text("utf-8") for name in ("README.md", ".ci/run", "Makefile")
    )
    assert "    make test" in readme.splitlines() and "make test" in ci.splitlines()
    ((requirements, command),) = re.findall(r"--with-requirements (\S+) (-m pytest[^`]*)", readme)
    assert f"-r {requirements}\n" in makefile and f"{command}\n" in makefile
    assert "-n auto" in command


def test_uv_rebuilds_after_a_change_to_anything_that_is_shipped():
    watched = {key["file"].split("/")[0] for key in PROJECT["tool"]["uv"]["cache-keys"]}
    assert watched >= set(PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"])


def test_what_the_download_imports_is_required():
    tree = ast.parse((ROOT / "core" / "examples" / "download.py").read_text("utf-8"))
    names = {a.name for node in ast.walk(tree) if isinstance(node, ast.Import) for a in node.names}
    packages = packages_distributions()
    assert {packages[name][0] for name in names - sys.stdlib_module_names} <= set(REQUIRED)
    assert "2.1.0" not in REQUIRED["urllib3"].specifier  # It has no read1.


def test_no_file_gets_the_name_of_a_device():
    names = ["CON", "aux.csv", "com1.tar.gz", "control.csv"]
    assert list(map(safe_name, names)) == ["_CON", "_aux.csv", "_com1.tar.gz", "control.csv"]


def test_a_path_that_is_too_long_for_windows(monkeypatch, tmp_path):
    def not_found(*_, **__):
        raise FileNotFoundError(errno.ENOENT, "The system cannot find the path specified")

    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(Path, "mkdir", not_found)
    with pytest.raises(CurveMapError, match="path is too long"):
        write_file(tmp_path / ("a" * 130) / ("b" * 130) / "report.html", b"")
    with pytest.raises(CurveMapError, match="cannot find the path"):
        write_file(tmp_path / "report.html", b"")


def test_times_with_a_zone_are_read_as_local_times():
    stream, time = io.BytesIO(), pd.Timestamp("2021-03-01 00:30", tz="Asia/Tokyo")
    pd.DataFrame({"id": ["a", "b"], "time": [time, None]}).to_parquet(stream)
    first, second = read_table(file(stream.getvalue())).frame.iloc[:, 1]
    assert first.startswith("2021-03-01 00:30") and second == ""
