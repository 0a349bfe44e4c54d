import json

import pytest

from core.cli import main
from tests.comparing import about
from tests.models.studies import EXPECTED, SMALL

FILES = {"areas": "areas.geojson", "curves": "curves.csv", "outcome": "outcome.csv"}
SMALL_FLAGS = [f"--{role}={SMALL / name}" for role, name in FILES.items()]


def printed_json(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def covid_flags(shared):
    folder = shared / "data" / "us-covid"
    return [
        f"--areas={folder / 'county_points.csv'}",
        f"--curves={folder / 'cases.csv.gz'}",
        f"--outcome={folder / 'deaths.csv.gz'}",
        "--train=2021-01-01:2021-12-31",
        "--test=2022-01-01:2022-12-31",
    ]


def test_the_papers_study(shared, capsys):
    expected = json.loads((shared / "reference" / "us-covid.json").read_text())
    found = printed_json(capsys, "compare", *covid_flags(shared), "--vary-weights")
    assert found["n_areas"] == expected["n_areas"]
    assert any("FPC and FPLS: ρ = 0.992 is near its upper bound" in n for n in found["notices"])
    assert any("errors of FPC and FPLS are far from normal" in n for n in found["notices"])
    assert any(n.startswith("With K = 1") for n in found["notices"])
    for name, wanted in expected["models"].items():
        rho, sigma, scores = (0.01, 0.02, 0.05) if name.startswith("R") else (1e-4, 1e-4, 0.03)
        model = found["models"][name]
        assert (model["components"], model["converged"]) == (1, True)
        assert model["t"] == list(range(1, 366))
        assert model["rho"] == pytest.approx(wanted["rho"], abs=rho)
        assert model["sigma"] == pytest.approx(wanted["sigma"], rel=sigma)
        for window in ("train", "test"):
            assert model[window] == [pytest.approx(row, rel=scores) for row in wanted[window]]
    nearest = {row["weights"]: row for row in found["models"]["RFPC"]["by_weights"]}[
        "8 nearest neighbours"
    ]
    assert nearest["rho"] == pytest.approx(0.031, abs=0.01)
    assert nearest["test"][2]["mse"] == pytest.approx(4000, rel=0.05)


def test_the_json_keys(capsys):
    models = printed_json(capsys, "compare", *SMALL_FLAGS, "--weights=queen")["models"]
    assert list(models) == ["FPC", "FPLS", "RFPC", "RFPLS"]
    for name, model in models.items():
        assert model["test"] is None
        assert [row["trim"] for row in model["train"]] == [0, 0.05, 0.1]
        triples = zip(model["beta_low"], model["beta"], model["beta_high"], model["t"], strict=True)
        assert all(low < beta < high for low, beta, high, _ in triples)
        assert model["rho_low"] == pytest.approx(model["rho"] - 1.96 * model["rho_se"], abs=1e-4)
        assert ("outliers" in model) == name.startswith("R")
    assert models["RFPC"]["outliers"] == EXPECTED["true"]["planted_outliers"]


@pytest.mark.slow
def test_every_model_flag_takes_effect(capsys):
    flags = [
        *("--components=2", "--basis-size=12", "--smoothing=0.1", "--huber=2,2,2", "--trims=0.2"),
        *("--bootstrap=19", "--folds=3", "--seed=7", "--search-components", "--workers=1"),
        f"--predict={SMALL / 'curves.csv'}",
    ]
    model = printed_json(capsys, "compare", *SMALL_FLAGS, *flags)["models"]["RFPLS"]
    assert (model["components"], model["intervals"]) == (2, "bootstrap")
    assert [row["trim"] for row in model["train"] + model["held_out_rho_zero"]] == [0.2, 0.2]
    assert model["held_out_by_components"][1]["mse"] == about(model["held_out"][0]["mse"])
    assert len(model["predictions"]) == 160


def test_the_text_has_the_table_and_its_reading(capsys):
    assert main(["compare", *SMALL_FLAGS, "--weights=queen", "--folds=3", "--vary-weights"]) == 0
    text = capsys.readouterr().out
    for part in (
        "160 areas",
        "5.898",
        "too close to call",
        "MSPE with ρ = 0",
        "Methods by weights",
    ):
        assert part in text


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--components=99", "K = 99 is too large"),
        ("--components=two", "--components two cannot be used"),
        ("--huber=1,2", "--huber 1,2 cannot be used"),
        ("--trims=5,10", "--trims 5,10 cannot be used"),
        ("--train=5:6", "window"),
        ("--outcome=absent.csv", "absent.csv cannot be read"),
    ],
)
def test_bad_input_exits_2_with_one_message(capsys, flag, message):
    assert main(["compare", *SMALL_FLAGS, flag, "--json"]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert message in printed.err
    assert printed.err.count("\n") == 1


def test_simulate(capsys):
    found = printed_json(capsys, "simulate", "--n=80", "--rho=0.2", "--outliers=0", "--runs=3")
    assert found["design"]["areas"] == 80
    assert found["models"]["FPC"]["outliers_found"] is None
    assert found["models"]["RFPC"]["sigma"] == pytest.approx(1, abs=0.2)
