"""Layers: what colours a map, as plain data that any renderer can draw."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ...base.arrays import Floats
from ...base.text import plain_number
from ...settings.explore import Palette, Scheme
from .classes import class_breaks, symmetric_breaks
from .palettes import palette_colours

NO_DATA = -1
BOX_LABELS = ("Low outlier", "Lowest 25%", "25–50%", "50–75%", "Highest 25%", "High outlier")


@dataclass(frozen=True, eq=False)
class Layer:
    title: str
    classes: pd.Series
    """Each area's position in `colours` and `labels`, or NO_DATA. Indexed by id."""
    colours: tuple[str, ...]
    labels: tuple[str, ...]
    values: pd.Series | None = None
    """The numbers to show on hover."""
    ticks: tuple[str, ...] = ()
    """The edges of the classes, where the legend is one stepped bar rather than a list."""
    subtitle: str = ""
    value_name: str = ""
    """What `values` are, where the title does not say."""

    def classes_of(self, ids: pd.Index) -> NDArray[np.int8]:
        return self.classes.reindex(ids, fill_value=NO_DATA).to_numpy(np.int8)


@dataclass(frozen=True, eq=False)
class Scale:
    """Classes of numbers, which several layers can share."""

    breaks: Floats
    colours: tuple[str, ...]
    labels: tuple[str, ...]
    ticks: tuple[str, ...] = ()

    def classify(self, values: Floats) -> NDArray[np.int8]:
        classes = np.searchsorted(self.breaks, values).astype(np.int8)
        classes[~np.isfinite(values)] = NO_DATA
        return classes

    def layer(self, values: pd.Series, title: str, subtitle: str = "") -> Layer:
        numbers = values.astype(float)
        classes = pd.Series(self.classify(numbers.to_numpy()), values.index)
        return Layer(title, classes, self.colours, self.labels, numbers, self.ticks, subtitle)


def value_layer(values: pd.Series, title: str, *, classes: int = 7, subtitle: str = "") -> Layer:
    """Numbers by area id, in classes of equal counts."""
    return make_scale(values, "quantile", classes, "blue-green").layer(values, title, subtitle)


def category_layer(
    labels: pd.Series, title: str, colours: Mapping[str, str], *, subtitle: str = ""
) -> Layer:
    """Labels by area id. The legend follows the order of `colours`, which are CSS hex."""
    classes = pd.Series(pd.Index(list(colours)).get_indexer(labels), labels.index)
    return Layer(title, classes, tuple(colours.values()), tuple(colours), subtitle=subtitle)


def make_scale(values: ArrayLike, scheme: Scheme, classes: int, palette: Palette) -> Scale:
    """The end classes are open, so a scale also takes values beyond those it was made from."""
    numbers = np.asarray(values, dtype=float).ravel()
    numbers = numbers[np.isfinite(numbers)]
    if not len(numbers):
        return Scale(np.empty(0), palette_colours(palette, 1), ("Any value",))
    if scheme == "box":
        breaks = class_breaks(numbers, scheme, classes)
        ranges = _ranges(_distinct_numbers(np.append(np.nextafter(breaks[0], np.inf), breaks[1:])))
        ranges = (ranges[0].replace("≤", "<"), *ranges[1:])
        labels = tuple(f"{name}: {span}" for name, span in zip(BOX_LABELS, ranges, strict=True))
        return Scale(breaks, palette_colours("diverging", len(labels)), labels)
    find = symmetric_breaks if palette == "diverging" else class_breaks
    return scale_with_breaks(find(numbers, scheme, classes), palette)


def scale_with_breaks(breaks: Floats, palette: Palette) -> Scale:
    colours = palette_colours(palette, len(breaks) + 1)
    if not len(breaks):
        return Scale(breaks, colours, ("All areas",))
    edges = _distinct_numbers(breaks)
    return Scale(breaks, colours, _ranges(edges), edges)


def _ranges(edges: tuple[str, ...]) -> tuple[str, ...]:
    inner = (f"{low} to {high}" for low, high in pairwise(edges))
    return (f"≤ {edges[0]}", *inner, f"> {edges[-1]}")


def _distinct_numbers(breaks: Floats) -> tuple[str, ...]:
    """The breaks with as few digits as tell them apart, and three at least."""
    for digits in range(3, 16):
        texts = [plain_number(value + 0.0, digits) for value in breaks]
        if len(set(texts)) == len(set(breaks)):
            break
    return tuple(texts)
