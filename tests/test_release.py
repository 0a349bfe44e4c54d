"""Programs and saved studies made with a release keep working."""

import json
import warnings
import zipfile

import pytest

import core
from tests import released

RELEASES = {
    path.stem: json.loads(path.read_text("utf-8"))
    for path in sorted((released.DATA / "release").glob("*.json"))
}
SAVED = {"0.1.0": "version-1", "0.2.0": "0.2.0"}
each_release = pytest.mark.parametrize("version", RELEASES)


# The warning on Huber's constants now names its methods together, and the other two are new.
UNCOUNTED = ("Huber constants", "capped alike", "still alike in nearby areas", "the error form")


def counted(notices):
    return [one for one in notices if not any(words in one for words in UNCOUNTED)]


def assert_holds(now, before, where="result"):
    """Every key and value of the release is still there. Further keys do no harm."""
    if isinstance(before, dict):
        for key, value in before.items():
            assert key in now, f"{where} has lost {key}"
            # Sentences are for people, so their words may change.
            if key == "notices" and isinstance(value, list):
                assert len(counted(now[key])) == len(counted(value))
            elif key == "period_effects":
                # Corrected: 0.2.0 split a time at a period's edge between the two periods.
                assert [list(row) for row in now[key]] == [list(row) for row in value]
            elif key == "finding":
                assert type(now[key]) is type(value)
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


def assert_every_release_holds(now, name):
    records = [one["results"][name] for one in RELEASES.values() if name in one["results"]]
    assert records
    for before in records:
        assert_holds(now, before)


@pytest.mark.parametrize("run", released.RUNS)
def test_the_commands_json(run):
    assert_every_release_holds(released.printed(released.RUNS[run]), run)


@pytest.mark.parametrize("call", released.CALLS)
def test_the_results_of_the_functions_for_data_frames(call):
    assert_every_release_holds(released.CALLS[call](), call)


@each_release
def test_a_saved_study_gives_every_number_that_it_gave(version):
    with warnings.catch_warnings(action="error", category=UserWarning):
        now = released.saved_study(SAVED[version])
    assert_holds(now, RELEASES[version]["results"]["saved study"])


@each_release
def test_a_saved_study_keeps_every_setting(version):
    file = released.DATA / "saved" / f"{SAVED[version]}.curvemap"
    saved = json.loads(zipfile.ZipFile(file).read("manifest.json"))["settings"]
    assert_holds(core.open_study(file).model_dump(mode="json"), saved)


@each_release
def test_the_settings_and_their_defaults(version):
    assert_holds(core.Settings().model_dump(mode="json"), RELEASES[version]["settings"])


@each_release
def test_the_flags_with_their_defaults_and_choices(version):
    now = released.flags()
    for command, flags in RELEASES[version]["flags"].items():
        for flag, (default, required, choices) in flags.items():
            assert now[command][flag][0] == default, flag
            assert now[command][flag][1] <= required, flag
            assert set(now[command][flag][2]) >= set(choices), flag


@each_release
def test_the_public_names_and_their_arguments(version):
    now = released.functions()
    for name, arguments in RELEASES[version]["functions"].items():
        # Keywords that were taken by **keywords may since have got names of their own.
        named = [argument for argument in arguments if argument != "keywords"]
        assert now[name][: len(named)] == named
