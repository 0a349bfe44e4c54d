"""Where one colour class ends and the next begins. A value on a break is in the lower class."""

import warnings

import numpy as np

from ...base.arrays import Floats
from ...settings.explore import Scheme

NATURAL_BREAKS_SAMPLE = 400
BOX_HINGE = 1.5


def class_breaks(values: Floats, scheme: Scheme, classes: int) -> Floats:
    """The inner breaks, in order. Tied values can leave fewer classes than were asked for."""
    if scheme == "box":
        return _box(values)
    breaks = np.unique(_SCHEMES[scheme](values, classes)) if np.ptp(values) else np.empty(0)
    return breaks[breaks < values.max()]


def symmetric_breaks(values: Floats, scheme: Scheme, classes: int) -> Floats:
    """Breaks mirrored about zero. An odd number of classes has one that straddles it."""
    sizes = np.abs(values[values != 0])
    upper = class_breaks(sizes, scheme, (classes + 1) // 2) if len(sizes) else np.empty(0)
    if scheme == "equal-interval" and len(sizes):
        edges = np.linspace(-sizes.max(), sizes.max(), classes + 1)
        upper = edges[classes // 2 + 1 : -1]
    middle = [] if classes % 2 and (len(upper) or not len(sizes)) else [0.0]
    return np.concatenate([-upper[::-1], middle, upper])


# Importing mapclassify takes seconds, so the schemes that are one formula are computed here.
def _quantile(values: Floats, classes: int) -> Floats:
    breaks = np.quantile(values, np.arange(1, classes) / classes)
    lowest = values.min()
    if classes > 2 and breaks[1] == lowest < values.max():
        # Many ties at the minimum, such as zeros, get one class; the other values share the rest.
        return np.append(lowest, _quantile(values[values > lowest], classes - 1))
    if classes > 1 and breaks[0] == values.max() > lowest:
        return np.array([values[values < breaks[0]].max()])
    return breaks


def _equal_interval(values: Floats, classes: int) -> Floats:
    return np.linspace(values.min(), values.max(), classes + 1)[1:-1]


def _box(values: Floats) -> Floats:
    low, median, high = np.quantile(values, [0.25, 0.5, 0.75])
    reach = BOX_HINGE * (high - low)
    # A value on the lower fence is no outlier.
    return np.array([np.nextafter(low - reach, -np.inf), low, median, high, high + reach])


def _natural_breaks(values: Floats, classes: int) -> Floats:
    from mapclassify import FisherJenks

    # Fisher-Jenks is exact but quadratic; evenly spaced ranks stand in for many values.
    ranks = np.linspace(0, len(values) - 1, min(len(values), NATURAL_BREAKS_SAMPLE))
    sample = np.sort(values)[ranks.round().astype(int)]
    distinct = np.unique(sample)
    if len(distinct) <= classes:
        return distinct
    # It works in single precision, which standardised values survive in any units.
    standard = (sample - sample.mean()) / sample.std()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Numba not installed")
        bins = FisherJenks(standard, k=classes).bins
    return sample[np.abs(standard[:, None] - bins).argmin(axis=0)]


_SCHEMES = {
    "quantile": _quantile,
    "natural-breaks": _natural_breaks,
    "equal-interval": _equal_interval,
}
