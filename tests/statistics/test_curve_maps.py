"""Peak times, component scores, the curves of clusters, and impossible values."""

import numpy as np
import pandas as pd
import pytest

from core.analysis.clusters import chosen_variable, clusters
from core.base.errors import CurveMapError
from core.statistics.peaks import peak_positions
from core.views.clusters.curves import cluster_curves, contrast
from core.views.clusters.sentences import all_notices
from core.views.clusters.variable_sentences import explanation, impossible_values
from tests.statistics.test_explored import analysis_with
from tests.views.maps.builders import town_settings, towns

DAYS = np.arange(1, 121)


def waves(running=False, **choices):
    """One wave in each town, which peaks on day 30 in the west and 6 days later per degree east."""
    places, _ = towns()
    peaks = 30 + 6 * places["lon"]
    cases = 1000 * np.exp(-0.5 * ((DAYS - peaks.to_numpy()[:, None]) / 12) ** 2)
    cases = cases.cumsum(axis=1) if running else cases
    dates = pd.date_range("2021-01-01", periods=len(DAYS)).strftime("%Y-%m-%d")
    table = pd.DataFrame(cases, places.index, dates)
    table.iloc[0] = 0
    settings = town_settings(places, table).changed("data.test", None).changed("data.train", {})
    return analysis_with(settings, weights_kind="knn", **choices), peaks


def test_neither_weekly_reporting_nor_one_noisy_day_is_the_peak():
    wave = 100 * np.exp(-0.5 * ((np.arange(364) - 200) / 20) ** 2)
    weekly = np.where(np.arange(364) % 7 == 4, 7 * wave, 0)
    spiked, lone = wave + 300 * (np.arange(364) == 50), 1.0 * (np.arange(364) == 99)
    found = peak_positions(np.array([weekly, spiked, lone, np.full(364, 0.1)]), is_daily=True)
    assert found == pytest.approx([200, 200, 99, np.nan], abs=1, nan_ok=True)


@pytest.mark.parametrize("running", [False, True])
def test_peak_times_are_the_true_ones_for_new_and_running_counts(running):
    analysis, peaks = waves(running, moran_variable="peak-time", moran_measure="rate")
    found = clusters(analysis)
    assert found.result.values.to_numpy() == pytest.approx(peaks.to_numpy()[1:])
    assert ("fastest rise" in found.variable.title) == running
    assert "for lack of a peak: 1 area (000)" in all_notices(analysis, found)[0]
    assert peaks[found.groups()["Hot spots"]].min() > peaks[found.groups()["Cold spots"]].max()


def test_the_curves_of_clusters_are_their_members_medians():
    analysis, _ = waves(moran_variable="peak-time")
    found = clusters(analysis)
    curves, study = cluster_curves(analysis, found), analysis.study()
    hot = found.result.ids[found.result.local["cluster"] == "High-High"]
    expected = np.median(study.train.curves[0].subset(hot).values, axis=0)
    assert curves.quartiles["Hot spots"][1] == pytest.approx(expected)
    assert sum(curves.sizes.values()) == 99
    late, early = (curves.quartiles[name][1].argmax() for name in ("Hot spots", "Cold spots"))
    assert late > early + 30


def test_the_contrast_names_the_higher_group_and_the_widest_gap():
    analysis = analysis_with(moran_measure="rate", weights_kind="knn")
    sentence = contrast(cluster_curves(analysis, clusters(analysis)))
    assert "hot spots lies above that of the cold spots throughout" in sentence
    assert "They differ most at 2021-01-10" in sentence


def test_no_clusters_give_no_curves():
    analysis = analysis_with(moran_level=0.0001, moran_permutations=99)
    assert cluster_curves(analysis, clusters(analysis)) is None


@pytest.mark.parametrize("component", [1, 2])
def test_scores_are_those_of_fpc_and_the_test_window_keeps_their_meaning(component):
    analysis = analysis_with(moran_variable="score", moran_component=component, model_components=2)
    design, study = analysis.fits().models["FPC"].fit.design, analysis.study()
    for window, period in zip(("train", "test"), study.periods, strict=True):
        scores = chosen_variable(analysis).changed(window=window).values().to_numpy()
        assert scores == pytest.approx(design.columns(period.curves)[:, component - 1])


def test_a_score_is_explained_by_its_true_direction():
    analysis, peaks = waves(moran_variable="score")
    variable = chosen_variable(analysis)
    higher, lower = (pd.Timestamp(part[:10]) for part in explanation(variable).split("around ")[1:])
    correlation = variable.values()[1:].corr(peaks[1:])
    assert abs(correlation) > 0.9 and (correlation > 0) == (higher > lower)


def test_a_component_that_the_curves_lack_gives_a_message():
    places, cases = towns()
    flat = pd.DataFrame(np.outer(places["lon"] + 1, np.ones(20)), cases.index, cases.columns)
    settings = town_settings(places, flat)
    with pytest.raises(CurveMapError, match="only 1 component"):
        clusters(analysis_with(settings, moran_variable="score", moran_component=2))
    with pytest.raises(CurveMapError, match="Every curve is flat"):
        clusters(analysis_with(settings, moran_variable="peak-time"))


@pytest.mark.parametrize(
    ("name", "spoiled", "value", "words"),
    [
        ("Death rate", 1, -3.5, "is negative, which no count or rate can be: Town 1 (-3.5)"),
        ("Percent vaccinated", 1, 140.5, "is above 100%: Town 1 (140.5)"),
        ("Death rate", 30, -3.5, None),
        ("Excess deaths", 1, -3.5, None),
        ("Temperature", 1, -3.5, None),
    ],
)
def test_impossible_values_are_warned_of_and_signed_variables_are_not(name, spoiled, value, words):
    places, cases = towns()
    values = cases % 50 + 0.5
    values.iloc[1 : 1 + spoiled] = value
    analysis = analysis_with(town_settings(places, values).changed("data.outcome.name", name))
    found = impossible_values(chosen_variable(analysis), analysis.settings.data)
    assert (words in found[0]) if words else not found


def test_the_table_puts_the_findings_first():
    found = clusters(analysis_with(moran_measure="rate", weights_kind="knn", moran_ranks=True))
    table = found.findings_first()
    passes = (table["Cluster"] != "Not significant").to_numpy()
    assert table["Cluster"].iloc[0] == "High-High" and passes[: passes.sum()].all()
    assert table["Rank"].to_numpy() == pytest.approx(table["Value"].rank().to_numpy())


def test_a_score_of_raw_counts_is_said_to_follow_population():
    analysis = analysis_with(moran_variable="score")
    notices = " ".join(all_notices(analysis, clusters(analysis)))
    assert "higher throughout" in notices and "mostly follows population" in notices
