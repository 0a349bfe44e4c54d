"""The words and numbers said of a test for clusters, on maps small enough to work by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.statistics.peaks import peak_positions
from core.statistics.tally import Tally
from core.views.clusters.curves import ClusterCurves, contrast
from core.views.clusters.sentences import meaning
from tests.statistics.test_other_statistics import compute
from tests.views.maps.builders import grid, squares, weights_of

NO_AREA = "no single area passes the local test."


def chequerboard(statistic):
    """Every rook neighbour is the opposite: I is −1, and C is 2 × 63 / 64."""
    areas = squares(grid(8, 8))
    y = pd.Series(np.indices((8, 8)).sum(axis=0).ravel() % 2, areas.ids)
    return compute(statistic, y, weights_of(areas, "rook"), permutations=199, correction="fdr")


@pytest.mark.parametrize(
    ("statistic", "numbers"), [("moran", "Moran's I = -1.00"), ("geary", "Geary's C = 1.97")]
)
def test_a_chequerboard_is_less_alike_than_chance(statistic, numbers):
    assert meaning(chequerboard(statistic)).replace("−", "-") == (
        f"Neighbouring areas are less alike than chance would make them ({numbers}, p ≤ 0.01); "
        + NO_AREA
    )


@pytest.mark.parametrize(
    ("overall", "p", "words"),
    [
        (0.2, 0.06, "about as alike"),
        (0.2, 0.05, "more alike"),
        # Chance makes I −1/63, not 0.
        (-0.015, 0.02, "more alike"),
        (-0.016, 0.02, "less alike"),
    ],
)
def test_the_verdict_turns_at_the_level_and_at_what_chance_gives(overall, p, words):
    sentence = meaning(replace(chequerboard("moran"), overall=overall, p=p))
    assert words in sentence and f"p = {p})" in sentence


def test_a_p_value_counts_the_map_itself_among_the_permutations():
    tally = Tally(np.array([100.0, 97.5, 2, 50]), 0.0)
    tally.add(np.tile(np.arange(1.0, 100), (4, 1)))
    assert tally.p == pytest.approx([2 * 1 / 100, 2 * 3 / 100, 2 * 3 / 100, 1])


def test_a_curve_can_peak_at_either_end_of_the_window():
    rising = 100 + np.arange(120.0)
    assert peak_positions(np.array([rising, rising[::-1]]), False) == pytest.approx([119, 0])


def test_the_contrast_gives_each_group_its_own_value():
    medians = {"Hot spots": [1.0, 2, 3, 9], "Cold spots": [2.0, 12.5, 4, 1]}
    quartiles = {name: np.tile(median, (3, 1)) for name, median in medians.items()}
    times = pd.date_range("2021-01-01", periods=4)
    assert contrast(ClusterCurves("cases", times, quartiles, {})) == (
        "The median curve of the hot spots lies below that of the cold spots at 3 of the 4 times. "
        "They differ most at 2021-01-02, with 2.00 in the hot spots and 12.5 in the cold spots."
    )
