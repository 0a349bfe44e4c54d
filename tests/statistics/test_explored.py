import io

import numpy as np
import pandas as pd
import pytest

from core.analysis import Analysis
from core.analysis.clusters import chosen_variable, clusters, drawn_curves, moran_over_time
from core.base.errors import CurveMapError
from core.export.csv import csv_bytes
from core.views.clusters.sentences import cluster_notices, meaning
from core.views.clusters.variable_sentences import rates_hint
from core.views.maps.explored import (
    cluster_layer,
    mapped_areas,
    significance_layer,
    variable_layers,
    variable_maps,
)
from core.views.maps.layers import NO_DATA
from tests.views.maps.builders import town_settings, towns


def analysis_with(settings=None, **choices):
    settings = settings or town_settings()
    for path, value in choices.items():
        settings = settings.changed(path.replace("_", ".", 1), value)
    return Analysis(settings)


def test_each_variable_is_the_right_numbers():
    _, cases = towns()
    for choices, expected in [
        ({}, cases.iloc[:, :10].mean(axis=1)),
        ({"moran_variable": "curve-mean", "moran_window": "test"}, cases.iloc[:, 10:].mean(axis=1)),
        ({"moran_variable": "curve-value"}, cases["2021-01-10"]),
        ({"moran_variable": "curve-value", "moran_time": "2021-01-03"}, cases["2021-01-03"]),
    ]:
        values = clusters(analysis_with(**choices)).result.values
        assert values.to_dict() == pytest.approx(expected.to_dict())


def test_a_time_keeps_its_place_in_the_other_window():
    choices = {"moran_variable": "curve-value", "moran_time": "2021-01-03", "moran_window": "test"}
    assert chosen_variable(analysis_with(**choices)).when == "2021-01-13"


def test_choices_that_the_data_cannot_meet_fall_back():
    analysis = analysis_with(
        data_test=None,
        moran_window="test",
        moran_curve=3,
        moran_time="1999",
        moran_variable="curve-value",
    )
    assert clusters(analysis).variable.when == "2021-01-10"


def test_rates_are_hinted_at_and_reveal_the_risk_behind_the_counts():
    assert "mostly follows population" in rates_hint(analysis_with())
    rates = analysis_with(moran_measure="smoothed-rate")
    assert rates_hint(rates) is None
    assert clusters(rates).result.overall > 3 * abs(clusters(analysis_with()).result.overall)
    assert "more alike than chance" in meaning(clusters(rates).result)


def test_a_rate_is_not_divided_by_the_population_again():
    analysis = analysis_with(
        town_settings().changed("data.outcome.per_100k", True), moran_measure="rate"
    )
    assert chosen_variable(analysis).choices.measure == "values"


def test_an_area_without_people_is_left_out_of_rates_with_a_notice():
    places, cases = towns()
    places.loc["007", "population"] = 0
    analysis = analysis_with(town_settings(places, cases), moran_measure="rate")
    found = clusters(analysis)
    assert "007" not in found.table().index
    assert "lack of a population: 1 area (007)" in cluster_notices(found)[0]
    assert "007" not in drawn_curves(analysis).ids
    assert variable_layers(analysis)[0].classes["007"] == NO_DATA


def test_smoothing_that_leaves_no_pattern_says_so():
    places, cases = towns()
    cases = (cases * 0).add((places["population"] / 1000).round(), axis=0)
    with pytest.raises(CurveMapError, match="no more than chance"):
        clusters(analysis_with(town_settings(places, cases), moran_measure="smoothed-rate"))


def test_global_i_over_time_agrees_with_the_test_of_one_date():
    analysis = analysis_with(
        moran_variable="curve-value",
        moran_window="test",
        moran_time="2021-01-15",
        moran_measure="rate",
    )
    _, test = moran_over_time(analysis).values()
    assert test["2021-01-15"] == pytest.approx(clusters(analysis).result.overall)


def test_an_interrupted_test_goes_on_where_it_stopped():
    settings = town_settings().changed("moran.permutations", 49_999)
    shares = []

    def impatient(share, doing):
        if doing.startswith("Shuffling"):
            shares.append(share)
            if len(shares) == 3:
                raise KeyboardInterrupt

    analysis = Analysis(settings, progress=impatient)
    with pytest.raises(KeyboardInterrupt):
        clusters(analysis)
    resumed = clusters(analysis).result
    assert shares == sorted(set(shares))
    assert list(resumed.local_p) == list(clusters(Analysis(settings)).result.local_p)


def test_other_weights_never_get_a_stale_result():
    first = analysis_with()
    second = Analysis(first.settings.changed("weights.kind", "knn"), first.cache)
    assert clusters(first).result.overall != pytest.approx(clusters(second).result.overall)
    assert not moran_over_time(first).popitem()[1].equals(moran_over_time(second).popitem()[1])


def test_both_windows_and_every_time_share_one_scale():
    train, test = variable_maps(analysis_with())
    assert train.ticks == test.ticks
    assert test.classes.mean() > train.classes.mean()
    animation, _ = variable_maps(analysis_with(moran_variable="curve-value"))
    assert animation.layer_at(0).ticks == animation.layer_at(9).ticks
    assert animation.layer_at(2).values.to_dict() == towns()[1]["2021-01-03"].to_dict()


def test_the_cluster_and_significance_maps_mark_the_same_areas():
    found = clusters(analysis_with(moran_measure="rate"))
    named = [
        np.array(m.labels)[m.classes] for m in (cluster_layer(found), significance_layer(found))
    ]
    assert list(named[0]) == list(found.table()["Cluster"])
    assert list(named[0] == "Not significant") == list(named[1] == "Not significant")
    bands = (
        pd.Series(named[1]).str.removeprefix("p ≤ ").replace("Not significant", "1").astype(float)
    )
    assert bands.nunique() > 2
    assert (found.result.local_p <= bands).all()


def test_an_area_without_data_stays_on_the_map_unless_it_is_far_away():
    places, cases = towns()
    places.loc["001", "lon"] = 90
    analysis = analysis_with(town_settings(places, cases.drop(["001", "044"])))
    assert list(mapped_areas(analysis).ids.difference(analysis.study().ids)) == ["044"]


def test_the_download_keeps_zeros_and_runs_no_formula():
    table = pd.read_csv(io.BytesIO(csv_bytes(clusters(analysis_with()).table())), dtype=str)
    assert list(table.loc[0, ["Id", "Name"]]) == ["000", "'=1+1 <b>x</b>"]
