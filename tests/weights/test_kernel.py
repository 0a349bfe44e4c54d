import pickle

import numpy as np
import pytest

from core.weights import kernel

SIZE = 1100


@pytest.fixture(params=[SIZE, 0], ids=["in a square", "in panels"])
def pair(request, monkeypatch):
    monkeypatch.setattr(kernel, "MAX_IN_SQUARE", request.param)
    monkeypatch.setattr(kernel, "SHARED_ROWS", 2 * kernel.PANEL_ROWS)
    upper = np.triu(np.random.default_rng(0).random((SIZE, SIZE)), 1)
    full = upper + upper.T
    return kernel.SymmetricKernel(SIZE, lambda rows, columns: full[rows, columns].copy()), full


@pytest.mark.parametrize("shape", [(SIZE,), (SIZE, 0), (SIZE, 1), (SIZE, 3), (SIZE, 20)])
def test_products_are_the_full_matrix_s(pair, shape):
    stored, full = pair
    values = np.random.default_rng(1).normal(size=shape)
    assert stored @ values == pytest.approx(full @ values, abs=1e-11)
    assert stored.product(values, squared=True) == pytest.approx(full**2 @ values, abs=1e-11)


def test_entries_subsets_and_copies_are_the_full_matrix_s(pair):
    stored, full = pair
    rows, columns = np.random.default_rng(2).integers(SIZE, size=(2, 500))
    kept = np.unique(rows)
    assert np.array_equal(stored.entries(rows, columns), full[rows, columns])
    assert np.array_equal(stored.subset(kept).toarray(), full[np.ix_(kept, kept)])
    assert np.array_equal(pickle.loads(pickle.dumps(stored)).toarray(), full)
