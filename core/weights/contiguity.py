"""Queen and rook weights, of any order."""

import numpy as np
from scipy import sparse

from ..base.arrays import Integers
from ..base.errors import CurveMapError
from ..base.progress import Progress
from ..base.text import count_noun
from ..settings.weights import WeightsSettings
from ..study import Areas
from .links import check_links, one_way
from .matrix import Weights


def contiguity(areas: Areas, settings: WeightsSettings, progress: Progress) -> Weights:
    description = f"{settings.kind.capitalize()} contiguity"
    if areas.shapes is None:
        raise CurveMapError(
            f"{description} needs boundaries, and these areas are points. "
            "Choose weights based on distance, or load a boundary file."
        )
    from .borders import touching

    progress(0.1, "Finding shared borders")
    raw, bridged = touching(areas.shapes, settings.kind == "rook", settings.snap_metres)
    if settings.order > 1:
        progress(0.7, "Finding neighbours of neighbours")
        raw = _higher_order(raw, settings.order, settings.include_lower_orders)
        which = "up to" if settings.include_lower_orders else "of"
        description += f" {which} order {settings.order}"
    notice = f"A narrow gap counts as a border for {count_noun(bridged, 'pair')} of areas."
    return Weights(areas.ids, raw, description, (notice,) if bridged else ())


def _higher_order(first: sparse.csr_array, order: int, include_lower: bool) -> sparse.csr_array:
    size = first.shape[0]
    steps = first.astype(bool)

    def walk(starts: Integers) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The areas reached in up to `order` steps, and those that take exactly so many."""
        reached = frontier = sparse.eye_array(size, dtype=bool, format="csr")[starts]
        for _ in range(order):
            frontier = (frontier @ steps) > reached
            reached = reached + frontier
        return reached, frontier

    sample = np.arange(0, size, max(1, size // 200))
    expected = (walk(sample)[0].nnz / len(sample) - 1) * size
    check_links(expected, f"Contiguity of order {order}", "Choose a lower order.")
    rows, columns = walk(np.arange(size))[0 if include_lower else 1].nonzero()
    return one_way(size, rows[rows != columns], columns[rows != columns])
