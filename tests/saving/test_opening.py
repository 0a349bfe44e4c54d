import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

import core
from core import CurveMapError, Source
from core.analysis import Analysis
from core.base.files import zipped
from core.reading import limits
from core.saving import manifest as format_
from core.saving.opening import read_study
from core.saving.writing import study_bytes
from tests.awkward_study import quick_settings

SAVED = Path(__file__).parents[1] / "data" / "saved"


@pytest.fixture(scope="module")
def content():
    return study_bytes(Analysis(quick_settings()))


def members_of(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def edited(content, edit):
    members = members_of(content)
    manifest = json.loads(members["manifest.json"])
    edit(manifest)
    return zipped({**members, "manifest.json": json.dumps(manifest).encode()})


def opened(content):
    return read_study(Source(name="talk.curvemap", content=content))


@pytest.mark.parametrize("version", range(1, format_.current_version() + 1))
def test_a_file_of_every_version_still_gives_its_numbers(version):
    saved = read_study(Source.from_path(SAVED / f"version-{version}.curvemap"))
    assert list(saved.results) == ["data", "weights", "fits"]
    assert saved.check(Analysis(saved.settings)) is None
    settings = saved.settings
    assert (settings.weights.neighbours, settings.model.huber) == (5, (1.5, 2.5, 1.7))
    assert (settings.moran.seed, settings.maps.palette) == (7, "red")
    assert settings.view.selected == ("00001", "00002")
    assert {"bootstrap", "sensitivity", "monte_carlo"} < set(settings.view.requested)
    assert len(Analysis(settings).forecast().predictions) == 49


@pytest.mark.parametrize(
    "other",
    [
        b"",
        b"id,y\n1,2\n",
        b"\x80\x04K\x01.",
        zipped({"areas.shp": b"x"}),
        zipped({"manifest.json": b'{"name": "an extension"}'}),
        zipped({"manifest.json": b"[]"}),
    ],
)
def test_a_foreign_file(other):
    with pytest.raises(CurveMapError, match=r"talk\.curvemap is not a study saved by CurveMap"):
        opened(other)


def test_the_download_of_everything_says_where_the_study_is(content):
    with pytest.raises(CurveMapError, match=r"Unzip it, and open study\.curvemap"):
        opened(zipped({"report.html": b"", "study.curvemap": content}))


def test_a_newer_format(content):
    newer = edited(content, lambda m: m.update(version=99, saved_by="9.0", settings="other"))
    with pytest.raises(CurveMapError, match=r"newer CurveMap \(9\.0\).*Update CurveMap"):
        opened(newer)


def test_a_newer_setting_is_never_ignored(content):
    def add(manifest):
        manifest["saved_by"] = "9.0"
        manifest["settings"]["model"]["lags"] = 2

    with pytest.raises(CurveMapError, match="newer CurveMap"):
        opened(edited(content, add))


@pytest.mark.parametrize(
    "edit",
    [
        lambda m: m.pop("settings"),
        lambda m: m.pop("version"),
        lambda m: m.update(version="1"),
        lambda m: m.update(version=0),
        lambda m: m.update(files={}),
        lambda m: m.update(files={"a": "../../elsewhere"}),
        lambda m: m.update(results={"fits": 3}),
        lambda m: m["settings"]["weights"].update(neighbours=-1),
        lambda m: m["settings"]["data"]["outcome"]["file"].update(sha256=[]),
        lambda m: m["settings"]["data"]["areas"].update(built_in="us-counties"),
    ],
)
def test_a_damaged_manifest(content, edit):
    with pytest.raises(CurveMapError, match="is damaged"):
        opened(edited(content, edit))


def test_an_altered_data_file(content):
    members = members_of(content)
    name = next(name for name in members if name.endswith("weekly.csv"))
    with pytest.raises(CurveMapError, match="is damaged"):
        opened(zipped({**members, name: members[name].replace(b"1", b"2")}))


@pytest.mark.parametrize("text", [b"{", b"[" * 100_000, b"\xff\xfe\x00"], ids=len)
def test_a_manifest_that_is_no_json(text):
    with pytest.raises(CurveMapError, match="is damaged"):
        opened(zipped({"manifest.json": text}))


def test_a_file_cut_short(content):
    for length in np.linspace(4, len(content) - 1, 30, dtype=int):
        with pytest.raises(CurveMapError, match="cut short"):
            opened(content[:length])


def test_no_changed_byte_gives_another_study(content):
    original, refused = opened(content), 0
    for place in [*range(0, len(content) - 1200, 211), *range(len(content) - 1200, len(content))]:
        try:
            flipped = bytes([content[place] ^ 0x55])
            assert opened(content[:place] + flipped + content[place + 1 :]) == original
        except CurveMapError:
            refused += 1
    assert refused > 500


def test_an_oversized_file(content, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    with pytest.raises(CurveMapError, match="unpacks to more than the limit"):
        opened(zipped({**members_of(content), "zeros": bytes(2 * limits.MEGABYTE)}))


def test_migrations_run_in_order_from_the_files_version(content, monkeypatch):
    def to_neighbours(change):
        def migrate(manifest):
            weights = manifest["settings"]["weights"]
            weights["neighbours"] = change(weights["neighbours"])
            return manifest

        return migrate

    own = list(format_.MIGRATIONS)
    added = [to_neighbours(lambda k: k + 1), to_neighbours(lambda k: 2 * k)]
    monkeypatch.setattr(format_, "MIGRATIONS", own + added)
    assert opened(content).settings.weights.neighbours == 12
    next_version = edited(content, lambda m: m.update(version=m["version"] + 1))
    assert opened(next_version).settings.weights.neighbours == 10


def test_changed_numbers_are_reported(content, tmp_path):
    def as_if_older(manifest):
        manifest["saved_by"] = "0.0.1"
        manifest["results"]["fits"]["RFPC's ρ"] = 0.987654

    (tmp_path / "old.curvemap").write_bytes(edited(content, as_if_older))
    with pytest.warns(UserWarning, match=r"CurveMap 0\.0\.1: RFPC's ρ was 0\.987654 and is now"):
        core.open_study(tmp_path / "old.curvemap")


def test_a_study_that_no_longer_fits_says_so(content):
    saved = opened(edited(content, lambda m: m["settings"]["model"].update(components=40)))
    assert "is now not available" in saved.check(Analysis(saved.settings))


def test_a_misspelt_step_in_version_1_is_dropped():
    content = (SAVED / "version-1.curvemap").read_bytes()
    misspelt = edited(content, lambda m: m["settings"]["view"].update(requested=["fits", "boot"]))
    assert opened(misspelt).settings.view.requested == ("fits",)
