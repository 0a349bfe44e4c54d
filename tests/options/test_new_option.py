"""A new option of the count model takes its field and its use. A copy of the source proves it."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from core.base.paths import ROOT

pytestmark = pytest.mark.slow

FIELD = '''    scale: Annotated[
        float, Flag("--scale", "R"), Control("Scale", 0.5), Only("form", "counts")
    ] = Field(1.0, ge=0.5, le=4)
    """Multiplies every expected count."""
'''
EDITS = {
    "core/settings/model.py": ("class ModelSettings(Choices):\n", lambda line: line + FIELD),
    "core/models/forms/counts.py": (
        "bounds_and_expected(data.counts)",
        lambda _: (
            "bounds_and_expected("
            "data.counts.assign(expected=data.counts.expected * data.settings.scale))"
        ),
    ),
}
TRIAL = """
import json
from streamlit.testing.v1 import AppTest
import core
from core.analysis import Analysis
from pages.shell.session import Workspace
from scripts import references
from tests.released import COUNTS, DATA, SMALL, printed

small = DATA / "small"
results = core.analyse(
    small / "areas.geojson", small / "curves.csv", small / "counts.csv", "queen", form="counts",
    methods="FPC", outcome_value="deaths", population_value="population", scale=2,
)
flags = ["compare", *COUNTS, SMALL[1], "--form=counts", "--methods=FPC", "--scale=4"]
seen = {
    "keyword": results.models["FPC"].coefficients["estimate"].iloc[0],
    "flag": printed(flags)["models"]["FPC"]["coefficients"][0]["estimate"],
    "made": {file.name: text for file, text in references.made().items()},
}
work = Workspace(results._analysis.settings, results._analysis.cache)
app = AppTest.from_file("app.py", default_timeout=120)
app.session_state["workspace"] = work
app.run().switch_page("pages/fit.py")
app.session_state["fold-instant_mix"] = True
widget = app.run().number_input(key="model.scale")
seen["widget"] = [widget.label, widget.help, widget.value, widget.min, widget.max]
widget.set_value(1).run()
assert not app.exception
seen["page"] = core.api.comparison_summary(Analysis(work.settings, work.cache))["models"]["FPC"][
    "coefficients"
][0]["estimate"]
seen["for lag"] = list(work.settings.changed("model.form", "lag").controls("model"))
print(json.dumps(seen))
"""


def test_it_has_a_flag_a_keyword_a_widget_and_rows_in_the_docs_and_refits(tmp_path):
    for name in ("core", "pages", "scripts", "assets"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("app.py", "docs/command-line.md"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    for name, (old, new) in EDITS.items():
        text = (tmp_path / name).read_text("utf-8")
        assert old in text
        (tmp_path / name).write_text(text.replace(old, new(old), 1), "utf-8")
    (tmp_path / "trial.py").write_text(TRIAL, "utf-8")
    ran = subprocess.run(
        [sys.executable, "trial.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 0, ran.stderr
    seen = json.loads(ran.stdout)

    # Twice the expected counts halve every risk, which only the intercept shows.
    halving = pytest.approx(0.693, abs=0.005)
    assert seen["page"] - seen["keyword"] == halving
    assert seen["keyword"] - seen["flag"] == halving
    assert seen["widget"] == ["Scale", "Multiplies every expected count.", 2, 0.5, 4]
    assert "model.scale" not in seen["for lag"]
    made = seen["made"]
    row = "| `--scale R` | Multiplies every expected count. From 0.5 to 4. Default: 1. |"
    assert row in made["command-line.md"]
    assert "`scale`" in made["settings.md"]
    assert "    scale: float | None\n" in made["hints.pyi"]
