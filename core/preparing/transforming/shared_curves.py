"""A notice where many areas have one curve, as those in one cell of a weather grid do."""

from collections import Counter

from ...base.notices import Notice, warning
from ...base.text import count_noun
from ...study import Curves

_FEW_CURVES = 10


def shared_curves(curves: Curves) -> list[Notice]:
    """Curves of zeros are flagged as a sign of faulty reporting, and are not counted here."""
    areas_each = Counter(hash(row.tobytes()) for row in curves.values if row.any())
    different, areas = len(areas_each), areas_each.total()
    if different < 2 or 2 * different > areas:
        return []
    text = (
        f"{curves.name} has only {count_noun(different, 'different curve')} among {areas:,} areas, "
        f"and up to {max(areas_each.values()):,} areas share one. The effect of {curves.name} "
        f"rests on those {different:,} curves, and its band may be too narrow. Load curves "
        "measured more finely, or use larger areas."
    )
    return [warning(text) if different < _FEW_CURVES else Notice(text)]
