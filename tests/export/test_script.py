import io
import os
import runpy
import subprocess
import sys

import pytest

from core.analysis.clusters import clusters
from core.base.files import write_file
from core.base.paths import ROOT
from core.export.script import script_files
from core.views.fits.summary import comparison_summary
from tests.comparing import about


def unpacked(contents, folder):
    for name, content in script_files(contents).items():
        write_file(folder / name, content)
    return folder / "analysis.py"


@pytest.mark.slow
def test_the_script_repeats_the_analysis(contents, tmp_path):
    names = runpy.run_path(str(unpacked(contents, tmp_path)))
    assert names["settings"].data.digest == contents.settings.data.digest
    assert names["comparison"]["models"] == about(comparison_summary(contents.analysis)["models"])
    assert names["clusters"]["global"]["I"] == about(clusters(contents.analysis).result.overall)
    assert [a["p"] for a in names["clusters"]["local"]] == about(
        list(clusters(contents.analysis).result.local_p)
    )


@pytest.mark.parametrize("package", ["", "curvemap"])
@pytest.mark.slow
def test_it_runs_from_a_checkout_and_as_installed(changed, tmp_path, package):
    contents, site = changed("new_data", {}), tmp_path / "site"
    (site / package).mkdir(parents=True)
    (site / package / "core").symlink_to(ROOT / "core")
    done = subprocess.run(
        [sys.executable, unpacked(contents, tmp_path / "script")],
        cwd=tmp_path if package else site,
        env={**os.environ, "PYTHONPATH": str(site) if package else ""},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert (
        f"RFPC: rho = {contents.analysis.fits().models['RFPC'].fit.estimate.rho:.6g}" in done.stdout
    )


def test_it_names_only_what_was_chosen_and_counts(changed):
    text = script_files(changed("model", {"components": 2}))["analysis.py"].decode()
    assert 'model={"components": 2},' in text and "The data are simulated" in text
    assert not any(word in text for word in ("huber", "palette", "selected", "simulation="))


def test_a_files_name_cannot_lead_out_of_the_folder(changed, tmp_path):
    contents = changed("data.outcome.file.name", '../../"x\n.csv')
    assert all(".." not in name.split("/") for name in script_files(contents))
    names = runpy.run_path(str(unpacked(contents, tmp_path)))
    assert names["settings"].data.digest == contents.settings.data.digest


@pytest.mark.slow
def test_it_prints_in_the_encoding_of_redirected_output_on_windows(contents, tmp_path, monkeypatch):
    script, output = unpacked(contents, tmp_path), io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", output)
    results = runpy.run_path(str(script))
    notices = {*results["comparison"]["notices"], *results["clusters"]["notices"]}
    print("ρ", flush=True)
    printed = output.buffer.getvalue()
    assert printed.count(b"Note:") == len(notices) and b"LETTER RHO" in printed
