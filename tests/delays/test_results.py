"""The sentence, the command, the API, a saved study and the page."""

import json
import math
import re
import runpy

import numpy as np
import openpyxl
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import core
from benchmarks.studies import covid_settings
from core.analysis import Analysis
from core.analysis.delays import DELAYS, loaded_panel
from core.base.paths import ROOT
from core.cli import main
from core.examples import EXAMPLES, true_delays
from core.models.delays.effects import Estimation
from core.models.delays.plan import plan_delays
from core.views.delays import sentences
from core.views.maps.explored import outcome_animation
from core.weights.neighbours import build_neighbours
from pages.shell.session import Workspace
from tests.delays.files import POINTS, heat_and_deaths, settings_of
from tests.models.studies import small_settings

HEAT, DEATHS = heat_and_deaths()


def numbers(text):
    return [float(one) for one in re.findall(r"\d+(?:\.\d+)?", text)]


def percents(interval):
    return [abs(100 * math.expm1(interval[end])) for end in ("estimate", "low", "high")]


@pytest.fixture(scope="module")
def result():
    return core.delays(settings_of(HEAT, DEATHS))


def test_the_sentence_gives_the_size_the_interval_and_the_delay(result):
    total, finding = result["models"]["robust"]["total"], result["finding"]
    assert total["low"] < 0.1 < total["high"] and result["warnings"] == []
    size, low, high = percents(total)
    assert numbers(finding) == pytest.approx([1, 9, size, 95, low, high, 2], rel=0.05)
    assert "lower" not in finding and finding.endswith("largest 2 weeks later.")


def test_the_accounting_ends_with_the_events_on_the_rows_used(result):
    first_weeks = DEATHS.groupby("id").head(8)["deaths"].sum()
    accounting = result["accounting"]
    assert [step["events"] for step in accounting["steps"]] == [first_weeks]
    assert accounting["used"] == DEATHS["deaths"].sum() - first_weeks


def test_without_an_effect_it_says_what_the_data_would_allow():
    result = core.delays(settings_of(*heat_and_deaths(effect=0)))
    allowed = re.search(r"no clear change.* from (.*)% lower to (.*)% higher", result["finding"])
    expected = percents(result["models"]["robust"]["total"])[1:]
    assert list(map(float, allowed.groups())) == pytest.approx(expected, rel=0.05)


def test_a_curve_of_small_numbers_and_a_measured_outcome_keep_their_units():
    heat = HEAT.assign(heat=HEAT["heat"] / 100)
    result = core.delays(settings_of(heat, DEATHS.assign(deaths=-DEATHS["deaths"] / 8)))
    total = result["models"]["robust"]["total"]
    assert result["family"] == "normal" and result["models"]["robust"]["attributable"] is None
    size = re.search(r"is 0.01 higher .* ends up ([\d.]+) lower", result["finding"])[1]
    assert float(size) == pytest.approx(-total["estimate"] / 100, rel=0.01)


def test_the_spline_is_stated_from_the_reference_to_the_95th_percentile():
    settings = settings_of(HEAT, DEATHS, shape="spline", reference=19, max_delay=3)
    result = core.delays(settings.changed("data.curves.0.unit", "°C"))
    high, robust = HEAT["heat"].quantile(0.95), result["models"]["robust"]
    assert f"“heat” is {high:.3g} °C rather than 19 °C" in result["finding"]
    assert robust["total"]["estimate"] == pytest.approx(0.1 * (high - 19), abs=0.03)
    response = pd.DataFrame(robust["response"])
    assert len(response) == 50 and response["value"].is_monotonic_increasing
    assert list(response["estimate"]) == pytest.approx(0.1 * (response["value"] - 19), abs=0.07)


def test_sentences_undo_a_logarithm_and_use_the_users_names():
    settings = settings_of(HEAT, DEATHS, {"area_noun": "county"}, shape="spline", max_delay=3)
    settings = settings.changed("data.curves.0.unit", "°C").changed("data.curves.0.log", True)
    effects = Analysis(settings).run(DELAYS)
    high, median = HEAT["heat"].quantile([0.95, 0.5])
    assert f"“heat” is {high:.3g} °C rather than {median:.3g} °C" in sentences.finding(effects)
    assert f"“heat” not being {median:.3g} °C" in sentences.attributable_sentence(effects)
    assert f"{len(POINTS)} counties" in sentences.basis(effects)
    assert sentences.areas_sentence(effects).startswith("No difference between counties")


def test_data_frames_give_the_same_numbers(result):
    frames = core.delayed_effects(POINTS, HEAT, DEATHS, "knn:3")
    assert frames.finding == result["finding"] and frames.areas is None
    for name, model in result["models"].items():
        assert frames.total.loc[name].to_dict() == pytest.approx(model["total"])
        assert frames.delays.loc[name, 2]["low"] == pytest.approx(model["delays"][2]["low"])


