"""Programs and saved studies made with a release keep working."""

import json
import warnings
import zipfile

import pytest

import core
from tests import released

RELEASE = json.loads((released.DATA / "release" / "0.1.0.json").read_text("utf-8"))


def assert_holds(now, before, where="result"):
    """Every key and value of the release is still there. Further keys do no harm."""
    if isinstance(before, dict):
        for key, value in before.items():
            assert key in now, f"{where} has lost {key}"
            if key == "notices":  # They are for people, so their words may change.
                assert len(now[key]) == len(value)
            else:
                assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(before, list):
        assert len(now) == len(before), where
        for number, (item, earlier) in enumerate(zip(now, before, strict=True)):
            assert_holds(item, earlier, f"{where}.{number}")
    elif isinstance(before, float):
        # RFPLS stops reweighting at 1e-5, so another processor may end a step apart.
        assert now == pytest.approx(before, rel=1e-4, abs=1e-6), where
    else:
        assert now == before, where


@pytest.mark.parametrize("run", released.RUNS)
def test_the_commands_json(run):
    assert_holds(released.printed(released.RUNS[run]), RELEASE["results"][run])


def test_a_saved_study_gives_every_number_that_it_gave():
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert_holds(released.saved_study(), RELEASE["results"]["saved study"])


def test_a_saved_study_keeps_every_setting():
    file = released.DATA / "saved" / "version-1.curvemap"
    saved = json.loads(zipfile.ZipFile(file).read("manifest.json"))["settings"]
    assert_holds(core.open_study(file).model_dump(mode="json"), saved)


def test_the_settings_and_their_defaults():
    assert_holds(core.Settings().model_dump(mode="json"), RELEASE["settings"])


def test_the_flags_with_their_defaults_and_choices():
    now = released.flags()
    for command, flags in RELEASE["flags"].items():
        for flag, (default, required, choices) in flags.items():
            assert now[command][flag][0] == default, flag
            assert now[command][flag][1] <= required, flag
            assert set(now[command][flag][2]) >= set(choices), flag


def test_the_public_names_and_their_arguments():
    now = released.functions()
    for name, arguments in RELEASE["functions"].items():
        assert now[name][: len(arguments)] == arguments
