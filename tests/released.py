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

import core
from core.cli import COMMANDS, main

DATA = Path(__file__).parent / "data"
FILES = {"areas": "areas.geojson", "curves": "curves.csv", "outcome": "outcome.csv"}
SMALL = [f"--{role}={DATA / 'small' / name}" for role, name in FILES.items()]
RUNS = {
    "compare": ["compare", *SMALL],
    "compare with every step": [
        *("compare", *SMALL, "--weights=queen", "--covariate=lat", "--bootstrap=19", "--folds=3"),
        *("--vary-weights", f"--predict={DATA / 'small' / 'curves.csv'}", "--workers=1"),
    ],
    "moran": ["moran", *SMALL, "--weights=knn:5", "--permutations=999", "--over-time"],
    "simulate": ["simulate", "--n=60", "--runs=3", "--workers=1"],
}


def printed(words):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([*words, "--json"]) == 0
    return json.loads(output.getvalue())


def saved_study(version=1):
    return core.compare(core.open_study(DATA / "saved" / f"version-{version}.curvemap"))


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
    record["results"] = rounded({**results, "saved study": saved_study()})
    Path(sys.argv[1]).write_text(json.dumps(record, ensure_ascii=False) + "\n", "utf-8")
