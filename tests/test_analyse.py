"""`core.analyse`, the API for data frames."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from libpysal.graph import Graph

import core
from tests.models.studies import EXPECTED, SMALL

QUEEN = EXPECTED["weights"]["queen"]["direct"]["FPC"]


@pytest.fixture(scope="module")
def frames():
    """Each in an order of its own."""
    areas = gpd.read_file(SMALL / "areas.geojson").set_index("id")
    curves, outcome = (
        pd.read_csv(SMALL / f"{name}.csv", dtype={"id": str}, index_col="id")
        for name in ("curves", "outcome")
    )
    tables = (areas, curves.rename(columns=float), outcome["outcome"])
    return [table.sample(frac=1, random_state=seed) for seed, table in enumerate(tables)]


@pytest.fixture(scope="module")
def results(frames):
    return core.analyse(*frames, weights="queen", components=3)


def fpc_rho(*given, **keywords):
    return (
        core.analyse(*given, **{"weights": "queen", "methods": ["FPC"], **keywords})
        .models["FPC"]
        .rho
    )


def test_shuffled_frames_give_the_reference(results, frames):
    model = results.models["FPC"]
    assert (model.rho, model.sigma) == pytest.approx((QUEEN["rho"], QUEEN["sigma"]), rel=1e-4)
    assert model.beta["beta"].iloc[::10].tolist() == pytest.approx(
        list(QUEEN["beta"].values()), rel=1e-3
    )
    assert (model.beta["low"] < model.beta["high"]).all()
    assert list(model.coefficients.index) == ["Intercept"]
    assert list(results.models["RFPC"].outliers) == EXPECTED["true"]["planted_outliers"]
    assert results.scores.loc[(0.0, "FPC"), "MSE"] == pytest.approx(
        QUEEN["scores"][0]["mse"], rel=1e-3
    )
    areas = results.areas.loc[frames[2].index]
    assert (areas["FPC fitted"] + areas["FPC residual"]).tolist() == pytest.approx(
        frames[2].tolist()
    )
    assert areas.geom_equals(frames[0].loc[areas.index].geometry).all()


def test_paths_and_other_layouts_give_the_same(frames):
    areas, curves, outcome = frames
    paths = [SMALL / name for name in ("areas.geojson", "curves.csv", "outcome.csv")]
    long = curves.rename_axis(columns="time").stack().rename("cases")
    for given in (
        paths,
        (areas.reset_index().to_crs(3035), long, outcome),
        (areas, long.reset_index(), outcome.reset_index()),
    ):
        assert fpc_rho(*given) == pytest.approx(QUEEN["rho"], abs=1e-4)


def test_whole_numbers_as_ids_come_back_as_they_went_in(frames):
    areas, curves, outcome = (one.set_axis(one.index.astype(int).rename(None)) for one in frames)
    found = core.analyse(areas, curves, outcome, "queen")
    assert found.areas["Outcome"].loc[outcome.index].tolist() == pytest.approx(outcome.tolist())
    assert found.models["RFPC"].outliers[0] == int(EXPECTED["true"]["planted_outliers"][0])
    assert set(found.weights.unique_ids) == set(areas.index)


def test_a_graph_goes_in_and_comes_out_by_id(frames, results):
    graph = Graph.build_contiguity(frames[0].sample(frac=1, random_state=9), rook=False)
    for weights in (graph, graph.to_W(), results.weights):
        assert fpc_rho(*frames, weights=weights) == pytest.approx(QUEEN["rho"], abs=1e-4)
    ours, theirs = (g.adjacency.sort_index() for g in (results.weights, graph.transform("R")))
    assert ours.index.equals(theirs.index)
    assert ours.tolist() == pytest.approx(theirs.tolist())


def test_a_graph_keeps_its_weights_and_its_direction(frames):
    expected = EXPECTED["weights"]
    for name in ("inverse-distance", "knn:5"):
        graph = core.analyse(*frames, weights=name, methods="FPC").weights
        assert fpc_rho(*frames, weights=graph) == pytest.approx(
            expected[name]["direct"]["FPC"]["rho"], abs=1e-4
        )


def test_dates_windows_covariates_and_several_curves(frames):
    areas, curves, outcome = frames
    dated = curves.set_axis(pd.date_range("2021-01-01", periods=curves.shape[1]), axis=1)
    noise = dated * 0 + np.random.default_rng(0).normal(size=dated.shape)
    extra = pd.DataFrame(
        {"north": areas["lat"], "side": (areas["lon"] > 6).astype(int).astype("category")}
    )
    found = core.analyse(
        areas,
        {"Cases": dated, "Tests": noise},
        outcome,
        covariates=extra,
        train=("2021-01-05", dated.columns[30]),
        components=3,
        folds=3,
        trims=[0, 0.2],
        vary_weights=False,
    )
    model = found.models["FPC"]
    assert model.beta.groupby("curve").size().to_dict() == {"Cases": 27, "Tests": 27}
    assert model.beta.index[0] == pd.Timestamp("2021-01-05")
    assert [term.split(":")[0] for term in model.coefficients.index] == [
        "Intercept",
        "north",
        "side",
    ]
    assert "against" in model.coefficients.index[2]
    assert list(found.tables["Cross-validation"]["Trimmed"].unique()) == [0, 0.2]


def test_results_print_draw_and_save(results, tmp_path):
    assert "0.569" in repr(results) and "ρ = 0.569" in results._repr_html_()
    line = next(trace for trace in results.figures["beta"].data if trace.name == "RFPC")
    assert list(line.y) == pytest.approx(0.5 * results.models["RFPC"].beta["beta"].to_numpy())
    assert "higher by 5 for 0.1 units of time" in results.figures["beta"].layout.title.text
    results.save(tmp_path / "study.curvemap")
    reopened = core.compare(core.open_study(tmp_path / "study.curvemap"))
    assert reopened["models"]["RFPC"]["rho"] == pytest.approx(results.models["RFPC"].rho)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda a, c, y: {"outcome": y.to_numpy()}, "ndarray, which has no area ids"),
        (lambda a, c, y: {"outcome": y.reset_index(drop=True)}, "never matches areas by position"),
        (lambda a, c, y: {"curves": c.reset_index(drop=True)}, "curves.parquet"),
        (lambda a, c, y: {"curves": pd.concat([c, c], axis=1)}, "a name of its own"),
        (
            lambda a, c, y: {"outcome": y.rename(lambda label: f"9{label[::-1]}")},
            "outcome.parquet",
        ),
        (lambda a, c, y: {"weights": np.eye(160)}, "libpysal Graph or W"),
        (lambda a, c, y: {"weights": Graph.build_contiguity(a[::-1].reset_index())}, "by row"),
        (lambda a, c, y: {"component": 3}, "no keyword component"),
        (lambda a, c, y: {"components": 0}, "components=0 cannot be used"),
        (lambda a, c, y: {"summary": "median"}, "summary='median' cannot be used"),
        (lambda a, c, y: {"methods": ["PCA"]}, "no method PCA. Choose from FPC"),
        (lambda a, c, y: {"form": "probit"}, "no form probit. Choose from lag"),
        (lambda a, c, y: {"curves": None}, "required"),
        (lambda a, c, y: {"curves": c.mask(c > 0)}, "the keyword gaps"),
    ],
)
def test_bad_input(frames, spoil, message):
    given = dict(zip(("areas", "curves", "outcome"), frames, strict=True)) | spoil(*frames)
    with pytest.raises(core.CurveMapError, match=message):
        core.analyse(**given)


def test_an_unnamed_index_of_numbers_can_be_chosen_as_id(small):
    counts = pd.read_csv(small / "counts.csv", index_col="id").rename_axis(None)
    risks = core.risk_map(
        small / "areas.geojson", counts, outcome_id="id", outcome_value="deaths", weights="knn:3"
    )
    assert list(risks["observed"]) == list(counts["deaths"])
