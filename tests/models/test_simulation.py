"""Short, seeded versions of the studies in benchmarks/accuracy.py."""

import pandas as pd
import pytest

from core.models.evaluation.simulation import monte_carlo, summarise
from core.settings.model import SimulationSettings


@pytest.mark.slow
def test_clean_data_give_the_published_errors_and_honest_intervals():
    summary = summarise(monte_carlo(SimulationSettings(outliers=0, runs=60), covariate=1.0))
    assert summary["ise"].tolist() == pytest.approx([0.055, 0.056, 0.057, 0.061], rel=0.15)
    # Of 60 intervals that each cover 95% of the time, fewer than 52 cover once in 350 tries.
    assert summary[["rho_covered", "coefficient_covered"]].min(axis=None) >= 52 / 60
    assert summary["false_alarms"].max() < 0.03


@pytest.mark.slow
def test_outliers_are_found_and_wreck_only_the_classical_methods():
    summary = summarise(monte_carlo(SimulationSettings(runs=60)))
    assert summary["ise"].tolist() == pytest.approx([2.7, 8.8, 0.33, 0.28], rel=0.35)
    robust = summary.loc[["RFPC", "RFPLS"]]
    assert robust["outliers_found"].min() >= 0.95
    assert robust["false_alarms"].max() < 0.03


@pytest.mark.slow
def test_workers_do_not_change_the_numbers():
    design = SimulationSettings(areas=60, runs=5)
    alone, shared = (monte_carlo(design, workers=n) for n in (1, 2))
    pd.testing.assert_frame_equal(alone, shared, rtol=1e-12)
