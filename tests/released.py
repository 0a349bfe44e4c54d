"""What programs can see of CurveMap: flags, public functions, and the commands' JSON.

`python -m tests.released FILE` records it, which is how a release gets its file in
tests/data/release. A file that is there already must never be replaced.
"""

import argparse
import contextlib
import inspect
import io
import json
import sys
from importlib import import_module
from pathlib import Path

import geopandas as gpd
import pandas as pd

import core
from core.base.version import __version__
from core.cli import COMMANDS, main

DATA = Path(__file__).parent / "data"
FILES = {"areas": "areas.geojson", "curves": "curves.csv", "outcome": "outcome.csv"}
SMALL = [f"--{role}={DATA / 'small' / name}" for role, name in FILES.items()]
COUNTS = [
    *(SMALL[0], f"--outcome={DATA / 'small' / 'counts.csv'}", "--outcome-value=deaths"),
    *("--population-value=population", "--weights=queen"),
]
RUNS = {
    "compare": ["compare", *SMALL],
    "compare with every step": [
        *("compare", *SMALL, "--weights=queen", "--covariate=lat", "--bootstrap=19", "--folds=3"),
        *("--vary-weights", f"--predict={DATA / 'small' / 'curves.csv'}", "--workers=1"),
    ],
    "moran": ["moran", *SMALL, "--weights=knn:5", "--permutations=999", "--over-time"],
    "simulate": ["simulate", "--n=60", "--runs=3", "--workers=1"],
    "smooth methods": [
        *("compare", *SMALL, "--weights=queen", "--methods=FGP,RFGP", "--compare-forms"),
        *("--periods=0:0.5,0.52:1", "--period-amount=2", "--workers=1"),
    ],
    "error form": ["compare", *SMALL, "--weights=rook", "--form=error", "--methods=FPC,RFPC"],
    "durbin form": ["compare", *SMALL, "--weights=knn:6", "--form=durbin", "--methods=FPLS,FGP"],
    "counts": ["compare", *COUNTS, SMALL[1], "--form=counts", "--methods=FPC,RFGP"],
    "risk": ["risk", *COUNTS, "--covariate=lat", "--threshold=1.2"],
    "getis-ord": ["moran", *COUNTS, "--statistic=getis-ord", "--measure=rate", "--ranks"],
    "geary": ["moran", *SMALL, "--weights=queen", "--statistic=geary", "--component=2"],
    "sequential": ["moran", *SMALL, "--weights=queen", "--sequential", "--variable=peak-time"],
    "simulate counts": [
        *("simulate", "--form=counts", "--n=64", "--runs=2", "--methods=FPC", "--workers=1")
    ],
}


def printed(words):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([*words, "--json"]) == 0
    return json.loads(output.getvalue())


def saved_study(name="version-1"):
    return core.compare(core.open_study(DATA / "saved" / f"{name}.curvemap"))


def save_a_study(name):
    """One that uses what format 2 added: counts, smooth methods, periods and a risk map."""
    path = DATA / "saved" / f"{name}.curvemap"
    printed([*RUNS["counts"], "--covariate=lat", "--periods=0:0.5,0.52:1", f"--save={path}"])
    settings = core.open_study(path).changed("view.requested", ["fits", "risk"])
    settings = settings.changed("moran.statistic", "geary").changed("risk.threshold", 1.2)
    core.save_study(settings, path)


def _frames():
    areas = gpd.read_file(DATA / "small" / "areas.geojson").set_index("id")
    tables = (DATA / "small" / f"{name}.csv" for name in ("curves", "outcome", "counts"))
    return areas, *(pd.read_csv(path, dtype={"id": str}, index_col="id") for path in tables)


def _columns(frame):
    return json.loads(pd.DataFrame(frame).reset_index().to_json(double_precision=15))


def analysed():
    areas, curves, outcome, _ = _frames()
    results = core.analyse(
        areas, curves, outcome["outcome"], "queen", methods=["RFPC", "FGP"], covariate="lat"
    )
    frames = ("beta", "coefficients", "effects", "outliers")
    numbers = ("rho", "phi", "sigma", "components", "converged")
    return {
        "attributes": {name: True for name in dir(results) if not name.startswith("_")},
        "models": {
            name: {key: getattr(model, key) for key in numbers}
            | {key: _columns(getattr(model, key)) for key in frames}
            | {"periods": dict.fromkeys(model.periods.reset_index(), True)}
            for name, model in results.models.items()
        },
        "scores": _columns(results.scores),
        "areas": _columns(results.areas.drop(columns="geometry")[:5]),
        "tables": dict.fromkeys(results.tables, True),
        "figures": dict.fromkeys(results.figures, True),
    }


def mapped_risks():
    areas, _, _, counts = _frames()
    risks = core.risk_map(areas, counts["deaths"], population=counts["population"], threshold=1.2)
    return {"areas": _columns(risks.drop(columns="geometry")[:20]), "attrs": risks.attrs}


CALLS = {"analyse": analysed, "risk_map": mapped_risks}


def flags():
    """By command: each flag's default, and its choices."""
    found = {}
    for command in ("dashboard", *COMMANDS):
        parser = argparse.ArgumentParser()
        import_module(f"core.cli.{command}").add_arguments(parser)
        found[command] = {
            flag: [repr(action.default), action.required, sorted(action.choices or ())]
            for action in parser._actions
            for flag in action.option_strings
        }
    return found


def functions():
    public = {name: getattr(core, name) for name in core.__all__}
    return {
        name: list(inspect.signature(value).parameters) if inspect.isfunction(value) else []
        for name, value in public.items()
    }


def rounded(value):
    return json.loads(json.dumps(value), parse_float=lambda text: float(f"{float(text):.9g}"))


if __name__ == "__main__":
    results = {name: printed(words) for name, words in RUNS.items()}
    record = {"flags": flags(), "functions": functions(), "settings": core.Settings().model_dump()}
    results |= {name: call() for name, call in CALLS.items()}
    save_a_study(__version__)
    record["results"] = rounded({**results, "saved study": saved_study(__version__)})
    Path(sys.argv[1]).write_text(json.dumps(record, ensure_ascii=False) + "\n", "utf-8")
