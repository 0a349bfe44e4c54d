"""W as GAL, GWT and INLA graph files, which GeoDa, libpysal, spdep and R-INLA read."""

import re
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ..base.arrays import Floats
from ..base.errors import CurveMapError
from ..study import Areas
from .links import MAX_LINKS
from .matrix import Weights
from .numbering import study_rows


def gal_file(weights: Weights) -> bytes:
    """Who neighbours whom. The format has no place for the weights themselves."""
    records = (
        f"{label} {len(others)}\n{' '.join(others)}\n" for label, others, _ in _rows(weights)
    )
    return _file(weights, records)


def gwt_file(weights: Weights) -> bytes:
    """Every link with its row-standardised weight. An island gets a weight of 0 on itself."""
    records = (
        "".join(
            f"{label} {other} {value!r}\n"
            for other, value in zip(others, values.tolist(), strict=True)
        )
        or f"{label} {label} 0\n"
        for label, others, values in _rows(weights)
    )
    return _file(weights, records)


def inla_file(weights: Weights, areas: Areas) -> bytes:
    """Mutual neighbours, as INLA needs them, numbered in the order of the areas file."""
    if problem := export_problem(weights):
        raise CurveMapError(problem)
    order = study_rows(areas.subset(weights.ids))
    links = weights.raw_links()[order][:, order]
    mutual = sparse.csr_array((links + links.T) > 0).sorted_indices()
    lines = (
        " ".join(map(str, [number, len(others), *(others + 1)]))
        for number, others in enumerate(np.split(mutual.indices, mutual.indptr[1:-1]), 1)
    )
    return "\n".join([str(len(order)), *lines, ""]).encode()


def export_problem(weights: Weights) -> str | None:
    """Why this W cannot be written, if it cannot."""
    if weights.is_dense and len(weights) * (len(weights) - 1) > MAX_LINKS:
        return (
            f"These weights have over {MAX_LINKS // 10**6} million links, too many for a file. "
            "Set a cut-off distance, or choose nearest neighbours."
        )
    if len(set(_labels(weights))) < len(weights):
        return "Some ids differ only in spaces, which these formats cannot hold. Use other ids."
    return None


def _file(weights: Weights, records: Iterator[str]) -> bytes:
    if problem := export_problem(weights):
        raise CurveMapError(problem)
    return b"".join([f"0 {len(weights)} areas id\n".encode(), *map(str.encode, records)])


def _labels(weights: Weights) -> list[str]:
    return [re.sub(r"\s", "_", area_id) for area_id in weights.ids]


def _rows(weights: Weights) -> Iterator[tuple[str, list[str], Floats]]:
    labels, links = np.array(_labels(weights), dtype=object), weights.raw_links()
    for row, label in enumerate(labels):
        span = slice(links.indptr[row], links.indptr[row + 1])
        yield label, labels[links.indices[span]].tolist(), links.data[span] * weights.row_scale[row]
