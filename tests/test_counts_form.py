"""The risk map and the counts form, from files and frames to every export."""

import io
import json
import re
from dataclasses import replace
from functools import cache

import geopandas as gpd
import libpysal
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.stats import poisson
from streamlit.testing.v1 import AppTest

import core
from benchmarks.studies import count_settings
from core.analysis import Analysis
from core.analysis.steps import RISK, VALIDATION
from core.base.cache import Cache
from core.base.notices import warnings_among
from core.base.paths import ROOT
from core.cli import main
from core.export import downloads
from core.models.evaluation.outliers import outlying_ids
from core.models.evaluation.scores import BASELINE
from core.models.evaluation.validation import AS_FITTED
from core.saving.opening import read_study
from core.sections.contents import gather
from core.settings import Settings, Source
from core.views.comparison.verdict import verdict
from core.views.fits.advice import fit_notices
from core.views.fits.finding import finding, named_stretches
from core.views.fits.periods import stretch_text
from core.views.fits.summary import comparison_summary
from core.views.risk.risks import ratio_scale
from pages.shell.session import Workspace

pytestmark = pytest.mark.slow

SIDS = json.loads((ROOT / "tests" / "data" / "sids-risk.json").read_text())
SIDS_FILE = libpysal.examples.get_path("sids2.shp")
SIDE, WEEKS = 12, pd.date_range("2021-01-02", periods=104, freq="7D").strftime("%Y-%m-%d")
IDS = [f"A{number:03d}" for number in range(SIDE**2)]
# Per case and week. It peaks in mid-August.
BETA = 0.002 * np.exp(-(((np.arange(52) - 32) / 7) ** 2) / 2)
FAULTY, SUPPRESSED, NEGATIVE = IDS[20], IDS[40], IDS[60]


def assert_sids(table, coefficients, expected):
    table = table.loc[SIDS["id"]]
    assert table["risk"].tolist() == pytest.approx(expected["risk"], rel=0.05)
    for limit in ("low", "high"):
        assert table[limit].tolist() == pytest.approx(expected[limit], rel=0.15)
    assert table["exceeds"].tolist() == pytest.approx(expected["exceeds"], abs=0.05)
    for found, mean, sd in zip(coefficients, expected["coefficients"], expected["sd"], strict=True):
        assert found["estimate"] == pytest.approx(mean, abs=0.15 * sd)
        assert found["se"] == pytest.approx(sd, rel=0.1)


