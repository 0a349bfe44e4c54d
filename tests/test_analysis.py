import json
from dataclasses import replace
from typing import get_args

import pandas as pd
import pytest

from core.analysis import Analysis, without_stale_requests
from core.analysis.steps import FITS, STEPS, VALIDATION
from core.base.errors import CurveMapError
from core.settings import Settings, Source
from core.settings.view import StepName
from core.weights.build import build_weights
from core.weights.exporting import inla_file
from tests.models.studies import SMALL, small_settings


@pytest.fixture
def fitted():
    analysis = Analysis(small_settings())
    analysis.fits()
    return analysis


def after(analysis, path, value):
    return Analysis(analysis.settings.changed(path, value), analysis.cache)


def test_a_change_clears_exactly_what_depends_on_it(fitted):
    for path, value in [("compare.trims", [0.2]), ("moran.seed", 4), ("data.title", "Mine")]:
        assert after(fitted, path, value).fits() is fitted.fits()
    other_k = after(fitted, "model.components", 2)
    assert not other_k.has(FITS)
    assert other_k.weights() is fitted.weights()
    assert other_k.fits().data.coordinates is fitted.fits().data.coordinates
    other_w = after(fitted, "weights.kind", "rook")
    assert other_w.has_study()
    assert not other_w.has_weights()
    assert not other_w.has(FITS)


def test_one_changed_digit_of_the_outcome_gives_new_fits_on_the_same_weights(fitted):
    content = (SMALL / "outcome.csv").read_bytes().replace(b"4.729068", b"4.729069")
    changed = after(fitted, "data.outcome.file", Source(name="outcome.csv", content=content))
    assert changed.weights() is fitted.weights()
    assert changed.fits() is not fitted.fits()


@pytest.mark.parametrize(
    ("path", "value", "left"),
    [
        ("data.title", "Mine", {"fits", "bootstrap", "component_search", "monte_carlo"}),
        ("weights.kind", "rook", {"monte_carlo"}),
        ("model.components", 2, {"fits", "component_search", "monte_carlo"}),
        ("compare.folds", 4, {"fits", "bootstrap", "monte_carlo"}),
        ("simulation.rho", 0.1, {"fits", "bootstrap", "component_search"}),
    ],
)
def test_slow_steps_wait_to_be_asked_for_again(path, value, left):
    steps = ("fits", "bootstrap", "component_search", "monte_carlo")
    before = Settings().changed("view.requested", steps)
    assert set(without_stale_requests(before, before.changed(path, value)).view.requested) == left


def test_work_that_is_interrupted_leaves_no_result(fitted):
    def interrupt(share, doing):
        if doing == "Fitting RFPC":
            raise KeyboardInterrupt

    analysis = Analysis(small_settings(), progress=interrupt)
    with pytest.raises(KeyboardInterrupt):
        analysis.fits()
    assert analysis.has_weights()
    assert not analysis.has(FITS)
    assert Analysis(analysis.settings, analysis.cache).comparison().to_numpy() == pytest.approx(
        fitted.comparison().to_numpy(), nan_ok=True
    )


def test_a_misspelt_step_is_refused():
    with pytest.raises(CurveMapError, match="should be 'fits', 'bootstrap'"):
        Settings().changed("view.requested", ("boostrap",))


def test_every_step_that_can_be_requested_is_in_the_table():
    assert set(STEPS) == set(get_args(StepName))


def test_the_studys_digest_follows_the_population(fitted):
    study = fitted.study()
    people = pd.Series(1000.0, study.ids)
    assert len({replace(study, population=p).digest for p in (None, people, people + 1)}) == 3


def test_a_bad_setting_is_refused_in_words():
    with pytest.raises(CurveMapError, match="components cannot be 0"):
        Settings().changed("model.components", 0)


@pytest.mark.parametrize(("rule", "count"), [("keep", 160), ("link", 160), ("drop", None)])
def test_every_step_handles_islands(rule, count):
    settings = small_settings().changed("weights", {"kind": "band", "band_km": 55, "islands": rule})
    islands = Analysis(settings.changed("weights.islands", "keep")).weights().islands.sum()
    assert islands > 0
    analysis = Analysis(settings, workers=1)
    for model in analysis.fits().models.values():
        assert len(model.fitted.dropna()) == (count or 160 - islands)
        assert 0 < model.uncertainty.parameters.se[0] < 0.2
    assert len(analysis.run(VALIDATION).predictions) == 8


def test_new_curves_that_equal_the_old_predict_the_fitted_values(fitted):
    same = after(fitted, "new_data.curves", [{"file": Source.from_path(SMALL / "curves.csv")}])
    for name, model in fitted.fits().models.items():
        assert same.forecast().predictions[name].tolist() == pytest.approx(model.fitted.tolist())


def test_new_curves_on_other_areas_get_their_own_weights(fitted):
    header, *rows = (SMALL / "curves.csv").read_text().splitlines()
    curves = "\n".join([header, *(f"N{k}{row[5:]}" for k, row in enumerate(rows[:30]))])
    points = "\n".join(["id,lat,lon", *(f"N{k},{k % 6 * 1.1},{k // 6}" for k in range(30))])
    new = {
        "areas": {"files": [Source(name="points.csv", content=points.encode())]},
        "curves": [{"file": Source(name="new.csv", content=curves.encode())}],
    }
    analysis = after(after(fitted, "weights.kind", "knn"), "new_data", new)
    forecast, model = analysis.forecast(), analysis.fits().models["FPC"]
    assert any("W was built anew among the 30" in notice for notice in forecast.notices)
    weights = build_weights(forecast.areas, analysis.settings.weights)
    predicted = forecast.predictions["FPC"]
    own_part = predicted - model.fit.estimate.rho * weights.lag(predicted.to_numpy())
    wanted = (model.fit.matrix @ model.fit.estimate.theta)[:30]
    assert own_part[[f"N{k}" for k in range(30)]].tolist() == pytest.approx(wanted)


def test_weights_numbered_by_row_follow_the_order_of_the_areas_file(fitted):
    areas = fitted.study().areas
    graph = Source(name="map.graph", content=inla_file(fitted.weights(), areas))
    first = after(fitted, "weights", {"kind": "file", "file": graph})
    collection = json.loads((SMALL / "areas.geojson").read_text())
    collection["features"].reverse()
    turned = Source(name="areas.geojson", content=json.dumps(collection).encode())
    assert (first.weights().raw != fitted.weights().raw).nnz == 0
    with pytest.raises(CurveMapError, match="numbers its areas by row"):
        after(first, "data.areas.files", [turned]).weights()
