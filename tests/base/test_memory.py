"""A limit on memory, and running out of it."""

import errno
import io
import json
import os
import subprocess
import sys

import pandas as pd
import pyarrow as pa
import pytest
from streamlit.testing.v1 import AppTest

from core.analysis import Analysis
from core.base.errors import CurveMapError
from core.base.memory import OutOfMemory, memory_errors_explained
from core.base.paths import ROOT
from core.cli import main
from core.reading.tables import typed_files
from core.reading.tables.table import read_table
from tests.released import SMALL
from tests.table_files import file

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")


def under_limit(gigabytes, *words):
    own = ("ARROW_", "MIMALLOC_", "MALLOC_", "OMP_")
    script = f'ulimit -v {int(gigabytes * 1024**2)} && exec "$@"'
    return subprocess.run(
        ["sh", "-c", script, "sh", sys.executable, "-m", "core", *words],
        cwd=ROOT,
        env={key: value for key, value in os.environ.items() if not key.startswith(own)},
        capture_output=True,
        text=True,
        timeout=300,
    )


@linux_only
def test_the_papers_study_runs_under_4_gb(shared):
    files = {"areas": "county_points.csv", "curves": "cases.csv.gz", "outcome": "deaths.csv.gz"}
    flags = [f"--{role}={shared / 'data' / 'us-covid' / name}" for role, name in files.items()]
    windows = ("--train=2021-01-01:2021-12-31", "--test=2022-01-01:2022-12-31")
    done = under_limit(4, "compare", *flags, *windows, "--json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["n_areas"] == 3084


@linux_only
@pytest.mark.slow
def test_a_study_past_the_limit_gets_a_message(tmp_path):
    rows = (f"a{n},{30 + n // 200 / 20},{n % 200 / 20},{n * 7 % 101}" for n in range(30_000))
    (points := tmp_path / "points.csv").write_text("id,lat,lon,y\n" + "\n".join(rows))
    done = under_limit(1.5, "moran", f"--areas={points}", "--outcome-value=y")
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "not enough memory" in done.stderr and "limited to 1.5 GB" in done.stderr


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        pa.ArrowMemoryError("malloc of size 16777216 failed"),
        OSError(errno.ENOMEM, "No room"),
        RuntimeError("can't start new thread"),
        ImportError("libarrow.so: failed to map segment from shared object"),
    ],
)
def test_each_way_of_running_out_gets_a_message(monkeypatch, capsys, error):
    monkeypatch.setattr(Analysis, "loaded", raising(error))
    assert main(["compare", *SMALL]) == 2
    assert "not enough memory" in capsys.readouterr().err


@pytest.mark.parametrize(
    "error", [ValueError("other"), CurveMapError("out of memory.csv is empty")]
)
def test_other_errors_are_left_alone(error):
    with pytest.raises(type(error)) as raised, memory_errors_explained():
        raise error
    assert raised.value is error


def test_a_sound_file_is_not_called_damaged(monkeypatch):
    stream = io.BytesIO()
    pd.DataFrame({"id": ["a"], "y": [1]}).to_parquet(stream)
    monkeypatch.setattr(typed_files, "read_parquet", raising(pa.ArrowMemoryError("failed")))
    with pytest.raises(OutOfMemory), memory_errors_explained():
        read_table(file(stream.getvalue()))


def test_a_page_says_so(monkeypatch):
    monkeypatch.setattr(Analysis, "has_study", raising(MemoryError()))
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60).run()
    assert not app.exception
    assert "not enough memory" in app.error[0].value
