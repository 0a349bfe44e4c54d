import numpy as np
import pandas as pd
import pytest

from core.base.cache import Cache
from core.cli import main
from core.preparing.load import load_study
from tests.command_lines import settings_of
from tests.table_files import IDS, VALUES, long, points, wide, workbook


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    both = long().assign(deaths=lambda frame: 2 * frame["cases"])
    tables = {
        "areas": points(rate=VALUES[:, 0], zone=[1, 2] * 7),
        "wide": wide(),
        "both": both,
        "sexes": pd.concat([both.assign(sex="F"), both.assign(sex="M")]),
        "late": long().iloc[14 * 3 :].pipe(lambda rest: pd.concat([long().iloc[:42:14], rest])),
        "months": wide(VALUES[:, :6], [f"01/0{month}/2021" for month in range(1, 7)]),
        "people": pd.DataFrame({"id": IDS, "n": 200_000, "income": VALUES[:, 1]}),
    }
    for name, frame in tables.items():
        frame.to_csv(f"{name}.csv", index=False)
    (tmp_path / "book.xlsx").write_bytes(workbook(A=wide(), B=wide(2 * VALUES)))


def study(line):
    data = settings_of(["compare", "--areas", "areas.csv", *line.split()]).data
    return load_study(data, Cache()).study


@pytest.mark.parametrize(
    ("line", "curves", "outcome"),
    [
        ("--curves both.csv --curves-value cases --outcome-value deaths", 1, 2),
        ("--curves sexes.csv --curves-value cases --outcome wide.csv --where sex=F", 1, 1),
        ("--curves sexes.csv --curves-value cases --outcome-value deaths --sum-rows", 2, 4),
        ("--curves wide.csv --outcome sexes.csv --outcome-value cases --outcome-where sex=M", 1, 1),
        ("--curves book.xlsx --outcome wide.csv --sheet B", 2, 1),
        ("--curves book.xlsx --outcome book.xlsx --sheet A --outcome-sheet B", 1, 2),
        (
            "--curves wide.csv --outcome wide.csv --outcome-per-100k --population people.csv "
            "--population-value n",
            1,
            0.5,
        ),
    ],
)
def test_flags_reach_the_study(line, curves, outcome):
    train = study(line).train
    np.testing.assert_allclose(train.curves[0].values, curves * VALUES)
    np.testing.assert_allclose(train.outcome, outcome * VALUES.mean(axis=1))


def test_several_curves_and_covariates():
    found = study(
        "--curves both.csv --curves-value cases --curves-value deaths --curves-log "
        "--outcome areas.csv --outcome-value rate "
        "--covariates people.csv --covariate income --category zone"
    )
    assert [curves.name for curves in found.train.curves] == ["cases (log)", "deaths (log)"]
    np.testing.assert_array_equal(found.train.outcome, VALUES[:, 0])
    np.testing.assert_array_equal(found.covariates["income"], VALUES[:, 1])
    assert list(found.covariates["zone"].cat.categories) == ["1", "2"]


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("--curves both.csv", "--curves-value COLUMN"),
        ("--curves wide.csv --outcome both.csv", "--outcome-value COLUMN"),
        ("--curves sexes.csv --curves-value cases", "--where COLUMN=VALUE or --sum-rows"),
        ("--curves wide.csv --where age=1", "--where COLUMN=VALUE"),
        ("--curves book.xlsx", "--sheet NAME"),
        ("--curves book.xlsx --sheet C", "A and B"),
        ("--curves late.csv", "--gaps interpolate|zero|drop"),
        ("--curves months.csv", "--time-format day-first|month-first"),
        ("--curves wide.csv --per-100k", "--population FILE"),
        ("--curves wide.csv --covariate height", "--covariate COLUMN"),
        ("--curves wide.csv --train 2030:2031", "--train FROM:TO"),
        ("--curves wide.csv --train 2021", "FROM:TO"),
        ("--curves absent.csv", "Check the name"),
    ],
)
def test_a_question_names_its_flag(capsys, line, remedy):
    assert main(["compare", "--areas", "areas.csv", "--outcome", "wide.csv", *line.split()]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert remedy in printed.err


def test_the_flags_for_counts():
    rows = pd.DataFrame({"id": IDS, "n": ["Suppressed", *range(1, 14)], "E": 3.5})
    pd.concat([rows.assign(age="young"), rows.assign(age="old")]).to_csv("ages.csv", index=False)
    line = (
        "--areas areas.csv --curves wide.csv --outcome ages.csv --outcome-value n "
        "--strata age --expected-value E --suppressed-below 5"
    )
    data = settings_of(["compare", *line.split()]).data.changed("counts", True)
    counts = load_study(data, Cache()).study.train.counts
    np.testing.assert_allclose(counts.iloc[:2, :3], [[0, 8, 7], [2, 2, 7]])


def test_curves_every_week():
    days = pd.date_range("2021-01-04", periods=40).astype(str)
    wide(np.ones((14, 40)), days).to_csv("days.csv", index=False)
    (curves,) = study("--curves days.csv --outcome wide.csv --curves-every week").train.curves
    np.testing.assert_allclose(curves.values, np.full((14, 5), 7))
