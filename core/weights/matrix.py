"""The row-standardised spatial weights W."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse

from ..base.arrays import Floats, Integers, Mask
from ..base.cache import cached_property
from ..study import positions
from .kernel import SymmetricKernel

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Weights:
    """W is `raw` with each row divided by its sum. An island's row is zero."""

    ids: pd.Index
    raw: sparse.csr_array | SymmetricKernel
    """Weights before standardising: finite, not negative, zero on the diagonal."""
    description: str
    """A few words, such as "8 nearest neighbours"."""
    notices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not np.isfinite(self.row_sums).all():
            raise ValueError("weights must be finite")
        raw = self.raw
        if not isinstance(raw, SymmetricKernel) and (raw.diagonal().any() or (raw.data <= 0).any()):
            raise ValueError("stored weights must be positive and off the diagonal")

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def is_dense(self) -> bool:
        return isinstance(self.raw, SymmetricKernel)

    @cached_property
    def row_sums(self) -> Floats:
        return self.raw @ np.ones(len(self))

    @property
    def islands(self) -> Mask:
        return self.row_sums == 0

    @cached_property
    def row_scale(self) -> Floats:
        """What each raw row is multiplied by."""
        return np.divide(1.0, self.row_sums, out=np.zeros(len(self)), where=~self.islands)

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether the raw weights are. W itself hardly ever is."""
        return isinstance(self.raw, SymmetricKernel) or (self.raw != self.raw.T).nnz == 0

    def cached(self, compute: Callable[["Weights"], Result]) -> Result:
        """`compute(self)`, cached on this object, with which it also goes to worker processes."""
        kept: dict[object, Any] = self.__dict__.setdefault("_cached", {})
        if compute not in kept:
            # A result that referred back to this object would keep W alive until a full collection.
            twin = copy(self)
            del twin.__dict__["_cached"]
            kept[compute] = compute(twin)
        return kept[compute]

    def lag(self, values: Floats, transposed: bool = False) -> Floats:
        """W, or its transpose, times a vector or each column of a matrix."""
        if transposed:
            flipped = self.raw if isinstance(self.raw, SymmetricKernel) else self.raw.T
            return flipped @ (values.T * self.row_scale).T
        return ((self.raw @ values).T * self.row_scale).T

    def squared_raw_times(self, values: Floats) -> Floats:
        """The matrix of the squared raw weights, times the values."""
        if isinstance(self.raw, SymmetricKernel):
            return self.raw.product(values, squared=True)
        return self.raw.power(2) @ values

    def symmetrised(self) -> Floats:
        """For symmetric raw weights, the dense symmetric matrix with W's eigenvalues."""
        root = np.sqrt(self.row_scale)
        return self.raw.toarray() * root * root[:, None]

    def entries(self, rows: Integers, columns: Integers) -> Floats:
        """W at pairs of positions, given as two arrays of one shape."""
        if isinstance(self.raw, SymmetricKernel):
            return self.raw.entries(rows, columns) * self.row_scale[rows]
        return self.raw[rows.ravel(), columns.ravel()].reshape(rows.shape) * self.row_scale[rows]

    def row(self, area_id: str) -> pd.Series:
        """One area's neighbours and their weights."""
        everyone = np.arange(len(self))
        weights = self.entries(np.full(len(self), self.ids.get_loc(area_id)), everyone)
        return pd.Series(weights, self.ids, name="Weight")[weights > 0]

    def raw_links(self) -> sparse.csr_array:
        return sparse.csr_array(self.raw.toarray() if self.is_dense else self.raw)

    def toarray(self) -> Floats:
        return self.raw.toarray() * self.row_scale[:, None]

    def subset(self, ids: pd.Index) -> "Weights":
        """W among some of the areas, kept in their order, standardised again."""
        kept = np.sort(positions(self.ids, ids))
        raw = self.raw
        part = raw.subset(kept) if isinstance(raw, SymmetricKernel) else raw[kept][:, kept]
        return Weights(self.ids[kept], part, self.description)
