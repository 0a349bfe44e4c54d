import math

import numpy as np
import pandas as pd
import pytest

from core.models.evaluation.scores import score_table, trimmed_errors, trimmed_score
from core.study.observed import Measured
from core.views.comparison.errors import best_cells

OBSERVED = pd.Series([1.0, 2, 3, 4, 100], list("abcde"))


def test_trimming_drops_the_largest_errors_and_matches_by_id():
    predicted = pd.Series([0.0, 5, 4, 3, 2], list("edcba"))
    score = trimmed_score(OBSERVED, predicted, 0.39)
    assert (score.mse, score.r2, score.corr2) == pytest.approx((1, 1 - 1 / 1.25, 1))


def test_the_number_trimmed_survives_rounding():
    observed = pd.Series(np.arange(100.0))
    assert trimmed_score(observed, observed * 0, 0.29).mse == (np.arange(71) ** 2).mean()


def test_r2_of_a_constant_is_not_a_number():
    score = trimmed_score(OBSERVED * 0, OBSERVED, 0)
    assert math.isnan(score.r2)
    assert math.isnan(score.corr2)


def test_ties_share_the_mark_and_an_unconverged_method_gets_none():
    shifts = {"FPC": 0.1, "FPLS": 2, "RFPC": 1, "RFPLS": 1.000001}
    table = score_table(
        Measured(OBSERVED), {n: OBSERVED + s for n, s in shifts.items()}, [0], "train"
    )
    assert best_cells(table, ["FPC"])["MSE"].tolist() == [False, False, True, True]


def test_the_errors_for_many_trims_are_those_of_each_alone():
    observed, predicted = map(pd.Series, np.random.default_rng(0).normal(size=(2, 100)))
    trims = (0, 0.015, 0.29, 0.5)
    each = [trimmed_score(observed, predicted, trim).mse for trim in trims]
    assert trimmed_errors(observed, predicted[::-1], trims) == pytest.approx(each)
