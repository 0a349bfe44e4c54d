"""One number that sums up each area's curve: its peak time, or its score on a component."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.cache import cached_per_object
from ..preparing.transforming.faults import is_cumulative
from ..settings.model import ModelSettings
from ..statistics.peaks import peak_positions
from ..study import Curves


def peak_times(curves: Curves, of_rise: bool) -> Floats:
    """In the curves' `t`; NaN for a flat curve. With `of_rise`, the time of the fastest rise."""
    return _rise_times(curves) if of_rise else _peak_times(curves)


@cached_per_object
def keeps_rising(curves: Curves) -> bool:
    """Whether the curves are like running totals, which all peak at the window's end."""
    return is_cumulative(curves.values)


@cached_per_object
def _peak_times(curves: Curves) -> Floats:
    return _time_of_peak(curves, curves.values, curves.t)


@cached_per_object
def _rise_times(curves: Curves) -> Floats:
    return _time_of_peak(curves, np.diff(curves.values) / np.diff(curves.t), curves.t[1:])


def _time_of_peak(curves: Curves, values: Floats, t: Floats) -> Floats:
    is_daily = isinstance(curves.times, pd.DatetimeIndex) and np.allclose(np.diff(curves.t), 1)
    return np.interp(peak_positions(values, is_daily), np.arange(len(t)), t)


@dataclass(frozen=True)
class Components:
    """The functional principal components of some curves, as FPC finds them by default."""

    mean: Floats
    loadings: Floats
    """Shape (times, components): a curve less the mean, times this, gives its scores."""
    shapes: Floats
    """Shape (times, components): what one unit of each score adds to a curve."""
    shares: Floats
    """Of the variance."""

    def scores(self, values: Floats) -> Floats:
        return (values - self.mean) @ self.loadings


@cached_per_object
def principal_components(curves: Curves) -> Components:
    from ..models.designs.coordinates import build_coordinates

    coordinates = build_coordinates([curves], ModelSettings())
    (directions, shares), basis = coordinates.principal, coordinates.bases[0]
    loadings, shapes = basis.to_coordinates @ directions, basis.functions @ directions
    return Components(curves.values.mean(axis=0), loadings, shapes, shares)
