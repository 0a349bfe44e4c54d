"""Great-circle distances between areas' points, by way of unit vectors."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.cache import cached_property
from ..base.errors import CurveMapError
from ..study import Areas

if TYPE_CHECKING:
    from scipy.spatial import KDTree

EARTH_RADIUS_KM = 6371.0088
# Squared chords below this (20 km) lose digits when taken from dot products.
NEAR = 1e-5
# Chords that differ by less than this (0.06 mm) are equal but for rounding.
TIE = 1e-11
MAX_TIES = 256


def kilometres(chords: Floats) -> Floats:
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1.0))


def unit_vectors(lon: Floats, lat: Floats) -> Floats:
    """Points given in degrees as x, y and z on the unit sphere: shape (points, 3)."""
    lon, lat = np.radians(lon), np.radians(lat)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _chord(km: float) -> float:
    return 2 * math.sin(min(km / EARTH_RADIUS_KM, math.pi) / 2) + TIE


class Points:
    """The areas' points, for distances and nearest neighbours. Positions follow the areas."""

    def __init__(self, areas: Areas) -> None:
        vectors = unit_vectors(areas.lon, areas.lat)
        # Points within a few millimetres become one place exactly.
        _, first, place, counts = np.unique(
            np.rint(vectors * 1e9).astype(np.int64),
            axis=0,
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        if len(first) < 2:
            raise CurveMapError(
                "All the areas lie at one point, so they have no distances. "
                "Check the latitude and longitude columns of the areas file."
            )
        self._places = vectors[first]
        self.vectors: Floats = self._places[place]
        self.coincident = counts[place] > 1

    def __len__(self) -> int:
        return len(self.vectors)

    @cached_property
    def tree(self) -> "KDTree":
        from scipy.spatial import KDTree

        return KDTree(self.vectors)

    @cached_property
    def _substitute_chords(self) -> Floats:
        """For areas that share a point: half the way to the nearest other point."""
        from scipy.spatial import KDTree

        whole = KDTree(self._places).query(self.vectors, k=[2])[0][:, 0]
        return 2 * np.sin(np.arcsin(np.minimum(whole / 2, 1.0)) / 2)

    def _chords(self, rows: Integers, columns: Integers, separate: bool) -> Floats:
        squares = np.zeros(len(rows))
        for axis in self.vectors.T:
            squares += (axis[rows] - axis[columns]) ** 2
        chords = np.sqrt(squares)
        if separate:
            shared = chords == 0
            chords[shared] = self._substitute_chords[rows[shared]] if self.coincident.any() else 1.0
        return chords

    def between(self, rows: Integers, columns: Integers, separate: bool = False) -> Floats:
        """Kilometres for pairs of positions. With `separate`, none is zero."""
        return kilometres(self._chords(rows, columns, separate))

    def block(self, rows: slice, columns: slice, separate: bool = False) -> Floats:
        """Kilometres from some areas to some others, worked out in place for speed."""
        block = self.vectors[rows] @ (-0.5 * self.vectors[columns]).T
        block += 0.5  # Now the square of half the chord.
        near = np.flatnonzero(block < NEAR / 4)
        down, across = np.divmod(near, block.shape[1])
        exact = self._chords(down + rows.start, across + columns.start, separate)
        block.flat[near] = (exact / 2) ** 2
        np.minimum(block, 1.0, out=block)
        np.arcsin(np.sqrt(block, out=block), out=block)
        block *= 2 * EARTH_RADIUS_KM
        return block

    def nearest(self, count: int) -> tuple[Integers, int]:
        """Each area's nearest others, and for how many areas the order of ids settled a tie."""
        neighbours = np.empty((len(self), count), dtype=np.intp)
        rows, spare, tied = np.arange(len(self)), 1, 0
        while len(rows):
            asked = min(count + 1 + spare, len(self))
            chords, others = self.tree.query(self.vectors[rows], k=asked)
            last = chords[:, [count]]
            level = np.abs(chords - last) <= TIE
            chords = np.where(others == rows[:, None], np.inf, np.where(level, last, chords))
            order = np.lexsort((others, chords))[:, :count]
            neighbours[rows] = np.take_along_axis(others, order, axis=1)
            unfinished = level[:, -1] & (asked < len(self) and spare < MAX_TIES)
            tied += int((level[:, count + 1 :].any(axis=1) & ~unfinished).sum())
            rows, spare = rows[unfinished], spare * 4
        return neighbours, tied

    def smallest_band(self) -> float:
        """The least distance that gives every area a neighbour, rounded up to four digits."""
        km = max(float(kilometres(self.tree.query(self.vectors, k=[2])[0].max())), 0.001)
        decimals = 3 - math.floor(math.log10(km))
        return round(math.ceil(km * 10.0**decimals) / 10.0**decimals, decimals)

    def links_within(self, km: float) -> float:
        """About how many links `pairs_within` would make, counting both directions."""
        sample = self.vectors[:: max(1, len(self) // 1000)]
        counts = self.tree.query_ball_point(sample, _chord(km), return_length=True)
        return float((counts.mean() - 1) * len(self))

    def pairs_within(self, km: float) -> tuple[Integers, Integers]:
        """Each pair of areas at most this far apart, once."""
        pairs = self.tree.query_pairs(_chord(km), output_type="ndarray")
        return pairs[:, 0], pairs[:, 1]
