"""W as esda takes it."""

from typing import Any

import numpy as np
from scipy import sparse

from ..base.arrays import Floats
from ..weights.kernel import SymmetricKernel
from ..weights.matrix import Weights

MAX_LINKS = 1_000_000
"""esda lists every link in a table, which takes a minute for all pairs of the US counties."""


def graph_for_esda(weights: Weights, self_weights: Floats | None = None) -> Any:
    """A libpysal Graph of the raw weights, with positions as ids; None if it has too many links.

    An island is linked to itself, as esda would otherwise leave it out and shift the rest.
    """
    raw = weights.raw
    if (raw.size**2 if isinstance(raw, SymmetricKernel) else raw.nnz) > MAX_LINKS:
        return None
    from libpysal.graph import Graph

    links = sparse.csr_array(raw.toarray() if weights.is_dense else raw)
    diagonal = np.where(weights.islands, 1.0, 0.0 if self_weights is None else self_weights)
    return Graph.from_sparse(links + sparse.diags_array(diagonal))
