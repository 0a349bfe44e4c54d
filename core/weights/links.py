"""Sparse weights from lists of links, and how many links are manageable."""

import numpy as np
from scipy import sparse

from ..base.arrays import Floats, Integers
from ..base.errors import CurveMapError

MAX_LINKS = 12_000_000
MAX_DENSE_AREAS = 32_000


def one_way(
    size: int, rows: Integers, columns: Integers, values: Floats | None = None
) -> sparse.csr_array:
    """Links that are each listed once. Without values, each weighs 1."""
    values = np.ones(len(rows)) if values is None else values
    at = (rows.astype(np.int32), columns.astype(np.int32))
    links = sparse.csr_array((values, at), shape=(size, size))
    links.eliminate_zeros()
    return links


def both_ways(
    size: int, rows: Integers, columns: Integers, values: Floats | None = None
) -> sparse.csr_array:
    links = one_way(size, rows, columns, values)
    return links.maximum(links.T).tocsr()


def check_links(expected: float, what: str, remedy: str) -> None:
    if expected > MAX_LINKS:
        raise CurveMapError(
            f"{what} would make about {expected / 1e6:,.0f} million links between areas, "
            f"and the limit is {MAX_LINKS / 1e6:.0f} million. {remedy}"
        )
