import numpy as np

from tests.table_files import VALUES, load, said, wide


def test_few_different_curves_are_counted():
    loaded = load(wide(VALUES[np.arange(14) % 3]))
    assert "only 3 different curves among 14 areas, and up to 5 areas share one" in said(loaded)


def test_curves_of_zeros_are_not_counted():
    assert "different curves" not in said(load(wide(VALUES * (np.arange(14) < 4)[:, None])))
