"""Array types, and content digests for keying results."""

import hashlib

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Mask = NDArray[np.bool_]


def frozen_floats(values: ArrayLike) -> Floats:
    """The values as a read-only array of floats. They are copied unless they are one already."""
    flags = values.flags if isinstance(values, np.ndarray) else None
    is_frozen = flags is not None and flags.owndata and not flags.writeable
    array = np.array(values, dtype=np.float64, order="C", copy=None if is_frozen else True)
    array.flags.writeable = False
    return array


def digest(*parts: object) -> str:
    """A digest of every byte of the parts: numeric arrays, or values with a stable repr."""
    hasher = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            hasher.update(repr((part.shape, part.dtype.str)).encode())
            hasher.update(np.ascontiguousarray(part).data)
        else:
            hasher.update(repr(part).encode())
        hasher.update(b"\0")
    return hasher.hexdigest()


def rank_correlation(first: ArrayLike, second: ArrayLike) -> float:
    """Spearman's, over the pairs that have both values. It is 0 where either does not vary."""
    import pandas as pd

    pairs = pd.DataFrame(np.column_stack([first, second])).dropna()
    return float(pairs.corr("spearman").iloc[0, 1]) if pairs.nunique().min() > 1 else 0.0
