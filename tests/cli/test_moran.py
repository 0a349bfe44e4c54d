import json

import pytest

from core.cli import main
from tests.views.maps.builders import towns


@pytest.fixture
def reference(small):
    return [
        "moran",
        "--areas",
        str(small / "areas.geojson"),
        "--outcome",
        str(small / "outcome.csv"),
    ]


@pytest.fixture
def dated(tmp_path):
    places, cases = (tmp_path / name for name in ("towns.csv", "cases.csv"))
    for table, file in zip(towns(), (places, cases), strict=True):
        table.to_csv(file)
    return ["moran", "--areas", str(places), "--outcome", str(cases), "--curves", str(cases)]


def test_json_has_the_agreed_keys_and_the_numbers_of_spdep(reference, small, capsys):
    assert main([*reference, "--weights", "queen", "--permutations", "999", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    expected = json.loads((small / "expected.json").read_text())["weights"]["queen"]["spdep"]
    assert (result["n_areas"], result["permutations"]) == (160, 999)
    assert result["global"]["I"] == pytest.approx(expected["global_moran"])
    assert result["global"]["p"] == pytest.approx(0.002)
    first = result["local"][0]
    assert {"id", "I", "p", "cluster"} <= set(first)
    assert (first["id"], first["I"]) == (
        "01001",
        pytest.approx(expected["local_moran_first_five"][0]),
    )


def test_clusters_follow_the_correction(reference, capsys):
    main([*reference, "--correction", "none", "--level", "0.1", "--json"])
    local = json.loads(capsys.readouterr().out)["local"]
    assert [a["cluster"] != "Not significant" for a in local] == [a["p"] <= 0.1 for a in local]


def test_islands_have_no_p_value(reference, capsys):
    main([*reference, "--weights", "band:50", "--json"])
    local = json.loads(capsys.readouterr().out)["local"]
    assert {area["p"] for area in local if area["cluster"] == "No neighbours"} == {None}


def test_a_rate_on_a_date_and_i_over_time(dated, capsys):
    assert main([*dated, "--at", "2021-01-05", "--measure", "rate", "--over-time", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    places, cases = towns()
    rate = 1e5 * cases.loc["000", "2021-01-05"] / places.loc["000", "population"]
    assert result["local"][0]["value"] == pytest.approx(rate)
    assert result["over_time"][4] == {
        "time": "2021-01-05",
        "I": pytest.approx(result["global"]["I"]),
    }


def test_text_says_what_the_result_means(reference, capsys):
    assert main([*reference, "--weights", "queen"]) == 0
    assert "more alike than chance would make them (Moran's I = 0.227" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--permutations", "0"], "--permutations 0 cannot be used"),
        (["--correction", "holm"], "--correction holm cannot be used"),
        (["--variable", "curve-mean"], "No curves are loaded"),
        (["--window", "test"], "no test window"),
        (["--measure", "rate"], "Rates need a population"),
        (["--over-time"], "needs curves"),
    ],
)
def test_a_choice_that_cannot_be_met_is_one_message(reference, capsys, flags, message):
    assert main([*reference, *flags]) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert printed.out == ""


@pytest.mark.parametrize("time", ["2022-01-01", "soon"])
def test_a_time_outside_the_window_is_refused(dated, capsys, time):
    assert main([*dated, "--at", time]) == 2
    assert "runs from 2021-01-01 to 2021-01-20" in capsys.readouterr().err


def test_the_us_covid_counties_match_the_reference(shared, capsys):
    folder = shared / "data" / "us-covid"
    files = [
        "--areas",
        str(folder / "county_points.csv"),
        "--outcome",
        str(folder / "deaths.csv.gz"),
    ]
    main(["moran", *files, "--train", "2021-01-01:2021-12-31", "--permutations", "99", "--json"])
    result = json.loads(capsys.readouterr().out)
    expected = json.loads((shared / "reference" / "us-covid.json").read_text())
    assert result["n_areas"] == 3084
    assert result["global"]["I"] == pytest.approx(expected["global_moran"], abs=1e-7)


@pytest.mark.parametrize(
    ("name", "local", "overall"), [("getis-ord", "G", "I"), ("geary", "C", "C")]
)
def test_the_other_statistics_and_switches(reference, capsys, name, local, overall):
    words = [*reference, "--statistic", name, "--ranks", "--sequential"]
    assert main([*words, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["statistic"], result["ranks"], result["sequential"]) == (name, True, True)
    assert local in result["local"][0] and overall in result["global"]
    assert main(words) == 0
    assert "on ranks" in capsys.readouterr().out


def test_a_component_implies_its_score(dated, capsys):
    assert main([*dated, "--component", "2", "--permutations", "99", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["variable"].startswith("Component 2 of")
    assert main([*dated, "--component", "2", "--variable", "peak-time"]) != 0
    assert "--component goes with" in capsys.readouterr().err
