"""The diagonal of a sparse matrix's inverse, exactly, from its factors L D Lᵀ.

This is Takahashi's recursion. Columns are taken in blocks, so that dense products do the work.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dtrtri

from ...base.arrays import Floats, Integers

BLOCK_COLUMNS = 48


@dataclass(frozen=True, eq=False)
class Block:
    """Columns that are connected in the elimination tree, and the later rows that they reach."""

    columns: Integers
    parent: int
    """The position of the block whose columns and later rows hold these later rows, or −1."""
    later: Integers
    """The later rows, as positions among the parent's columns and later rows."""
    entries: Integers
    """Where these columns' values are in L's data."""
    places: Integers
    """Where they go in the flattened dense block."""


def plan_blocks(lower: sparse.csc_matrix) -> tuple[Block, ...]:
    """Blocks for any L of this pattern, each after its parent and depth first."""
    size, starts, rows = lower.shape[0], lower.indptr, lower.indices
    counts = np.diff(starts)
    parents = np.full(size, -1)
    parents[counts > 0] = rows[starts[:-1][counts > 0]]
    tops = _block_tops(parents.tolist(), counts.tolist())
    order = np.argsort(tops, kind="stable")
    unique, first = np.unique(tops[order], return_index=True)
    members = dict(zip(unique.tolist(), np.split(order, first[1:]), strict=True))
    children: dict[int, list[int]] = {}
    for top in members:
        children.setdefault(int(tops[parents[top]]) if parents[top] >= 0 else -1, []).append(top)

    blocks: list[Block] = []
    waiting = [(top, -1, order[:0]) for top in children[-1]]
    while waiting:
        top, parent, parent_rows = waiting.pop()
        columns, later = members[top], rows[starts[top] : starts[top + 1]]
        own_rows = np.concatenate([columns, later])
        lengths = counts[columns]
        column = np.repeat(np.arange(len(columns)), lengths)
        entries = (starts[columns] - lengths.cumsum() + lengths)[column] + np.arange(len(column))
        places = np.searchsorted(own_rows, rows[entries]) * len(columns) + column
        waiting += [(child, len(blocks), own_rows) for child in children.get(top, [])]
        blocks.append(Block(columns, parent, np.searchsorted(parent_rows, later), entries, places))
    return tuple(blocks)


def _block_tops(parents: list[int], counts: list[int]) -> Integers:
    """For each column, the last column of its block."""
    sizes, joined = [1] * len(parents), [False] * len(parents)
    for column, parent in enumerate(parents):
        if parent < 0:
            continue
        same_rows = counts[column] == counts[parent] + 1 and counts[column] > BLOCK_COLUMNS
        if sizes[column] + sizes[parent] <= BLOCK_COLUMNS * (4 if same_rows else 1):
            sizes[parent] += sizes[column]
            joined[column] = True
    tops = list(range(len(parents)))
    for column in reversed(range(len(parents))):
        if joined[column]:
            tops[column] = tops[parents[column]]
    return np.array(tops)


def inverse_diagonal(lower: sparse.csc_matrix, pivots: Floats, blocks: tuple[Block, ...]) -> Floats:
    """The diagonal of the inverse of (I + lower) diag(pivots) (I + lower)ᵀ."""
    diagonal = np.empty(len(pivots))
    ancestors: list[tuple[int, Floats]] = []
    for position, block in enumerate(blocks):
        while ancestors and ancestors[-1][0] != block.parent:
            ancestors.pop()
        width = len(block.columns)
        height = width + len(block.later)
        dense = np.zeros((height, width))
        dense.ravel()[block.places] = lower.data[block.entries]
        np.fill_diagonal(dense[:width], 1.0)
        solved = dtrtri(dense[:width].T, lower=0, unitdiag=1)[0].T
        inverse = np.empty((height, height))
        inverse[:width, :width] = solved.T / pivots[block.columns] @ solved
        if ancestors:
            known = ancestors[-1][1].take(block.later, axis=0).take(block.later, axis=1)
            slopes = dense[width:] @ solved
            cross = -(known @ slopes)
            inverse[:width, :width] -= slopes.T @ cross
            inverse[width:, :width], inverse[:width, width:] = cross, cross.T
            inverse[width:, width:] = known
        diagonal[block.columns] = inverse.diagonal()[:width]
        ancestors.append((position, inverse))
    return diagonal
