from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.analysis import Analysis
from core.analysis.steps import COMPONENT_SEARCH, SENSITIVITY
from core.base.errors import CurveMapError
from core.models.evaluation import validation
from core.settings.model import CompareSettings
from tests.models.studies import EXPECTED, WEIGHTS, fit_study, small_analysis

VARIANTS = [validation.AS_FITTED, validation.WITHOUT_WEIGHTS, validation.Variant(components=2)]


def blocks():
    return validation.spatial_blocks(small_analysis().study().areas, CompareSettings())


def test_blocks_are_regions():
    regions, weights = blocks(), small_analysis().weights()
    assert sorted(regions.unique()) == [1, 2, 3, 4, 5]
    same = regions.to_numpy()[:, None] == regions.to_numpy()
    assert (weights.toarray() * same).sum() / len(regions) > 0.75


@pytest.mark.slow
@pytest.mark.parametrize("weights", WEIGHTS)
def test_nothing_of_a_held_out_outcome_reaches_its_prediction(weights):
    problem, regions = small_analysis(weights).fits().data, blocks()
    held_out = regions.index[regions == 2]
    wild = problem.outcome.copy()
    wild[held_out] = np.random.default_rng(0).normal(1e6, 1e6, len(held_out))
    honest, spoiled = (
        validation.cross_validate(p, regions, VARIANTS, workers=1).predictions
        for p in (problem, replace(problem, outcome=wild))
    )
    assert len(honest) == 12
    kept = validation.predict_held_out(replace(problem, outcome=wild), VARIANTS, held_out)
    for key, predicted in honest.items():
        assert kept[key].tolist() == pytest.approx(predicted[held_out].tolist(), abs=1e-12)
    # The other regions train on those outcomes, so the spoiling is no empty gesture.
    key = (validation.WITHOUT_WEIGHTS, "FPC")
    assert (spoiled[key] - honest[key]).drop(held_out).abs().min() > 1


@pytest.mark.slow
def test_workers_do_not_change_the_numbers():
    problem = small_analysis().fits().data
    alone, shared = (
        validation.cross_validate(problem, blocks(), VARIANTS, workers=n) for n in (1, 2)
    )
    for key, predicted in alone.predictions.items():
        assert predicted.tolist() == pytest.approx(shared.predictions[key].tolist(), rel=1e-12)


def test_a_category_found_in_one_region_only_does_not_stop_the_folds():
    analysis, regions = small_analysis(), blocks()
    study = replace(analysis.study(), covariates=pd.DataFrame({"state": regions.astype(str)}))
    problem = fit_study(study, analysis.weights()).data
    found = validation.cross_validate(problem, regions, [validation.AS_FITTED], workers=1)
    assert np.isfinite(found.table(validation.AS_FITTED, [0.0]).to_numpy()).all()
    assert len(found.predictions) == 4


@pytest.mark.slow
def test_the_search_for_k_prefers_the_components_that_carry_signal():
    errors = (
        Analysis(small_analysis().settings, workers=1).run(COMPONENT_SEARCH).errors_by_count(0.1)
    )
    assert errors.loc[3, "RFPC"] < errors.loc[1, "RFPC"]


def test_too_many_regions():
    areas = small_analysis().study().areas
    with pytest.raises(CurveMapError, match="fewer regions"):
        validation.spatial_blocks(areas.subset(areas.ids[:12]), CompareSettings())


def test_methods_by_weights_agree_with_separate_fits():
    outcomes = small_analysis("knn:5").run(SENSITIVITY).outcomes
    rhos = {label: methods["FPC"].spatial for label, methods in outcomes.items()}
    assert rhos.pop("None (ρ = 0)") == 0
    assert len(rhos) == 5
    for expected in EXPECTED["weights"].values():
        assert pytest.approx(expected["direct"]["FPC"]["rho"], abs=1e-4) in rhos.values()
