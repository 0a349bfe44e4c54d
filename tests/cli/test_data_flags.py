import argparse

import numpy as np
import pandas as pd
import pytest

from core.base.cache import Cache
from core.cli import data_flags, main
from core.preparing.load import load_study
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
    parser = argparse.ArgumentParser()
    data_flags.add_arguments(parser)
    arguments = parser.parse_args(["--areas", "areas.csv", *line.split()])
    return load_study(data_flags.data_settings(arguments), Cache()).study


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
