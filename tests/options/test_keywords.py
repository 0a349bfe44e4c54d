"""What Python callers may give as keywords, and what they are told."""

import doctest
import re

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import core
from core.api.keywords import analysing
from core.options.commands import COMPARE
from core.settings.data import Filter, Window
from tests.models.studies import EXPECTED, SMALL

FILES = {"areas": "areas.geojson", "curves": "curves.csv", "outcome": "outcome.csv"}
FILES = {role: SMALL / name for role, name in FILES.items()}
YEAR = Window(start="2021-01-01", end="2021-12-31")
HALVES = (Window(start="0", end="0.5"), Window(start="0.6", end="1"))


def settings_of(**keywords):
    with analysing(COMPARE, {"keywords": FILES | keywords}) as (analysis, _):
        return analysis.settings


@pytest.mark.parametrize(
    ("keywords", "path", "value"),
    [
        ({"train": "2021-01-01:2021-12-31"}, "data.train", YEAR),
        ({"train": pd.to_datetime(["2021-01-01", "2021-12-31"])}, "data.train", YEAR),
        ({"train": (pd.Timestamp("2021-01-01"), None)}, "data.train", Window(start="2021-01-01")),
        ({"test": (None, 0)}, "data.test", Window(end="0")),
        ({"test": ("2021-01-01", "2021-01-02 12:00")}, "data.test.end", "2021-01-02 12:00"),
        ({"covariate": pd.Index(["lat", "lon"])}, "data.covariates.1.column", "lon"),
        ({"covariate": "a,b"}, "data.covariates.0.column", "a,b"),
        ({"trims": np.array([0, 0.2])}, "compare.trims", (0, 0.2)),
        ({"trims": "0,0.2"}, "compare.trims", (0, 0.2)),
        ({"trims": 0}, "compare.trims", (0,)),
        ({"periods": [(0, 0.5), (0.6, 1)]}, "periods.own", HALVES),
        ({"periods": ["0:0.5", "0.6:1"]}, "periods.own", HALVES),
        ({"periods": "months", "period_amount": 2}, "periods.by", "months"),
        ({"periods": "months", "period_amount": 2}, "periods.amounts", (2,)),
        ({"methods": "fpc, rfgp"}, "model.methods", ("FPC", "RFGP")),
        ({"methods": ["all"]}, "model.methods.5", "RFGP"),
        ({"components": np.int64(3)}, "model.components", 3),
        ({"seed": 4}, "bootstrap.seed", 4),
        ({"bootstrap": 19, "vary_weights": False}, "view.requested", ("fits", "bootstrap")),
        ({"outcome_id": "a+b"}, "data.outcome.id_columns", ("a", "b")),
        ({"outcome_id": ["a", "b"]}, "data.outcome.id_columns", ("a", "b")),
        ({"curves_value": ["a", 2], "curves_rolling": 7}, "data.curves.1.rolling", 7),
        ({"curves_value": ["a", 2]}, "data.curves.1.value_column", "2"),
        ({"where": {"year": [1, 2]}}, "data.where", (Filter(column="year", values=("1", "2")),)),
        ({"where": "a=b=c"}, "data.where", (Filter(column="a", values=("b=c",)),)),
        ({"strata": ["age", "sex", "age"]}, "data.strata", ("age", "sex")),
        ({"crs": 27700}, "data.areas.crs", "27700"),
    ],
)
def test_a_keyword_reaches_its_setting(keywords, path, value):
    assert settings_of(**keywords).at(path) == value


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        ({"trims": [5, 10]}, r"trims=\[5, 10\] cannot be used.* 0.5"),
        ({"components": True}, "components=True cannot be used"),
        ({"components": [1, 2]}, "Give one number"),
        ({"explained": float("nan")}, "explained=nan"),
        ({"train": 2021}, "train=2021 cannot be used. A window has two ends"),
        ({"periods": [(0, 1, 2)]}, "two ends"),
        ({"where": "sex"}, "where='sex'"),
        ({"weights": "bishop"}, "weights='bishop'"),
        ({"weights": "queen", "cutoff": 5}, "cutoff has no meaning for the weights chosen"),
        ({"curves_rolling": [1, 2]}, "curves_rolling is given 2 times"),
        ({"outcome": None}, "the keyword outcome, or the keyword outcome_value"),
        ({"covariates": FILES["outcome"]}, "the keyword covariate"),
        ({"areas": 3}, "`areas` is of the type int"),
        ({"areas": None}, "areas is required"),
        ({"curves_log": [True, False]}, "curves_log=.* Give one value"),
        ({"workers": 0}, "workers=0"),
        ({"bootstraps": 19}, "no keyword bootstraps. Did you mean bootstrap"),
        ({"json": True}, "no keyword json"),
        ({"train": (5, 6)}, "Use the keyword train"),
        ({"trims": pd.DataFrame(np.eye(50))}, r"^trims=<DataFrame> cannot"),
    ],
)
def test_an_error_names_the_keyword_and_no_flag(keywords, said):
    with pytest.raises(core.CurveMapError, match=said) as error:
        core.analyse(**FILES | keywords)
    assert not re.search(r"--\w", str(error.value))


@pytest.fixture(scope="module")
def frames():
    tables = {
        name: pd.read_csv(SMALL / f"{name}.csv", dtype={"id": str}, index_col="id")
        for name in ("curves", "outcome", "counts")
    }
    areas = gpd.read_file(FILES["areas"]).set_index("id")
    return tables | {"areas": areas, "outcome": tables["outcome"]["outcome"]}


def test_an_index_with_a_plus_in_its_name(frames):
    given = [frames[role].rename_axis("state+county") for role in FILES]
    results = core.analyse(*given, "queen", methods="FPC", components=3)
    rho = EXPECTED["weights"]["queen"]["direct"]["FPC"]["rho"]
    assert results.models["FPC"].rho == pytest.approx(rho, abs=1e-4)
    assert results.areas.index.name == "state+county"


@pytest.mark.parametrize("function", ["analyse", "risk_map"])
def test_the_example_in_the_docstring_runs(frames, function):
    examples = doctest.DocTestParser().get_examples(getattr(core, function).__doc__)
    assert examples
    exec("".join(one.source for one in examples), frames | {function: getattr(core, function)})
