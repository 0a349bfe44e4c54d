import pytest

from core.base.errors import CurveMapError
from core.settings.weights import WeightsSettings
from tests.command_lines import settings_of


def weights(words):
    return settings_of(["risk", "--areas=world", "--outcome-value=y", *words.split()]).weights


@pytest.mark.parametrize(
    ("words", "choices"),
    [
        ("", {}),
        ("--weights inverse-distance:2 --cutoff 300", {"power": 2, "cutoff_km": 300}),
        ("--weights knn:5", {"kind": "knn", "neighbours": 5}),
        (
            "--weights band:80.5 --islands drop",
            {"kind": "band", "band_km": 80.5, "islands": "drop"},
        ),
        ("--weights Gaussian:50km", {"kind": "gaussian", "bandwidth_km": 50}),
        (
            "--weights rook:2 --exact-order --snap 5",
            {"kind": "rook", "order": 2, "include_lower_orders": False, "snap_metres": 5},
        ),
    ],
)
def test_weights_flags(words, choices):
    assert weights(words) == WeightsSettings(**choices)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--weights knn:0", "knn:0 cannot be used"),
        ("--weights band:far", "band:far cannot be used"),
        ("--weights band:nan", "band:nan cannot be used"),
        ("--weights bishop", "no kind of weights"),
        ("--weights absent.gal", "cannot be read"),
        ("--weights queen --cutoff 5", "--cutoff has no meaning"),
    ],
)
def test_bad_weights_flags(words, said):
    with pytest.raises(CurveMapError, match=said):
        weights(words)


def test_a_shapefile_brings_its_own_parts(tmp_path):
    for name in ("a.shp", "a.DBF", "a.prj", "a.csv", "b.dbf"):
        (tmp_path / name).touch()
    words = ["--areas", str(tmp_path / "a.shp"), "--crs", "EPSG:2154"]
    settings = settings_of(["risk", "--outcome-value=y", *words]).data.areas
    assert {file.name for file in settings.files} == {"a.shp", "a.DBF", "a.prj"}
    assert settings.crs == "EPSG:2154"
