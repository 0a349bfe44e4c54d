import re
import shutil

import pandas as pd
import pytest

from core.cli import main
from tests.released import flags

LONG = ("compare", "moran", "risk")


def shown(capsys, *words):
    with pytest.raises(SystemExit) as end:
        main(words)
    assert end.value.code == 0
    return capsys.readouterr().out


def listed(text):
    return set(re.findall(r"(?m)^  (?:-h, )?(--[\w-]+)", text))


@pytest.mark.parametrize("command", LONG)
def test_help_has_a_dozen_flags_and_the_rest_are_under_help_all(capsys, command):
    short = shown(capsys, command, "--help")
    assert len(listed(short) - {"--help-all"}) == 12 and "--help-all" in listed(short)
    assert shown(capsys, command, "-h") == shown(capsys, command, "--hel") == short
    assert listed(shown(capsys, command, "--help-all")) >= set(flags()[command]) - {"-h"}


@pytest.mark.slow
@pytest.mark.parametrize("command", LONG)
def test_the_examples_run(capsys, monkeypatch, tmp_path, small, command):
    monkeypatch.chdir(tmp_path)
    shutil.copy(small / "areas.geojson", tmp_path)
    curves = pd.read_csv(small / "curves.csv", index_col=0, dtype=str).astype(float).abs()
    curves = curves.iloc[:, :24]
    curves.columns = pd.date_range("2021-01-01", periods=24, freq="MS").date
    curves.to_csv("cases.csv")
    curves.iloc[::-1].set_axis(curves.index).to_csv("deaths.csv")
    deaths = 5 + curves.iloc[:, 0].rank().astype(int) % 17
    pd.DataFrame({"deaths": deaths, "population": 9000, "expected": 12.5}).to_csv("counts.csv")
    examples = re.findall(r"(?m)^    curvemap (.*)", shown(capsys, command, "--help"))
    assert [main(example.split()) for example in examples] == [0, 0]


def test_a_mistake_is_not_buried_under_the_flags(capsys):
    with pytest.raises(SystemExit):
        main(["compare"])
    usage, mistake = capsys.readouterr().err.splitlines()
    assert usage == "usage: curvemap compare --areas A --curves FILE [flags]"
    assert "required: --areas, --curves" in mistake
