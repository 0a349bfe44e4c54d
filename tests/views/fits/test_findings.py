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
from core.models.evaluation.periods import _times_or_periods, integration_weights
from core.models.evaluation.scores import BASELINE, trimmed_errors
from core.models.uncertainty import Estimated, simultaneous_factor
from core.settings import new_study
from core.settings.model import PeriodSettings
from core.study import Curves
from core.study.observed import least_trimmed_mean
from core.views.fits.betas import beta_views
from core.views.fits.period_chart import period_charts
from core.views.fits.periods import spans
from tests.models.studies import small_analysis, small_settings
from tests.released import SMALL

DAYS = pd.date_range("2021-01-01", "2021-12-31")
SUMMER = (DAYS >= "2021-07-01") & (DAYS <= "2021-09-30")


def analyse(beta, methods="RFGP", times=DAYS, faults=0, form="error", **keywords):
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
    outcome.iloc[:faults] += 100
    curves = {"cases": pd.DataFrame(values, study.ids, times)}
    return core.analyse(areas, curves, outcome, "knn:6", methods=methods, form=form, **keywords)


def test_a_summer_effect_is_named_and_measured():
    results = analyse(0.01 * SUMMER, period_amount=10)
    assert re.fullmatch(
        "Areas with higher “cases” from (late June|early July) to (late September|early October) "
        r"tend to have higher “deaths”\.",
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
        r"Areas with higher “cases” from time \d+ to time 1[78]\d tend to have higher “deaths”\. "
        r"Areas with higher “cases” from time 1[89]\d to time 3\d\d tend to have lower “deaths”\.",
        found,
    )


def test_when_nothing_can_be_said():
    assert (
        analyse(np.zeros(365)).finding
        == "No period shows a clear link between “cases” and “deaths”."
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


@pytest.mark.parametrize(("sign", "word"), [(1, "higher"), (-1, "lower")])
def test_an_effect_that_is_clear_only_as_a_whole_has_its_direction(sign, word):
    """Curves that differ almost only in their level cannot say when."""
    study, random = designs.draw(designs.Scenario(nearest=True), 0)[0], np.random.default_rng(0)
    areas = pd.DataFrame({"lon": study.areas.lon, "lat": study.areas.lat}, study.ids)
    level, noise = random.normal(size=(2, 250))
    curves = pd.DataFrame(level[:, None] + 0.05 * random.normal(size=(250, 12)), study.ids)
    outcome = pd.Series(sign * 0.4 * level + noise, study.ids, name="deaths")
    assert core.analyse(areas, {"x": curves}, outcome, "knn:6", methods="FGP").finding == (
        f"Areas with higher “x” throughout the window tend to have {word} “deaths”, but the data "
        "cannot say which times matter."
    )


def test_heavy_tails_silence_the_classical_method_but_not_the_robust_one():
    assert analyse(0.01 * SUMMER, "FGP", faults=4).finding.startswith("These fits cannot say")
    assert "tend to have higher" in analyse(0.01 * SUMMER, faults=4).finding


def drawn(truth, form):
    scenario = designs.Scenario(rough=True, beta="step", nearest=True, form=truth, areas=800)
    study = designs.draw(scenario, 0)[0]
    areas = pd.DataFrame({"lon": study.areas.lon, "lat": study.areas.lat}, study.ids)
    curves = pd.DataFrame(study.train.curves[0].values, study.ids)
    return core.analyse(areas, curves, study.train.outcome, "knn:6", methods="FGP", form=form)


@pytest.mark.parametrize("truth", ["error", "durbin"])
def test_neighbours_are_named_where_effects_spread_and_else_the_error_form_is_offered(truth):
    sentence = drawn(truth, "durbin").finding
    assert sentence.startswith("Areas with higher") and "lower" not in sentence
    assert ("Areas whose neighbours have higher" in sentence) == (truth == "durbin")
    assert ("the error form" in " ".join(drawn(truth, "lag").notices)) == (truth == "error")


def test_the_chart_has_the_tables_numbers_and_shades_what_is_named():
    results = analyse(0.01 * SUMMER, form="lag")
    ((chart, caption),) = period_charts(results._analysis, "RFGP")
    table = results.models["RFGP"].periods.query("effect == 'Direct'")
    (_, shaded), *boxes = [(chart.data[k - 1], one) for k, one in enumerate(chart.data) if one.fill]
    assert chart.data[-1].y == pytest.approx(table["estimate"].to_numpy())
    limits = [(low.y[0], high.y[0]) for low, high in boxes]
    assert limits == pytest.approx(table[["low", "high"]].to_numpy())
    assert abs(pd.to_datetime(list(shaded.x)) - DAYS[SUMMER][[0, -1]]).max().days < 10
    assert "direct effect" in caption and "shaded" in caption


def test_a_time_counts_whole_for_the_duration_that_it_stands_for():
    weights = integration_weights(np.array([0, 1, 1.5, 4, 9.0]), [range(2), range(2, 5)])
    assert weights == pytest.approx(np.array([[0.5, 0.75, 0, 0, 0], [0, 0, 1.5, 3.75, 2.5]]))


@pytest.mark.parametrize(
    ("times", "by", "first", "last"),
    [
        (pd.Index(range(1952, 2008, 5)), "automatic", "1952 to 1962", "1997 to 2007"),
        (pd.Index([1, 2, 3]), "automatic", "1", "3"),
        (DAYS[DAYS.day == 1], "months", "January 2021", "December 2021"),
        (DAYS[DAYS.day == 1][4:], "quarters", "May 2021 to June 2021", "October to December 2021"),
        (DAYS[3:300:7], "quarters", "January to March 2021", "4 Oct 2021 to 25 Oct 2021"),
        (DAYS[:335], "months", "January 2021", "1 Dec 2021"),
    ],
)
def test_each_time_belongs_to_one_period(times, by, first, last):
    t = (times - times[0]).days if isinstance(times, pd.DatetimeIndex) else times
    curves = Curves("X", pd.Index(["a"]), t.to_numpy(float), times, np.zeros((1, len(t))))
    periods = spans(curves, PeriodSettings(by=by))
    assert [at for span in periods.values() for at in span] == list(range(len(t)))
    assert (next(iter(periods)), list(periods)[-1]) == (first, last)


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


def test_the_untrimmed_baseline_is_the_variance():
    analysis = small_analysis()
    variance = analysis.study().train.outcome.var(ddof=0)
    assert analysis.comparison().loc[(0, BASELINE), "MSE"] == pytest.approx(variance)


def test_the_commands_flags(capsys):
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


@pytest.mark.parametrize(
    ("by_time", "effects", "takes_periods"),
    [
        ([0, 1, 0, 0, 0, 0, 0, 0], [0, 9, 1, 0, 0, 0, 0, 0], False),
        ([0, 1, 0, 0, 0, 0, 0, 0], [3, 3, 3, 3, 0, 0, 0, 0], True),
        ([1, 0, 1, 0, 1, 0, 1, 0], [9, 0, 9, 0, 9, 0, 9, 0], True),
        ([1, 1, 1, 1, 0, 0, 0, -1], [3, 3, 3, 3, 2, 2, 2, -4], True),
    ],
    ids=["sharp", "thin", "patchy", "against its period"],
)
def test_when_single_times_give_way_to_whole_periods(by_time, effects, takes_periods):
    signs = _times_or_periods(*map(np.array, (by_time, [1, 0], effects)), [range(4), range(4, 8)])
    assert signs.tolist() == ([1] * 4 + [0] * 4 if takes_periods else by_time)
