from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from core.models.designs.pursuit import Pursuit
from core.models.robust import hampel_weights, m_scales, spatial_median


def test_the_m_scale_solves_its_equation():
    samples = np.random.default_rng(0).standard_cauchy((5, 300)) * np.logspace(-6, 6, 5)[:, None]
    ratio = np.minimum((samples / (1.56 * m_scales(samples)[:, None])) ** 2, 1)
    assert (1 - (1 - ratio) ** 3).mean(axis=1) == pytest.approx(np.full(5, 0.5))
    assert m_scales(np.array([[0, 0, 0, 1.0, 2]]))[0] == 0


def test_pulls_on_the_spatial_median_cancel():
    rows = np.random.default_rng(1).lognormal(size=(200, 6))
    offsets = rows - spatial_median(rows)
    pull = (offsets / np.linalg.norm(offsets, axis=1, keepdims=True)).mean(axis=0)
    assert np.abs(pull).max() < 1e-7


def test_hampel_weights():
    found = hampel_weights(np.array([0, 1, 1.5, 3, 4, 9]), np.array([1.0, 2, 4]))
    assert found == pytest.approx([1, 1, 2 / 3, 1 / 6, 0, 0])


def test_directions_are_orthonormal_and_ignore_a_far_cluster():
    rows = np.random.default_rng(2).normal(size=(600, 5)) * [5, 2, 1, 0.5, 0.2]
    rows[:60, 4] += 500
    directions = Pursuit(rows, 5).directions(5)
    assert directions.T @ directions == pytest.approx(np.eye(5), abs=1e-12)
    assert abs(directions[0, 0]) > 0.97


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("decay", [0.6, 1.0, 1.5])
def test_stopping_early_gives_the_k_of_the_full_sum(seed, decay):
    generator = np.random.default_rng(seed)
    rows = generator.standard_t(3, (120, 14)) * np.arange(1, 15) ** -decay
    squares = Pursuit(rows, 14).scales(14) ** 2
    full = np.searchsorted(np.cumsum(squares) / squares.sum(), 0.95) + 1
    assert Pursuit(rows, 14).count_explaining(0.95) == full


def test_a_cancelled_fit_that_runs_on_beside_the_next_changes_nothing():
    rows = np.random.default_rng(0).normal(size=(3000, 20)) * np.arange(20, 0, -1)
    alone, shared = Pursuit(rows, 20).directions(4), Pursuit(rows, 20)
    with ThreadPoolExecutor(2) as pool:
        three, four = pool.map(shared.directions, (3, 4))
    assert three == pytest.approx(alone[:, :3])
    assert four == pytest.approx(alone)
