"""The weights that a new study starts with."""

import numpy as np
import pandas as pd
import pytest
import shapely

from core.settings import Settings, new_study
from core.study import Areas
from core.weights.build import build_weights


def row_of_squares(apart, with_shapes=True):
    """Twenty squares side by side, the last few of which touch nothing."""
    ids, west = pd.Index([f"{k:02d}" for k in range(20)]), np.arange(20.0)
    west += np.maximum(0, west - 19 + apart)
    shapes = shapely.box(west, 0, west + 1, 1) if with_shapes else None
    return Areas(ids, ids, west + 0.5, np.full(20, 0.5), shapes)


@pytest.mark.parametrize(
    ("areas", "description"),
    [
        (row_of_squares(0), "Queen contiguity"),
        (row_of_squares(2), "Queen contiguity, islands linked"),
        (row_of_squares(3), "6 nearest neighbours"),
        (row_of_squares(0, with_shapes=False), "6 nearest neighbours"),
    ],
)
def test_a_new_study_has_near_neighbours_and_no_island(areas, description):
    weights = build_weights(areas, new_study().weights)
    assert (weights.description, weights.islands.any()) == (description, False)


def test_commands_and_the_papers_example_keep_inverse_distance():
    assert Settings().weights.kind == new_study(Settings()).weights.kind == "inverse-distance"
