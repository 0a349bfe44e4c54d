"""Made-up files whose strata, suppression or years were once misread, with their right results."""

import pandas as pd
import pytest

from tests.released import printed

pytestmark = pytest.mark.slow


@pytest.fixture
def run(shared, monkeypatch):
    def risks(folder, *replaced):
        monkeypatch.chdir(shared / "faults" / folder)
        command = (shared / "faults" / folder / "cmd.txt").read_text()
        result = printed((command.replace(*replaced) if replaced else command).split())
        return pd.DataFrame(result["areas"]), result["warnings"]

    return risks


@pytest.mark.parametrize(
    ("words", "deaths", "first_expected"),
    [
        (["overlapping-age-bands"], 4359, 175.3),
        (["coded-total-among-strata"], 4359, 175.3),
        (["unknown-age-blank-population"], 4368, 175.6),
        (["unknown-age-blank-population", "deaths.csv", "some.csv"], 4368, 175.6),
    ],
)
def test_every_death_counts_once(run, words, deaths, first_expected):
    areas, warnings = run(*words)
    assert (len(areas), areas["observed"].sum(), warnings) == (36, deaths, [])
    assert areas["expected"][0] == pytest.approx(first_expected, abs=0.05)


@pytest.mark.parametrize(
    ("folder", "deaths", "within"),
    [
        ("all-other-races-dropped", 82_457, 0.015),
        ("oldest-age-label-differs", 88_150, 0.015),
        ("population-of-other-years", 72_389, 0.005),
    ],
)
def test_one_rate_everywhere(run, folder, deaths, within):
    areas, warnings = run(folder)
    assert (areas["observed"].sum(), warnings) == (deaths, [])
    assert areas["risk"].tolist() == pytest.approx([1] * 100, abs=within)


@pytest.mark.parametrize("folder", ["suppressed-midpoint-rate", "suppressed-strata-midpoints"])
def test_suppression_leaves_a_flat_risk_flat(run, folder):
    areas, _ = run(folder)
    assert areas["risk"].tolist() == pytest.approx([1] * 100, abs=0.06)
    assert areas["risk"].mean() == pytest.approx(1, abs=0.01)
    assert ((areas["low"] < 1) & (areas["high"] > 1)).all()


@pytest.mark.parametrize(
    ("replaced", "expected"),
    [((), 13_556.83), (("expected expected", "population people"), 13_574)],
)
def test_years_across(run, replaced, expected):
    areas, warnings = run("expected-counts-by-year-across", *replaced)
    assert (len(areas), areas["observed"].sum(), warnings) == (36, 13_574, [])
    assert areas["expected"].sum() == pytest.approx(expected, abs=0.005)
