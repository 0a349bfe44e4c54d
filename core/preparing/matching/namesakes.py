"""Rows of the areas file that share a name, and are different places all the same."""

import re

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers
from ...reading.areas import AreaTable
from ...reading.tables.table import Levels, Table
from ...reading.values.words import plain

_PARENT = re.compile(r".*(state|stusps|provin|region|country|land\b|canton|(name|gid|adm)_?[01]).*")


def told_apart(file: AreaTable, table: Table, column: str) -> Levels | None:
    """The column's names, numbered where one stands for several places; None if none does.

    Rows with one name are parts of one area if they lie close together, in one state or region.
    """
    levels = table.levels(column)
    is_shared = (np.bincount(levels.codes) > 1) & np.array(levels.texts, bool)
    if not is_shared.any():
        return None
    boxes = _boxes(file)
    reach = _usual_width(boxes)
    parents = np.zeros(len(table), np.intp)
    for other in table.columns:
        regions = table.levels(other)
        if _PARENT.fullmatch(plain(other)) and len(regions.texts) < len(levels.texts):
            parents = pd.factorize(parents * len(regions.texts) + regions.codes)[0]
    codes, texts = levels.codes.copy(), list(levels.texts)
    shared = np.flatnonzero(is_shared[codes] & ~np.isnan(boxes[:, 0]))
    for code, within in pd.Series(shared).groupby(codes[shared]):
        rows = within.to_numpy()
        places = _places(boxes[rows], parents[rows], reach)
        if places.any():
            codes[rows] = len(texts) + places
            texts += [f"{texts[code]} ({number + 1})" for number in range(places.max() + 1)]
    return Levels(codes, texts) if len(texts) > len(levels.texts) else None


def _boxes(file: AreaTable) -> Floats:
    if file.shapes is None:
        return np.hstack([file.points, file.points])
    import shapely

    return shapely.bounds(file.shapes)


def _usual_width(boxes: Floats) -> float:
    """In degrees, of a typical shape; for points, of an equal share of the region."""
    if width := float(np.nanmedian(np.hypot(*(boxes[:, 2:] - boxes[:, :2]).T))):
        return width
    extent = np.ptp(np.nanquantile(boxes[:, :2], [0.05, 0.95], axis=0), axis=0)
    return float(np.hypot(*extent) / np.sqrt(len(boxes)))


def _places(boxes: Floats, parents: Integers, reach: float) -> Integers:
    """A number for each group of rows that lie within reach of one another."""
    from scipy.sparse.csgraph import connected_components

    gaps = (boxes[:, None, :2] - boxes[None, :, 2:]).clip(0)
    gaps = np.maximum(gaps, gaps.swapaxes(0, 1))
    # An area that spans 180° has parts at both ends of the map.
    around = boxes[:, None, 0] + 360 - boxes[None, :, 2]
    across = np.minimum(gaps[..., 0], np.minimum(around, around.T))
    is_near = (np.hypot(across, gaps[..., 1]) <= reach) & (parents[:, None] == parents)
    return connected_components(is_near, directed=False)[1]
