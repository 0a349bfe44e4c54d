"""All of a study's curves as one matrix D, with the decompositions that need no outcome."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.cache import cached_property
from ...base.errors import CurveMapError
from ...base.threads import one_thread
from ...settings.model import ModelSettings
from ...study import Curves, positions
from ..robust import lengths, median_or_mean
from .basis import Basis, default_size, spline_basis
from .pursuit import Pursuit


@dataclass(frozen=True, eq=False)
class Coordinates:
    ids: pd.Index
    bases: tuple[Basis, ...]
    values: Floats
    """D: a row per area, and a block of columns per curve."""

    def blocks(self) -> list[tuple[Basis, slice]]:
        ends = np.cumsum([basis.size for basis in self.bases])
        return [(b, slice(end - b.size, end)) for b, end in zip(self.bases, ends, strict=True)]

    def subset(self, ids: pd.Index) -> "Coordinates":
        return replace(self, ids=ids, values=self.values[positions(self.ids, ids)])

    @cached_property
    def principal(self) -> tuple[Floats, Floats]:
        """The principal directions as columns, and each one's share of the variance."""
        triangle = np.linalg.qr(self.values - self.values.mean(axis=0), mode="r")
        _, sizes, axes = np.linalg.svd(triangle, full_matrices=False)
        kept = sizes > 1e-9 * sizes[0]
        directions = axes[kept].T
        signs = np.where(directions.sum(axis=0) < 0, -1, 1)
        return directions * signs, sizes[kept] ** 2 / (sizes**2).sum()

    @property
    def rank(self) -> int:
        return len(self.principal[1])

    @cached_property
    def pursuit(self) -> Pursuit:
        return Pursuit(self.values, self.rank)


@one_thread()
def build_coordinates(curves: Sequence[Curves], settings: ModelSettings) -> Coordinates:
    if not curves:
        raise CurveMapError("A fit needs a curve for each area. Add a file of curves.")
    bases = []
    for one in curves:
        if np.ptp(one.values, axis=0).max() <= 1e-12 * np.abs(one.values).max():
            raise CurveMapError(
                f"Every area has the same curve of {one.name} in the window, so it cannot explain "
                "differences between areas. Choose another variable or window."
            )
        size = settings.basis_size or default_size(*one.values.shape)
        basis = spline_basis(one.t, size, settings.smoothing)
        bases.append(_standardised(basis, one) if len(curves) > 1 else basis)
    values = np.hstack([c.values @ b.to_coordinates for c, b in zip(curves, bases, strict=True)])
    return Coordinates(curves[0].ids, tuple(bases), values)


def _standardised(basis: Basis, curves: Curves) -> Basis:
    """Scaled to unit spread, so that no curve outweighs another through its units."""
    values = curves.values @ basis.to_coordinates
    spread = median_or_mean(lengths(values - np.median(values, axis=0)))
    return Basis(basis.to_coordinates / spread, basis.functions / spread, basis.integrals / spread)
