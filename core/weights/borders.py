"""Which shapes touch, in files whose borders are exact and in files whose borders are not."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse

from ..base.arrays import Floats, Integers, Mask
from .links import both_ways

Shapes = NDArray[Any]

METRES_PER_DEGREE = 111_195
# The automatic gap, as a share of the width of the smaller of two areas.
SNAP_SHARE = 0.002
# In degrees: a millimetre, which covers the rounding of arithmetic.
TOUCHING = 1e-8
# A contact is a border, not a corner, if it is this many gaps long...
BORDER_GAPS = 20
# ...and thin: its perimeter squared over its area is 16 for a square, and 40 at 8 by 1.
THIN = 40
# An overlap of this share of the smaller area is no corner either.
LARGE_OVERLAP = 0.1
HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def touching(shapes: Shapes, rook: bool, snap_metres: float | None) -> tuple[sparse.csr_array, int]:
    """Links between shapes that meet, and how many pairs were joined across a gap.

    Most pairs are found from shared vertices and edges. Only the rest need geometric tests.
    """
    size = len(shapes)
    shapes, owners = _flattened(shapes)
    by_vertex, by_edge = _shared(shapes)
    if snap_metres is None:
        reach = np.maximum(SNAP_SHARE * np.sqrt(shapely.area(shapes)), TOUCHING)
    else:
        reach = np.full(len(shapes), max(snap_metres / METRES_PER_DEGREE, TOUCHING))

    boxes = shapely.bounds(shapes) + reach[:, None] * [-1, -1, 1, 1]
    left, right = shapely.STRtree(shapes).query(shapely.box(*boxes.T))
    exact = by_edge if rook else by_vertex
    left, right = left[left < right], right[left < right]
    if len(left):
        unlinked = exact[left, right] == 0
        left, right = left[unlinked], right[unlinked]
    gaps = np.minimum(reach[left], reach[right])
    shapely.prepare(shapes)
    near = shapely.dwithin(shapes[left], shapes[right], gaps)
    left, right, gaps = left[near], right[near], gaps[near]
    meet = shapely.dwithin(shapes[left], shapes[right], TOUCHING)

    linked = np.zeros(len(left), dtype=bool)
    if not rook:
        # Where borders are drawn exactly, corners that just miss each other really do miss.
        shares_edge = np.diff(by_edge.indptr) > 0
        linked = meet | ~(shares_edge[left] & shares_edge[right]) | (snap_metres is not None)
    for allowed in (gaps, np.full(len(gaps), TOUCHING)):
        undecided = np.flatnonzero(~linked)
        linked[undecided] = _along_a_border(
            shapes, left[undecided], right[undecided], allowed[undecided]
        )

    rows, columns = exact.nonzero()
    rows, columns = owners[np.r_[rows, left[linked]]], owners[np.r_[columns, right[linked]]]
    links = both_ways(size, rows[rows != columns], columns[rows != columns])
    links.data[:] = 1.0
    return links, int((linked & ~meet).sum())


def _flattened(shapes: Shapes) -> tuple[Shapes, Integers]:
    """Copies on a plane of about equal scale both ways, with the area that each belongs to.

    Shapes that end at 180° W are repeated at 180° E, to meet their neighbours there.
    """
    west, south, _, north = shapely.bounds(shapes).T
    cut = np.flatnonzero(west <= -180 + TOUCHING)
    repeated = shapely.transform(shapes[cut], lambda xy: xy + np.array([360, 0]))
    scale = np.array([np.cos(np.radians(np.median(south + north) / 2)), 1.0])
    flat = shapely.transform(np.concatenate([shapes, repeated]), lambda xy: xy * scale)
    return flat, np.r_[np.arange(len(shapes)), cut]


def _shared(shapes: Shapes) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The pairs of shapes with a vertex in common, and those with an edge in common."""
    _, xy, offsets = shapely.to_ragged_array(shapes, include_z=False)
    starts = offsets[-1]
    for level in reversed(offsets[:-1]):
        starts = level[starts]
    owners = np.repeat(np.arange(len(shapes)), np.diff(starts))
    # Sorting a hash of x and y brings equal vertices together.
    bits = (xy + 0.0).view(np.uint64)
    order = np.argsort((bits[:, 0] ^ bits[:, 0] >> 32) * HASH_MULTIPLIER + bits[:, 1])
    is_new = np.r_[True, np.diff(xy[order], axis=0).any(axis=1)]
    vertices = np.empty(len(xy), dtype=np.int64)
    vertices[order] = is_new.cumsum()
    by_vertex = _sharing(len(shapes), owners[order], is_new)

    is_edge = vertices[:-1] != vertices[1:]
    is_edge[offsets[0][1:-1] - 1] = False
    tails, heads = vertices[:-1][is_edge], vertices[1:][is_edge]
    edges = np.minimum(tails, heads) * (len(xy) + 1) + np.maximum(tails, heads)
    order = np.argsort(edges)
    is_new = np.r_[True, np.diff(edges[order]) > 0]
    return by_vertex, _sharing(len(shapes), owners[:-1][is_edge][order], is_new)


def _sharing(size: int, owners: Integers, is_new: Mask) -> sparse.csr_array:
    """Links among the owners in each run, where `is_new` marks the start of a run."""
    starts = np.r_[np.flatnonzero(is_new), len(owners)]
    runs = sparse.csr_array((np.ones_like(is_new), owners, starts), shape=(len(starts) - 1, size))
    rows, columns = (runs.T @ runs).nonzero()
    return both_ways(size, rows[rows < columns], columns[rows < columns])


def _along_a_border(shapes: Shapes, left: Integers, right: Integers, gaps: Floats) -> Mask:
    """Whether each pair meets along a line, rather than only at a corner."""
    bounds = shapely.bounds(shapes)
    low = np.maximum(bounds[left, :2], bounds[right, :2])
    high = np.minimum(bounds[left, 2:], bounds[right, 2:])
    candidates = np.flatnonzero((high - low).max(axis=1) > gaps)
    first, second, gap = shapes[left[candidates]], shapes[right[candidates]], gaps[candidates]
    contact = shapely.intersection(first, shapely.buffer(second, 2 * gap, quad_segs=2))
    pieces, pair = shapely.get_parts(contact, return_index=True)
    outline, area = shapely.length(pieces), shapely.area(pieces)
    smaller = np.minimum(shapely.area(first), shapely.area(second))
    border = (outline > 4 * BORDER_GAPS * gap[pair]) & (outline**2 > THIN * area)
    is_along = np.zeros(len(left), dtype=bool)
    is_along[candidates[pair[border | (area > LARGE_OVERLAP * smaller[pair])]]] = True
    return is_along
