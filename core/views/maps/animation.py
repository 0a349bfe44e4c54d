"""A layer that changes over time, with its classes held fixed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers, digest
from ...base.cache import cached_property
from ...study import Curves
from .layers import Layer, Scale

MAX_CELLS = 4_000_000
"""The most values (areas × times) sent to a browser. With more, the slider skips times."""


@dataclass(frozen=True, eq=False)
class Animation:
    title: str
    ids: pd.Index
    times: tuple[str, ...]
    values: Floats
    """A row per time, a column per area."""
    scale: Scale

    @cached_property
    def digest(self) -> str:
        return digest(list(self.ids), self.times, self.values, self.scale.breaks)

    def layer_at(self, frame: int) -> Layer:
        values = pd.Series(self.values[frame], self.ids)
        return self.scale.layer(values, self.title, self.times[frame])


def frame_positions(curves: Curves) -> Integers:
    """Which times an animation shows: all, or evenly spread ones from the first to the last."""
    areas, times = curves.values.shape
    count = min(times, max(2, MAX_CELLS // areas))
    return np.linspace(0, times - 1, count).round().astype(np.intp)
