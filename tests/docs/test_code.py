"""The commands, Python and tables in the docs work as they are printed."""

import re
import runpy
import shlex
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import geopandas
import numpy as np
import pandas as pd
import pytest

import core
from core.base.cache import Cache
from core.base.paths import ROOT
from core.cli import main
from core.examples import EXAMPLES
from core.models.methods import METHODS
from core.preparing import load
from core.preparing.transforming import variables
from core.settings.data import DataSettings
from core.settings.parts import sources
from tests.docs.pages import DOCS, PAGES, blocks, command_lines, inline
from tests.table_files import file


def commands(page):
    return [shlex.split(line)[1:] for line in command_lines(page) if line.startswith("curvemap")]


def pages_with(find):
    return pytest.mark.parametrize("page", [p for p in PAGES if find(p)], ids=lambda p: p.name)


@pytest.fixture
def files(tmp_path, monkeypatch):
    """The files that the docs name, for the counties of Tennessee, in the working folder."""
    monkeypatch.chdir(tmp_path)
    counties = geopandas.read_parquet(ROOT / "assets" / "boundaries" / "us-counties.parquet")
    areas = counties[counties["state_code"] == "TN"].rename(columns={"fips": "id"})
    areas[["id", "name", "geometry"]].to_file("areas.geojson")

    random, ids = np.random.default_rng(0), pd.Index(areas["id"])
    weeks = pd.date_range("2021-01-01", "2022-12-31", freq="7D").date
    waves = np.sin(np.outer([1, 2, 3, 4], np.linspace(0, 2 * np.pi, len(weeks))))
    level = 200 * np.exp(random.normal(0, 0.3, (len(ids), 4)) @ waves)
    cases = pd.DataFrame(random.poisson(level), ids, weeks)
    deaths = pd.DataFrame(random.poisson(level / 50), ids, weeks)
    for name, table in {"cases": cases, "curves": cases, "deaths": deaths}.items():
        table.to_csv(f"{name}.csv")
    deaths.sum(axis=1).rename("outcome").to_csv("outcome.csv")
    pd.Series(random.integers(20_000, 30_000, len(ids)), ids, name="population").to_csv(
        "people.csv"
    )
    long = cases.rename_axis(columns="date").stack().rename("admissions").reset_index()
    by_sex = [long.assign(sex=sex, discharges=7) for sex in ("all", "female", "male")]
    pd.concat(by_sex).to_csv("hospital.csv", index=False)


@pytest.mark.slow
@pages_with(commands)
def test_the_commands_run(page, files, monkeypatch, capsys):
    started = []
    monkeypatch.setattr(sys, "argv", ["curvemap"])
    monkeypatch.setattr(runpy, "run_path", lambda path, run_name: started.append(path))
    for source in sources(EXAMPLES["life-expectancy"].settings()).values():
        Path(source.name).write_bytes(source.content)
    for words in commands(page):
        status, printed = main(words), capsys.readouterr()
        assert status == 0, (words, printed.err)
        assert printed.out or started.pop()


@pytest.mark.slow
@pages_with(lambda page: blocks(page, "python"))
def test_the_python_runs(page, files, monkeypatch):
    monkeypatch.setitem(sys.modules, "curvemap", SimpleNamespace(core=core))
    methods = set(METHODS)
    try:
        for code in blocks(page, "python"):
            exec(compile(code, page.name, "exec"), {})
        # A block either saves a study, or adds a method.
        if added := sorted(set(METHODS) - methods):
            results = core.analyse("areas.geojson", "cases.csv", "outcome.csv", methods=added)
            assert list(results.models) == added
        else:
            assert core.compare(core.open_study("study.curvemap"))["n_areas"] == 95
    finally:
        for name in set(METHODS) - methods:
            del METHODS[name]


def test_the_modules_and_make_targets_exist():
    code = [line for page in PAGES for line in command_lines(page)]
    code += [part.content for page in PAGES for part in inline(page, "code_inline")]
    modules = set(re.findall(r"python -m ([\w.]+)", "\n".join(code)))
    targets = set(re.findall(r"\bmake ([\w-]+)", "\n".join(code)))
    assert modules and [name for name in modules if not find_spec(name)] == []
    assert targets and targets <= set(
        re.findall(r"(?m)^([\w-]+):", (ROOT / "Makefile").read_text())
    )


@pytest.mark.parametrize(
    ("number", "layout"), list(enumerate(["wide", "long", "areas-in-columns"]))
)
def test_the_minimal_layouts_load_as_the_same_study(number, layout, monkeypatch):
    # The page shows only the start of each.
    monkeypatch.setattr(load, "MIN_AREAS", 2)
    monkeypatch.setattr(variables, "MIN_TIME_POINTS", 3)
    *curves, outcome = blocks(DOCS / "inputs.md", "csv")
    data = DataSettings(
        areas={"built_in": "us-counties"},
        curves=[{"file": file(curves[number], "cases.csv")}],
        outcome={"file": file(outcome, "deaths.csv")},
    )
    loaded = load.load_study(data, Cache())
    (cases,) = loaded.study.train.curves
    assert (loaded.settled.curves[0].layout, loaded.settled.outcome.layout) == (layout, "single")
    assert list(cases.times) == list(pd.date_range("2021-01-04", periods=3, freq="7D"))
    assert cases.values[:2].tolist() == [[12, 15, 11], [3, 0, 4]]
    assert loaded.study.train.outcome[:2].to_dict() == {"37001": 7, "37003": 2}
