"""Outlines, layers and animations as JSON for the map in the browser. Arrays go as base64."""

import base64
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...base.arrays import digest
from ...base.cache import Cache
from ...base.text import chart_text
from ...study import Areas, Curves
from ..charts.curves import SELECTED_COLOURS, SELECTED_MARK, spread_of, time_axis
from .animation import Animation
from .layers import Layer

Json = dict[str, Any]
SINGLE_PRECISION_LIMIT = 2**24
MAX_CURVE_CELLS = 2_000_000


class Payload(NamedTuple):
    """A map's arrays, which the browser caches by `key`. `pack` is called only if it lacks them."""

    key: str
    pack: Callable[[], Json]


def packed(values: ArrayLike, kind: str) -> Json:
    """An array as base64 of its little-endian bytes. `kind` is a NumPy type, such as "int32"."""
    array = np.ascontiguousarray(values, dtype=np.dtype(kind).newbyteorder("<"))
    return {"array": kind, "base64": base64.b64encode(array.tobytes()).decode("ascii")}


def outlines_payload(areas: Areas, cache: Cache) -> Payload:
    names = [str(name) for name in areas.names.tolist()]

    def pack() -> Json:
        from .outlines import make_outlines

        outlines = cache.get("outlines", areas.digest, lambda: make_outlines(areas), keep=3)
        return {
            "ids": areas.ids.tolist(),
            "names": names,
            "size": outlines.size,
            "spacing": outlines.spacing,
            "frames": outlines.frames.tolist(),
            "points": packed(outlines.points, "float32"),
            "vertices": packed(outlines.vertices, "float32"),
            "ringStarts": packed(outlines.ring_starts, "int32"),
            "areaStarts": packed(outlines.area_starts, "int32"),
            "regions": packed(outlines.regions, "int32"),
        }

    return Payload("outlines:" + digest(areas.digest, "\0".join(names)), pack)


def layer_payload(areas: Areas, layer: Layer | Animation) -> Payload:
    if isinstance(layer, Animation):
        return _animation_payload(areas, layer)
    classes = layer.classes_of(areas.ids)
    values = None if layer.values is None else layer.values.reindex(areas.ids).to_numpy(float)

    def pack() -> Json:
        numbers = None if values is None else packed(values, "float64")
        return {"classes": packed(classes, "int8"), "values": numbers}

    return Payload("layer:" + digest(classes, values), pack)


def _animation_payload(areas: Areas, animation: Animation) -> Payload:
    def pack() -> Json:
        columns = animation.ids.get_indexer(areas.ids)
        values = np.where(columns >= 0, animation.values[:, columns], np.nan)
        large = (np.abs(values) >= SINGLE_PRECISION_LIMIT).any()
        return {
            "times": animation.times,
            "classes": packed(animation.scale.classify(values), "int8"),
            "values": packed(values, "float64" if large else "float32"),
        }

    return Payload("animation:" + digest(areas.digest, animation.digest), pack)


def curves_payload(curves: Curves, names: pd.Series) -> Payload | None:
    """Each curve's height on its chart, to one part in 65,535. None if that is too much to send."""

    def pack() -> Json:
        heights = spread_of(curves).axis.place(curves.values)
        low, step = heights.min(), np.ptp(heights) / 0xFFFF or 1.0
        return {
            "ids": curves.ids.tolist(),
            "names": list(map(chart_text, names[curves.ids])),
            "times": {k: np.asarray(v).tolist() for k, v in time_axis(curves.times).items()},
            "values": packed(np.rint((heights - low) / step), "uint16"),
            "low": float(low),
            "step": float(step),
            "colours": SELECTED_COLOURS,
            "mark": SELECTED_MARK,
        }

    key = "curves:" + digest(curves.digest, curves.times[0])
    return Payload(key, pack) if curves.values.size <= MAX_CURVE_CELLS else None


def layer_description(shown: Layer | Animation, payload: Payload) -> Json:
    """What is sent on every run: the titles, the legend, and the key of the layer's payload."""
    layer = shown.layer_at(0) if isinstance(shown, Animation) else shown
    return {
        "payload": payload.key,
        "title": layer.title,
        "subtitle": layer.subtitle,
        "colours": layer.colours,
        "labels": layer.labels,
        "ticks": layer.ticks,
        "valueName": layer.value_name,
    }