@pytest.mark.slow
def test_a_saved_study_reaches_every_export(tmp_path, monkeypatch, capsys, result):
    monkeypatch.chdir(tmp_path)
    words = ["delays", "--weights=knn:3", "--json", "--save=a.curvemap"]
    for name, table in {"areas": POINTS, "curves": HEAT, "outcome": DEATHS}.items():
        table.to_csv(f"{name}.csv", index=False)
        words.append(f"--{name}={name}.csv")
    assert main(words) == 0
    assert json.loads(capsys.readouterr().out)["models"] == result["models"]
    assert main(["run", "a.curvemap", "--out=out", "--all", "--json", "--workers=1"]) == 0
    assert json.loads(capsys.readouterr().out)["delays"]["finding"] == result["finding"]
    report = (tmp_path / "out/report.html").read_text("utf-8")
    assert result["finding"] in report and "Statistics in Medicine 29(21)" in report
    rows = list(openpyxl.load_workbook("out/results.xlsx")["Effects by delay"].values)
    assert rows[-1][2:] == pytest.approx(percents(result["models"]["robust"]["total"]))
    assert (tmp_path / "out/figures/double-column/delay-response.pdf").exists()
    assert runpy.run_path("out/script/analysis.py")["delays"]["finding"] == result["finding"]


def page(settings):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.session_state["workspace"] = Workspace(settings)
    app.run().switch_page("pages/delays.py").run()
    assert not app.exception
    return app


@pytest.mark.slow
def test_the_page_answers_unasked_and_adds_its_section():
    app = page(settings_of(HEAT, DEATHS).changed("view.selected", ["A03"]))
    assert any("largest 2 weeks later" in one.proto.body for one in app.get("html"))
    assert len(app.get("plotly_chart")) == 5
    assert app.session_state["workspace"].settings.view.requested == ("delays",)


@pytest.mark.slow
def test_the_page_explains_an_outcome_with_no_series():
    app = page(small_settings())
    assert "one value for each area" in app.info[0].value
    assert "Open the simulated epidemic" in [button.label for button in app.button]


@pytest.mark.slow
def test_the_simulated_epidemic_gives_its_true_delay():
    settings = EXAMPLES["simulated"].settings()
    estimates = [one["estimate"] for one in core.delays(settings)["models"]["robust"]["delays"]]
    assert estimates == pytest.approx([*true_delays(settings), *[0] * 6], abs=0.03)
    assert true_delays(settings.changed("delays.log_rates", False)) == ()


def test_brazil_as_published(shared, capsys):
    folder = shared / "data" / "brazil-dengue"
    files = [
        f"--areas={folder / 'shape_brazil.zip'}",
        f"--curves={folder / 'dengue_brazil.csv.gz'}",
    ]
    assert (
        main(["delays", *files, "--curves-value=tmin", "--outcome-value=dengue_cases", "--json"])
        == 0
    )
    result = json.loads(capsys.readouterr().out)
    classical, robust = result["models"].values()
    by_pyfixest = [0.03289, -0.06314, 0.00170, 0.16182, 0.27414, 0.18231, 0.07319]
    assert [one["estimate"] for one in classical["delays"]] == pytest.approx(by_pyfixest, abs=6e-6)
    assert (result["n_rows"], result["control"], robust["areas"]) == (119_798, "season", None)
    assert classical["total"]["high"] == pytest.approx(0.663 + 0.966, abs=1e-3)
    assert list(robust["total"].values()) == pytest.approx([0.54, 0.02, 1.06], abs=0.01)
    steps = sum(step["events"] for step in result["accounting"]["steps"])
    assert result["accounting"]["in_file"] - steps == result["accounting"]["used"] == 12_895_293


def test_the_us_counties_in_2021(shared):
    settings = covid_settings().changed("delays", {"every": "week", "log_rates": True})
    panel = loaded_panel(Analysis(settings))
    plan = plan_delays(panel, build_neighbours(panel.areas, settings.weights).raw, settings.delays)
    estimation = Estimation(plan, robust=False)
    total = estimation.jackknife().interval(np.ones(9))
    # Ten whole refits, each without a tenth of the weeks, give ± 0.136.
    assert [total.estimate, total.high - total.estimate] == pytest.approx([0.843, 0.136], abs=2e-3)
    assert plan.suspect[plan.panel.curve_name].mean() == pytest.approx(0.003, abs=5e-4)


def test_explore_can_play_the_outcome_beside_the_curve():
    later = DEATHS[DEATHS["date"] > "2021-01-04"].iloc[1:]
    settings = settings_of(HEAT, later, {"gaps": "interpolate"})
    assert outcome_animation(Analysis(settings)) is None
    frames = outcome_animation(Analysis(settings.changed("moran.variable", "curve-value"))).values
    expected = later.pivot(index="date", columns="id", values="deaths")
    assert np.isnan(frames[0]).all()
    np.testing.assert_allclose(frames[1:], expected)
