"""Real files through the command line, unedited. Expected values are read off the files."""

import json

import pandas as pd
import pytest

from core.base.cache import Cache
from core.cli import main
from core.preparing.load import load_study
from tests.command_lines import settings_of


@pytest.fixture
def run(shared, monkeypatch, capsys):
    """Runs `moran` or `compare`, and gives the study that its data flags describe."""
    monkeypatch.chdir(shared / "data" / "as-published")

    def running(line, *more):
        words = [*line.split(), *more]
        has_curves = "--curves" in words
        command = (
            ["compare", "--components", "1"] if has_curves else ["moran", "--permutations", "99"]
        )
        assert main([*command, *words, "--weights", "knn:5", "--json"]) == 0
        printed = json.loads(capsys.readouterr().out)
        loaded = load_study(settings_of([command[0], *words]).data, Cache())
        assert printed["n_areas"] == len(loaded.study.ids)
        assert set(loaded.study.notices) <= set(printed["notices"])
        return loaded

    return running


def curve(loaded, area):
    curves = loaded.study.train.curves[0]
    return pd.Series(curves.values[curves.ids.get_loc(area)], curves.times)


def test_us_covid(run):
    loaded = run(
        "--areas ../us-covid/county_points.csv --curves ../us-covid/cases.csv.gz --outcome "
        "../us-covid/deaths.csv.gz --train 2021-01-01:2021-12-31 --test 2022-01-01:2022-12-31"
    )
    report = loaded.report
    assert len(loaded.study.ids) == 3084
    assert (report.status == "No data in cases.csv.gz").sum() == 24
    assert curve(loaded, "01001")["2021-01-01"] == 4239
    frozen_states = report.flagged("frozen").str[:2].value_counts()
    assert set(frozen_states.index[:2]) == {"12", "31"}  # Florida and Nebraska
    assert "06003" in report.flagged("all-zero")
    assert "12099" in report.flagged("falling")


def test_jhu(run):
    loaded = run(
        "--areas us-contiguous --curves jhu_wide/2020-07-16_time_series_covid19_confirmed_US.csv "
        "--outcome jhu_wide/2021-01-13_time_series_covid19_deaths_US.csv "
        "--train 2020-04-01:2020-07-15 --summary last"
    )
    assert len(loaded.study.ids) == 3108
    assert curve(loaded, "01001")["2020-07-15"] == 743
    assert loaded.study.train.outcome["06037"] == 3943
    assert loaded.study.population["01001"] == 55_869
    assert (loaded.report.unmatched["reason"] == "No id").sum() == 20


def test_usafacts_per_100k(run):
    loaded = run(
        "--areas us-counties --outcome usafacts/covid_deaths_usafacts.csv --summary last "
        "--population usafacts/covid_county_population_usafacts.csv --per-100k"
    )
    outcome = loaded.study.train.outcome
    assert len(outcome) == 3142
    assert outcome["01001"] == pytest.approx(7 / 55_869 * 1e5)
    assert outcome["01003"] == pytest.approx(9 / 223_234 * 1e5)
    assert "Statewide Unallocated" in set(loaded.report.unmatched["name"])


def test_wonder_as_an_outcome(run):
    study = run(
        "--areas us-counties --outcome cdc_wonder/2006-2012.txt --outcome-value Deaths"
    ).study
    assert len(study.ids) == 1557
    assert study.train.outcome["01003"] == 80
    assert "01001" not in study.ids
    assert any("Suppressed (1,578)" in notice for notice in study.notices)


def test_wonder_by_cause_and_year(run):
    loaded = run(
        "--areas us-counties --curves-value Deaths --outcome-value Deaths --gaps drop",
        *("--curves", "cdc_wonder/Underlying Cause of Death, 1999-2020.txt"),
        *("--where", "ICD-10 113 Cause List Code=GR113-082"),
    )
    assert len(loaded.study.ids) == 18
    assert curve(loaded, "08001")[1999.0] == 158


def test_german_districts(run):
    book = "germany_rki_xlsx/Fallzahlen_Kum_Tab.xlsx"
    loaded = run(
        f"--areas germany_rki_xlsx/landkreise_simplify200.geojson --curves {book} "
        f"--outcome {book} --sheet LK_7-Tage-Fallzahlen"
    )
    assert len(loaded.study.ids) == 398
    assert list(curve(loaded, "05334")[["2020-11-18", "2021-04-28"]]) == [1180, 799]
    assert loaded.report.unmatched["name"].str.contains("Berlin").sum() == 12
    assert loaded.report.status["11000"].startswith("No data")


def test_french_departements(run):
    table = "france_departements/donnees-hospitalieres-covid19-2020-04-23-19h00.csv"
    loaded = run(
        "--areas france_departements/departements-version-simplifiee.geojson "
        f"--curves {table} --curves-value hosp --outcome {table} --outcome-value dc --where sexe=0"
    )
    assert len(loaded.study.ids) == 96
    assert curve(loaded, "01")["2020-03-18"] == 2
    assert curve(loaded, "2A")["2020-04-23"] == 55
    assert {"971", "976"} <= set(loaded.report.unmatched["id"])
