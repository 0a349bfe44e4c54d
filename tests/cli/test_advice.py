"""Each question names a flag, and that flag must lead to the right values."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from core.analysis import Analysis
from core.base.cache import Cache
from core.cli import main
from tests.command_lines import settings_of
from tests.table_files import DAYS, IDS, VALUES, long, points, wide, workbook

COUNTS = np.random.default_rng(2).integers(1, 7, VALUES.shape)
ROWS = long(COUNTS)
CASES = ROWS.loc[ROWS.index.repeat(ROWS["cases"]), ["id", "date"]]
MONTHS = [f"01/0{month}/2021" for month in range(1, 7)]
PEOPLE = pd.DataFrame({"id": IDS, "population": 100_000})
OLD = [f"Q{7 * n % 15}X{n}" for n in range(14)]


def halves(table, column, first, second):
    return pd.concat(
        [table.assign(sex="F", **{column: first}), table.assign(sex="M", **{column: second})]
    )


TABLES = {
    "areas": points(),
    "twice": points(other=IDS[::-1]).rename(columns={"other": "fips"}),
    "outcome": pd.DataFrame({"id": IDS, "y": VALUES[:, 0], "z": VALUES[:, 1]}),
    "plain": wide(COUNTS),
    "two": ROWS.assign(deaths=2 * ROWS["cases"]),
    "sexes": halves(ROWS, "cases", ROWS["cases"], 0),
    "rates": halves(ROWS.drop(columns="cases"), "rate", ROWS["cases"] - 0.5, ROWS["cases"] + 0.5),
    "list": CASES.assign(sex="F"),
    "ages": CASES.assign(age=np.random.default_rng(0).integers(0, 95, len(CASES))),
    "births": CASES.assign(born="1970-05-06"),
    "homes": wide(COUNTS).rename(columns={"id": "home"}).assign(work=IDS[::-1]),
    "old": wide(COUNTS, ids=OLD),
    "lookup": pd.DataFrame({"old": OLD, "new": IDS}),
    "months": wide(COUNTS[:, :6], MONTHS),
    "serials": wide(COUNTS, range(44_221, 44_241)),
    "marks": wide(np.char.add(COUNTS.astype(str), ",000")),
    "late": ROWS.iloc[42:].pipe(lambda rest: pd.concat([ROWS.iloc[:42:14], rest])),
    "dashes": wide(np.where(np.arange(14)[:, None] > 0, COUNTS.astype(str), "-")),
    "people": PEOPLE,
    "peoples": PEOPLE.rename(columns={"population": "a"}).assign(b=range(14)),
    "by_sex": halves(PEOPLE, "population", 49_000, 51_000),
    "movers": PEOPLE.rename(columns={"id": "home"}).assign(work=IDS[::-1]),
    "monthly": long(100_000 + 7 * COUNTS[:, :6], MONTHS).rename(columns={"cases": "population"}),
    "incomes": halves(PEOPLE.drop(columns="population"), "income", VALUES[:, 2], VALUES[:, 3]),
}
RATES = "--curves plain.csv --curves-per-100k"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, frame in TABLES.items():
        frame.to_csv(f"{name}.csv", index=False)
    (tmp_path / "book.xlsx").write_bytes(workbook(A=wide(COUNTS), B=wide()))
    pairs = "".join(f"{a},{b},{n + 2}\n" for n, (a, b) in enumerate(pairwise(IDS)))
    (tmp_path / "pairs.csv").write_text(pairs)
    chain = "".join(f"{n} 1 {n % 14 + 1}\n" for n in range(1, 15))
    (tmp_path / "chain.graph").write_text(f"14\n{chain}")


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("--curves two.csv", "--curves-value cases"),
        ("--curves two.csv --curves-value deths", "--curves-value cases"),
        ("--curves book.xlsx", "--sheet A"),
        ("--curves sexes.csv", "--where sex=F"),
        ("--curves sexes.csv", "--curves-where sex=F"),
        ("--curves sexes.csv", "--sum-rows"),
        ("--curves rates.csv", "--curves-mean-rows"),
        ("--curves list.csv", "--curves-count-rows"),
        ("--curves ages.csv", "--curves-count-rows"),
        ("--curves births.csv --curves-count-rows", "--curves-time date"),
        ("--curves homes.csv", "--curves-id home"),
        ("--curves plain.csv --areas twice.csv --outcome-match code", "--curves-match code"),
        ("--curves old.csv", "--lookup lookup.csv"),
        ("--curves months.csv", "--time-format day-first"),
        ("--curves serials.csv", "--time-format spreadsheet-days"),
        ("--curves marks.csv", "--curves-decimal comma"),
        ("--curves plain.csv --encoding nonesuch", "--encoding utf-8"),
        ("--curves late.csv", "--gaps interpolate"),
        ("--curves dashes.csv", "--gaps zero"),
        ("--curves plain.csv --train 2030:2031", f"--train {DAYS[0]:%F}:{DAYS[-1]:%F}"),
        (RATES, "--population people.csv"),
        (f"{RATES} --population peoples.csv", "--population-value a"),
        (f"{RATES} --population by_sex.csv", "--population-sum-rows"),
        (f"{RATES} --population movers.csv", "--population-id home"),
        ("--curves plain.csv --population monthly.csv", "--population-time-format day-first"),
        ("--curves plain.csv --covariates incomes.csv --covariate income", "--where sex=F"),
        (
            "--curves plain.csv --covariates incomes.csv --covariate income",
            "--covariates-mean-rows",
        ),
        ("--curves plain.csv --weights pairs.csv", "--weights-values distances"),
        ("--curves plain.csv --weights chain.graph", "--weights-ids rows"),
    ],
)
def test_the_advised_flag_settles_the_question(capsys, line, answer):
    words = f"compare --areas areas.csv --outcome outcome.csv --outcome-value y {line}".split()
    assert main(words) == 2
    flag = answer.split()[0]
    assert flag in re.findall(r"--[\w-]+", capsys.readouterr().err)

    if flag in words:
        del words[words.index(flag) : words.index(flag) + 2]
    analysis = Analysis(settings_of([*words, *answer.split()]), Cache())
    assert len(analysis.weights()) == 14
    values = analysis.loaded().study.train.curves[0].values
    # The first area and the first days are the ones that some of these files lack.
    np.testing.assert_allclose(values[1:, 3:6], COUNTS[1:, 3:6])
