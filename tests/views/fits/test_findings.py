"""β(t) in words and by period, and the comparison with one value everywhere."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import core
from benchmarks import designs
from core.analysis import Analysis
from core.cli import main
from core.models.evaluation.periods import Stretch, clear_stretches, integration_weights
from core.models.evaluation.scores import BASELINE, trimmed_errors
from core.models.uncertainty import Estimated, Slopes, simultaneous_factor
from core.settings import new_study
from core.study import Curves
from core.study.observed import least_trimmed_mean
from core.views.comparison.errors import findings, verdict
from core.views.fits.betas import beta_views
from tests.models.studies import small_analysis, small_settings
from tests.released import SMALL

DAYS = pd.date_range("2021-01-01", "2021-12-31")
SUMMER = (DAYS >= "2021-07-01") & (DAYS <= "2021-09-30")


def analyse(beta, methods="RFGP", times=DAYS, **keywords):
    """Daily curves of 390 areas, whose outcome is the sum of the curve times `beta`."""
    study, random = (
        designs.draw(designs.Scenario(nearest=True, areas=390), 0)[0],
        np.random.default_rng(1),
    )
    areas = pd.DataFrame({"lon": study.areas.lon, "lat": study.areas.lat}, study.ids)
    days = np.arange(365)
    values = (
        50
        + 10
        * random.normal(size=(390, 365))
        @ np.linalg.cholesky(np.exp(-abs(days[:, None] - days) / 20)).T
    )
    outcome = pd.Series(values @ beta + random.normal(size=390), study.ids, name="deaths")
    curves = {"cases": pd.DataFrame(values, study.ids, times)}
    return core.analyse(areas, curves, outcome, "knn:6", methods=methods, form="error", **keywords)


def test_a_summer_effect_is_named_and_measured():
    results = analyse(0.01 * SUMMER, period_amount=10)
    assert re.fullmatch(
        "Areas with higher cases from (late June|early July) to (late September|early October) "
        r"tend to have higher deaths\.",
        results.finding,
    )
    table = results.models["RFGP"].periods.query("effect == 'Total'").set_index("period")
    assert list(table.index)[2] == "July to September 2021"
    assert table["estimate"].tolist() == pytest.approx([0, 0, 9.2, 0], rel=0.1, abs=0.2)
    assert table["se"].max() < 0.3
    assert ((table["high"] - table["low"]) / table["se"]).tolist() == pytest.approx(
        [3.92] * 4, rel=1e-3
    )


def test_both_directions_and_numbered_times():
    found = analyse(
        0.01 * np.sin(2 * np.pi * np.arange(365) / 365), "FGP", np.arange(1, 366)
    ).finding
    assert re.fullmatch(
        r"Areas with higher cases from time \d+ to time 1[78]\d tend to have higher deaths; "
        r"those with higher cases from time 1[89]\d to time 3\d\d tend to have lower deaths\.",
        found,
    )


def test_when_nothing_can_be_said():
    assert (
        analyse(np.zeros(365)).finding
        == "The data show no period in which cases clearly goes with deaths."
    )
    assert analyse(0.01 * SUMMER, "RFPC").finding.startswith(
        "These fits cannot say when the curve matters. Add FGP or RFGP"
    )


def test_months_add_up_and_own_periods_include_both_ends():
    results = analyse(0.01 * SUMMER, "FGP", periods="months", period_amount=1)
    months = results.models["FGP"].periods.query("effect == 'Total'")
    assert months["estimate"].sum() == pytest.approx(
        results.models["FGP"].effects["estimate"].iloc[0]
    )
    own = analyse(
        0.01 * SUMMER, "FGP", periods="2021-07-01:2021-08-31,2030-01-01:2030-02-01", period_amount=1
    )
    row = own.models["FGP"].periods.iloc[-1]
    assert row["period"] == "1 Jul 2021 to 31 Aug 2021"
    assert row["estimate"] == pytest.approx(months["estimate"].iloc[6:8].sum())
    assert any("2030-01-01 to 2030-02-01 is left out" in notice for notice in own.notices)


def test_integration_is_exact_for_a_line_on_uneven_times():
    t = np.array([0, 1, 1.5, 4, 9.0])
    assert integration_weights(t, [(0.5, 5), (-3, 20)]) @ (2 * t) == pytest.approx([24.75, 81])


def test_the_simultaneous_factor_of_independent_and_of_equal_estimates():
    independent, equal = (
        Estimated(np.zeros(20), root) for root in (3 * np.eye(20), np.ones((20, 1)))
    )
    assert simultaneous_factor([independent]) == pytest.approx(
        norm.ppf((1 + 0.95**0.05) / 2), rel=0.02
    )
    assert simultaneous_factor([equal]) == pytest.approx(1.96, rel=0.03)


def test_a_wild_fit_does_not_set_the_scale_of_the_panels():
    (view,) = beta_views(Analysis(new_study(small_settings())))
    low, high = view.limits
    assert (
        low < view.bands["RFGP"].low.min()
        and view.bands["RFGP"].high.max() < high < view.bands["FGP"].high.max() / 2
    )
    assert {view.panel(name).layout.yaxis.range for name in view.bands} == {view.limits}
    assert view.panel("FGP").layout.annotations[0].text == "Runs off the scale"
    assert not view.panel("RFGP").layout.annotations


@pytest.mark.parametrize("trim", [0, 0.1, 0.5])
def test_the_baseline_is_the_best_single_value(trim):
    y = pd.Series([-1e12 * trim, *np.random.default_rng(0).lognormal(size=40)])

    def error(value):
        return trimmed_errors(y, y * 0 + value, [trim])[0]

    assert error(least_trimmed_mean(y.to_numpy(), trim)) == pytest.approx(
        min(map(error, np.linspace(0, 3, 601))), rel=1e-3
    )


def test_a_best_method_that_loses_to_the_baseline_says_so():
    analysis = small_analysis()
    table = analysis.comparison()
    assert table.loc[(0, BASELINE), "MSE"] == pytest.approx(
        analysis.study().train.outcome.var(ddof=0)
    )
    assert "same value" not in " ".join(findings(table, analysis.fits()))
    table.loc[(0, BASELINE), "MSE"] = 0.5
    assert findings(table, analysis.fits())[0].endswith(
        "the same value does better still (0.5000)."
    )
    assert verdict(table, analysis.fits()).startswith("Over all areas, no method fits the data")
    table.loc[(0.1, BASELINE), "MSE"] = 0.01
    assert verdict(table, analysis.fits()).startswith("No method fits the data better than")


def test_the_commands_flags(capsys):
    assert main(["compare", *SMALL, "--json"]) == 0
    assert set(json.loads(capsys.readouterr().out)) == {"n_areas", "notices", "models", "failures"}
    words = [
        "compare",
        *SMALL,
        "--weights=queen",
        "--methods=fpc,RFGP",
        "--form=durbin",
        "--compare-forms",
    ]
    assert main([*words, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["form"], found["models"]["RFGP"]["components"]) == ("durbin", None)
    assert [row["form"] for row in found["models"]["RFGP"]["by_form"]] == [
        "Spatial lag",
        "Spatial error",
        "Durbin",
    ]
    assert found["forms"]["score_tests"]["LMlag"]["statistic"] == pytest.approx(35.59, abs=0.01)
    assert main(words) == 0
    printed = capsys.readouterr().out
    assert all(
        text in printed for text in (found["finding"], "Effects by period", "814.1", BASELINE)
    )


def test_a_patchy_band_gives_way_to_whole_periods():
    t = np.arange(40.0)
    curves = Curves("X", pd.Index(["a"]), t, pd.Index(t), np.zeros((1, 40)))
    spikes = Estimated(np.where(t < 20, 2 + 3 * (t % 4 == 0), 0.0), np.eye(40))
    slopes = Slopes(spikes[:0], spikes.combined(np.ones((1, 40))), [spikes])
    stretches, overall = clear_stretches(
        slopes, [curves], [[(0, 10), (10, 20), (20, 30), (30, 39)]]
    )
    assert (stretches, list(overall)) == ([Stretch(0, 0, 19, True)], [1])