def test_the_risk_command_agrees_with_mcmc(capsys):
    words = [
        "risk",
        f"--areas={SIDS_FILE}",
        "--areas-id=FIPS",
        "--outcome-value=SID74",
        "--population-value=BIR74",
    ]
    assert main([*words, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert_sids(
        pd.DataFrame(found["areas"]).set_index("id"), found["coefficients"], SIDS["no covariate"]
    )
    assert any("in their place: Queen" in notice for notice in found["notices"])
    assert main([*words, "--threshold=1.5"]) == 0
    assert re.match(
        r"In \d of 100 areas, .* above 1.5 .* highest is in Anson", capsys.readouterr().out
    )


def test_the_risk_map_of_data_frames_with_a_covariate():
    areas = (
        gpd.read_file(SIDS_FILE)
        .set_crs(4267, allow_override=True)
        .set_index("FIPS")
        .sample(frac=1, random_state=0)
    )
    share = (areas["NWBIR74"] / areas["BIR74"]).rename("share")
    found = core.risk_map(
        areas[["geometry"]], areas["SID74"][::-1], population=areas["BIR74"], covariates=share
    )
    assert_sids(found, found.attrs["coefficients"], SIDS["with covariate"])
    assert found["observed"].to_dict() == areas["SID74"].to_dict()


def test_the_scale_of_risks_is_even_about_1():
    breaks = ratio_scale(pd.Series([0.6, 1, 1.7])).breaks
    assert breaks * breaks[::-1] == pytest.approx(np.ones(6))
    assert breaks[-1] == pytest.approx(2)


@cache
def settings():
    """Cases in summer raise the risk. Three counts are spoiled."""
    random, size = np.random.default_rng(3), len(IDS)
    people = np.rint(10 ** random.uniform(3.5, 6, size))
    people[[20, 40]] = 5e5, 300
    weeks = np.arange(104)
    cases = (
        50
        + 10
        * random.normal(size=(size, 104))
        @ np.linalg.cholesky(np.exp(-abs(weeks[:, None] - weeks) / 4)).T
    )
    own = 0.1 * random.normal(size=size)
    risks = [np.exp((year - 50) @ BETA + own) for year in np.hsplit(cases, 2)]
    deaths = np.hstack(
        [random.poisson(np.outer(people * risk, np.full(52, 1e-4))) for risk in risks]
    )
    deaths[20, :52] *= 6
    deaths = pd.DataFrame(deaths, IDS, WEEKS).astype(object)
    deaths.loc[SUPPRESSED, WEEKS[:52]] = ["<5", *[0] * 51]
    deaths.loc[NEGATIVE, WEEKS[3]] = -99_000
    places = pd.DataFrame(
        {
            "lon": np.arange(size) % SIDE / 5,
            "lat": np.arange(size) // SIDE / 5,
            "population": people,
        },
        IDS,
    )

    def file(name, frame):
        return Source(name=name, content=frame.rename_axis("id").to_csv().encode())

    cases = pd.DataFrame(cases.round(2), IDS, WEEKS)
    data = {
        "areas": {"files": [file("places.csv", places)]},
        "curves": [{"file": file("cases.csv", cases), "name": "cases"}],
        "outcome": {"file": file("deaths.csv", deaths), "name": "deaths"},
        "train": {"start": WEEKS[0], "end": WEEKS[51]},
        "test": {"start": WEEKS[52], "end": WEEKS[103]},
    }
    return Settings(
        data=data,
        model={"form": "counts", "methods": ["FPC", "RFPLS", "RFGP"], "components": 6},
        moran={"permutations": 99},
        periods={"amounts": [10]},
        compare={"folds": 2},
        new_data={"curves": [{"file": file("later.csv", cases.iloc[:, 52:])}]},
        view={"requested": ["fits", "risk", "validation"], "model": "RFGP"},
    )


@pytest.fixture(scope="module")
def contents():
    return gather(Analysis(settings(), workers=1))


@pytest.fixture(scope="module")
def summary(contents):
    return json.loads(
        json.dumps(comparison_summary(contents.analysis)), parse_constant=lambda _: None
    )


def test_the_json(summary):
    assert list(summary["models"]) == ["FPC", "RFPLS", "RFGP"] and "ρ" not in json.dumps(
        summary, ensure_ascii=False
    )
    model = summary["models"]["RFGP"]
    assert (model["rho"], model["components"], model["converged"]) == (None, None, True)
    assert 0 < model["phi_low"] < model["phi"] < model["phi_high"] < 1
    summer = model["period_effects"][2]
    truth = 10 * np.interp(np.arange(180.5, 272) / 7, np.arange(52), BETA).sum() / 7
    assert summer["low"] < truth < summer["high"] < summer["low"] + 0.12
    assert model["sigma"] == pytest.approx(0.1, rel=0.25)
    assert 0.6 < model["explained_share"] < 0.9
    areas = {row["id"]: row for row in model["areas"]}
    assert [areas[SUPPRESSED][key] for key in ("observed", "observed_low", "observed_high")] == [
        None,
        1,  # The file shows its zeros, so <5 is not one.
        4,
    ]
    assert areas[NEGATIVE]["observed"] is None and areas[NEGATIVE]["low"] < areas[NEGATIVE]["high"]


def test_a_faulty_count_is_listed_and_moves_only_the_classical_fits(contents):
    models = contents.analysis.fits().models
    listed = outlying_ids(models["RFGP"].fit)
    assert FAULTY in listed and len(listed) - 1 < 0.01 * len(IDS)
    assert models["FPC"].fit.values[1] > 1.5 * models["RFGP"].fit.values[1]


def test_the_sentences_rate_ratio_is_for_the_stated_rise_and_times(contents):
    analysis = contents.analysis
    sentence, curves = finding(analysis), analysis.study().train.curves[0]
    when, rise, *numbers = re.fullmatch(
        r"Areas with higher “cases” (.*) tend to have higher rates of “deaths”\. A rise of (\d+) "
        r"in “cases” \1 goes with a rate ratio of (\S+) \(95% interval (\S+) to (\S+)\)\.",
        sentence,
    ).groups()
    (stretch,) = named_stretches(analysis, "RFGP")
    assert when == stretch_text(curves, stretch.span)
    raised = curves.values + float(rise) * np.isin(np.arange(52), stretch.span)
    fit, (ratio, low, high) = analysis.fits().models["RFGP"].fit, map(float, numbers)
    change = fit.design.columns([replace(curves, values=raised)]) - fit.design.columns([curves])
    width = change.shape[1]
    log, se = (
        change[0] @ fit.values[-width:],
        np.linalg.norm(change[0] @ fit.covariance_root()[-width:]),
    )
    assert [low, ratio, high] == pytest.approx(
        np.exp(log + se * np.array([-1.96, 0, 1.96])), abs=0.006
    )
    assert low < np.exp(float(rise) * BETA[stretch.span].sum()) < high


def test_scores_are_of_rates_in_areas_whose_count_is_known(contents):
    analysis, known = contents.analysis, [one for one in IDS if one not in (SUPPRESSED, NEGATIVE)]
    counts, table = analysis.study().train.counts.loc[known], analysis.comparison()
    rates, y = contents.analysis.fits().models["RFGP"].fitted[known], counts["low"]
    assert table.loc[(0, "RFGP"), "MSE"] == pytest.approx(
        ((1e5 * y / counts["population"] - rates) ** 2).mean()
    )
    deviance = 2 * (poisson.logpmf(y, y) - poisson.logpmf(y, rates * counts["population"] / 1e5))
    assert table.loc[(0, "RFGP"), "Deviance"] == pytest.approx(deviance.mean())
    assert table.loc[(0.1, "RFGP"), "Deviance p"] < 0.5 * table.loc[(0.1, BASELINE), "Deviance p"]
    validation = analysis.run(VALIDATION)
    assert (
        validation.table(AS_FITTED, [0.1]).loc[(0.1, "RFGP"), "Deviance p"]
        < validation.baseline(0.1)["Deviance p"].iloc[0]
    )


def test_predicted_counts_have_intervals_that_hold(contents, summary):
    model, y = summary["models"]["RFGP"], contents.analysis.study().test.outcome
    mean, low, high = (pd.Series(model[f"predictions{end}"]) for end in ("", "_low", "_high"))
    assert 0.9 <= y.between(low, high).mean() < 1
    assert mean.sum() == pytest.approx(y.sum(), rel=0.05)
    assert (high / low)[mean > 1000].median() == pytest.approx(np.exp(3.92 * 0.11), rel=0.12)


def test_a_wild_new_curve_is_held_at_the_highest_risk_in_training_and_named(contents):
    source = settings().new_data.curves[0].file
    table = pd.read_csv(io.BytesIO(source.content), index_col="id")
    table.iloc[5, 30] = 5000
    wild = Source(name="wild.csv", content=table.to_csv().encode())
    usual = contents.analysis.forecast()
    forecast = contents.analysis.changed("new_data.curves.0.file", wild).forecast()
    (held,) = warnings_among(forecast.notices)
    assert "predictions: A005" in held and not warnings_among(usual.notices)
    rates = contents.analysis.fits().models["RFGP"].fitted
    people = contents.analysis.study().train.counts["population"]
    counts = forecast.predictions["RFGP"]
    assert counts["A005"] == pytest.approx(rates.max() * people["A005"] / 1e5, rel=0.01)
    assert counts.drop("A005").tolist() == pytest.approx(
        usual.predictions["RFGP"].drop("A005").tolist()
    )


def test_the_us_counties_predictions_stay_possible_and_the_logarithm_is_offered(shared):
    analysis = Analysis(count_settings().changed("model.methods", ["FPC"]))
    (held,) = fit_notices(analysis)
    assert (held.level, held.remedy.changes) == ("warning", {"data.curves.0.log": True})
    assert "Loving" in held and analysis.comparison().loc[(0, "FPC"), "MSPE"] < 1e5
    assert "no method predicts the test window better" in verdict(analysis)


def test_every_export_and_the_saved_study(contents, summary, tmp_path):
    assert contents.missing == ()
    report = downloads.REPORT.make(contents).decode()
    for words in (
        "a rate ratio of",
        "smoothed risk",
        "Riebler, A.",
        "person-time",
        "curve explains",
    ):
        assert words in report
    book = openpyxl.load_workbook(io.BytesIO(downloads.WORKBOOK.make(contents)))
    header, *rows = book["Effects by period"].values
    assert dict(zip(header, rows[-2], strict=True))["Rate ratio"] == pytest.approx(
        np.exp(summary["models"]["RFGP"]["period_effects"][2]["estimate"])
    )
    marks = {row[0]: row[-1] for row in book["Risk map"].values}
    assert (marks[SUPPRESSED], marks[NEGATIVE]) == ("1 to 4", "Unknown")
    cells = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    assert "ρ" not in report + cells and "rho" not in downloads.LATEX.make(contents).decode()
    assert downloads.GEOPACKAGE.make(contents) and downloads.CSV.make(contents)
    (tmp_path / "counts.curvemap").write_bytes(downloads.STUDY.make(contents))
    saved = read_study(Source.from_path(tmp_path / "counts.curvemap"))
    assert saved.settings.model == contents.settings.model
    assert saved.check(Analysis(saved.settings, contents.analysis.cache)) is None


def page(name, chosen, cache=None):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.session_state["workspace"] = Workspace(chosen, cache or Cache())
    app.run().switch_page(f"pages/{name}.py").run()
    assert not app.exception
    return app


def shown(app):
    return " ".join(
        str(getattr(element, "proto", ""))
        for element in app.main
        if element.type not in ("main", "flex_container")
    )


@pytest.mark.parametrize(
    ("name", "section"),
    [
        *(
            ("fit", one)
            for one in ("results", "effects", "residuals", "outliers", "diagnostics", "predict")
        ),
        ("compare", "results"),
        ("explore", "results"),
    ],
)
def test_no_page_speaks_of_a_rho(contents, name, section):
    app = page(
        name, contents.settings.changed("view.fit_section", section), contents.analysis.cache
    )
    assert not app.error and "ρ" not in shown(app)
    assert ("φ" in shown(app)) == (name != "explore")


def test_the_form_is_offered_and_can_be_changed_back():
    app = page(
        "fit",
        settings()
        .changed("model.form", "lag")
        .changed("view.requested", ())
        .changed("data.summary", "sum"),
    )
    next(button for button in app.button if button.label == "Fit them as counts").click().run()
    assert app.session_state["workspace"].settings.data.counts
    lacking = page("fit", settings().changed("data.outcome", settings().data.curves[0]))
    assert "This page needs the data first" in lacking.info[0].value
    assert "model.form" in lacking.session_state


def test_the_risk_map_needs_no_counts_form_and_no_curve(contents):
    plain = Analysis(settings().changed("model.form", "lag").changed("data.curves", ()))
    assert plain.run(RISK).posterior.risk == pytest.approx(
        contents.analysis.run(RISK).posterior.risk
    )
    assert plain.weights().is_dense and plain.run(RISK).neighbours == "6 nearest neighbours"


def test_simulated_counts(capsys):
    words = [
        "simulate",
        "--form=counts",
        "--methods=RFGP",
        "--n=150",
        "--runs=3",
        "--outliers=0.05",
        "--workers=1",
    ]
    assert main([*words, "--json"]) == 0
    printed = capsys.readouterr().out
    found = json.loads(printed)["models"]["RFGP"]
    assert "rho" not in printed
    assert (
        found["outliers_found"] > 0.8
        and found["false_alarms"] < 0.01
        and found["risks_covered"] > 0.9
    )
    assert main([*words, "--rho=0.3"]) == 2
    chosen = (
        Settings()
        .changed("simulation", {"counts": {}, "areas": 60, "runs": 2})
        .changed("model.methods", ["FPLS"])
    )
    assert "ρ" not in shown(page("simulate", chosen.changed("view.requested", ["monte_carlo"])))
