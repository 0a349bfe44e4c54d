"""The prior of the spatial effect u: an intrinsic CAR, scaled within each connected part."""

from dataclasses import dataclass

import numpy as np
import qdldl
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...base.arrays import Floats, Integers, Mask
from ...base.progress import tick
from ...base.threads import one_thread
from ...weights.matrix import Weights
from .inverse import Block, inverse_diagonal, plan_blocks


@dataclass(frozen=True, eq=False)
class Structure:
    """Plain arrays that no fit changes, so that threads can share them."""

    precision: sparse.csc_array
    """The upper triangle of u's precision, n by n. An island has 1 on the diagonal."""
    parts: Integers
    """The connected part of each area, numbered from 0. In each, u sums to zero."""
    islands: Mask
    """Areas with no neighbour. Their u is standard normal."""
    variances: Floats
    """The prior variance of each u. Their geometric mean is 1 in each part."""
    order: Integers
    """The order of elimination that `blocks` was planned for."""
    blocks: tuple[Block, ...]

    def __len__(self) -> int:
        return len(self.parts)


def car_structure(weights: Weights) -> Structure:
    """Two areas are neighbours if either has any weight on the other. W must be sparse."""
    if weights.is_dense:
        raise ValueError("a dense W has no neighbours")
    links = sparse.csr_array((weights.raw + weights.raw.T) > 0, dtype=float)  # type: ignore[union-attr]
    degrees = links.sum(axis=1)
    islands = degrees == 0
    parts = connected_components(links, directed=False)[1].astype(np.intp)
    sizes = np.bincount(parts)[parts]
    above = sparse.triu(links, 1)

    # Adding 1 at one area of each part gives a generalised inverse; centring it gives u's own.
    anchored = degrees.copy()
    anchored[np.unique(parts, return_index=True)[1]] += 1
    solver = qdldl.Solver(sparse.csc_array(sparse.diags_array(anchored) - above), upper=True)
    lower, pivots, order = solver.factors()
    tick()
    blocks = plan_blocks(lower)
    variances = np.empty(len(parts))
    with one_thread():
        variances[order] = inverse_diagonal(lower, pivots, blocks)
    means = solver.solve(1 / sizes)
    variances += np.bincount(parts, means)[parts] / sizes - 2 * means
    variances[islands] = 1.0

    scales = np.exp(np.bincount(parts, np.log(variances))[parts] / sizes)
    precision = sparse.diags_array(scales) @ (sparse.diags_array(degrees + islands) - above)
    precision = sparse.csc_array(precision).sorted_indices()
    return Structure(precision, parts, islands, variances / scales, order, blocks)
