import argparse

import pytest

from core.base.errors import CurveMapError
from core.cli import area_flags, weights_flags
from core.settings.weights import WeightsSettings


def parsed(flags, words):
    parser = argparse.ArgumentParser()
    flags.add_arguments(parser)
    return parser.parse_args(words)


def weights(words):
    return weights_flags.weights_settings(parsed(weights_flags, words.split()))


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
    settings = area_flags.area_settings(parsed(area_flags, words))
    assert {file.name for file in settings.files} == {"a.shp", "a.DBF", "a.prj"}
    assert settings.crs == "EPSG:2154"


def test_choices_have_flags():
    assert area_flags.flag_for("data.areas.crs") == "--crs"
    assert weights_flags.flag_for("weights.file_values") == "--weights-values"
    assert area_flags.flag_for("data.gaps") is weights_flags.flag_for("data.gaps") is None
