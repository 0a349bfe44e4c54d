"""A method is called best only by a margin that allows for neighbours being alike."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import t

from benchmarks import controls
from core.analysis import Analysis
from core.analysis.steps import VALIDATION
from core.models.evaluation.margins import equal_regions, margins
from core.models.evaluation.scores import BASELINE
from core.models.evaluation.validation import AS_FITTED
from core.views.comparison.verdict import _claim, contest, margin_grid, verdict
from tests.models.studies import small_analysis, small_settings


def test_the_interval_is_the_jackknifes():
    losses = pd.DataFrame({"A": np.ones(8), "B": np.repeat([1.0, 2, 3, 6], 2)})
    row = margins(losses, np.arange(8) // 2, 0, ["A", "B"]).loc["B"]
    without_each = np.log([11 / 3, 10 / 3, 3, 2])
    se = np.sqrt(3 / 4 * ((without_each - without_each.mean()) ** 2).sum())
    factor = np.exp(t.ppf(0.975, 3) * se)
    assert row.tolist() == pytest.approx([3, 3, 3 / factor, 3 * factor])


def test_regions_are_compact_and_of_equal_size():
    areas = controls.scattered_areas(400)
    points = pd.DataFrame({"lon": areas.lon, "lat": areas.lat}).groupby(equal_regions(areas))
    assert points.size().tolist() == [50] * 8
    assert (points.max() - points.min()).prod(axis=1).sum() < 1.3 * 100


def test_the_interval_holds_a_known_ratio_where_neighbours_are_alike():
    table = controls.margin_coverage(400, 0.5, 1.5, 0.1, runs=150)
    assert table.loc["regions", "covered"] > 0.9 > 0.85 > table.loc["at random", "covered"]
    assert table.loc["regions", "width"] < 0.8


@pytest.mark.parametrize(
    ("second", "same", "claim"),
    [
        ((1.3, 1.1), (3, 2), "A fits it best"),
        ((1.3, 0.99), (3, 2), "it is too close to call which of A and B fits it best"),
        ((1.01, 1.005), (3, 2), "it is too close to call which of A and B fits it best"),
        ((1.3, 1.1), (1.2, 0.9), "no method fits it clearly better than giving every area the"),
        ((1.3, 1.1), (0.9, 0.8), "no method fits it better than giving every area the same"),
    ],
)
def test_the_claim_follows_the_margins(second, same, claim):
    table = pd.DataFrame([(1, 1), second, same], ["A", "B", BASELINE], ["ratio", "low"])
    assert _claim(table, "fit", "it").startswith(claim)


def test_the_margins_are_of_the_papers_trimmed_errors():
    analysis = small_analysis()
    for trim, table in contest(analysis).by_trim.items():
        errors = analysis.comparison().loc[trim, "MSE"]
        assert table["error"].to_dict() == pytest.approx(errors.to_dict())
        assert table["ratio"].to_dict() == pytest.approx((errors / errors.min()).to_dict())
    grid, caption = margin_grid(analysis)
    assert grid.set_index("Method").iloc[:, 1]["FPC"].startswith("+85% (") and "flatters" in caption
    assert verdict(analysis) == (
        "Over all areas, FPLS fits the data best. Without the worst 10% of areas, it is too close "
        "to call which of the methods fits the data best."
    )


def test_cross_validation_decides_once_it_has_run():
    analysis = Analysis(small_settings().changed("model.methods", ["FPC", "RFPC"]), workers=1)
    held_out = analysis.run(VALIDATION).table(AS_FITTED, [0.1]).loc[0.1, "MSPE"]
    errors = contest(analysis).by_trim[0.1]["error"].drop(BASELINE)
    assert errors.to_dict() == pytest.approx(held_out.to_dict())
    assert "unseen regions" in verdict(analysis) and "flatters" not in margin_grid(analysis)[1]
