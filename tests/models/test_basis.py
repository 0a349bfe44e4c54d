import numpy as np
import pytest

from core.models.designs.basis import default_size, spline_basis


def test_default_sizes():
    assert [default_size(*shape) for shape in [(3084, 365), (48, 81), (500, 37), (9, 4)]] == [
        40,
        12,
        29,
        4,
    ]


def test_dot_products_are_integrals():
    t = np.linspace(1, 3, 30)
    basis = spline_basis(t, 10)
    square, cube = np.array([t**2, t**3]) @ basis.to_coordinates
    assert square @ cube == pytest.approx((3**6 - 1) / 6)
    assert square @ basis.integrals == pytest.approx((3**3 - 1) / 3)
    assert basis.functions @ cube == pytest.approx(t**3)


def test_a_grid_with_a_long_gap_stays_well_posed():
    t = np.concatenate([np.arange(30.0), np.arange(200.0, 365, 14)])
    basis = spline_basis(t, default_size(1000, len(t)))
    line = (2 + t) @ basis.to_coordinates
    assert line @ basis.integrals == pytest.approx(2 * t[-1] + t[-1] ** 2 / 2)
    noise = np.random.default_rng(0).normal(size=(200, len(t))) @ basis.to_coordinates
    # Between the observations, smoothed noise is about as large as the noise itself.
    assert np.sqrt((noise**2).sum(axis=1).mean() / t[-1]) < 3
