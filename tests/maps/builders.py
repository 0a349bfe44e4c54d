"""Small sets of areas, weights and studies made in memory."""

import numpy as np
import pandas as pd
import shapely

from core.areas import Areas
from core.settings.weights import WeightsSettings
from core.weights.build import build_weights


def make_areas(lon, lat, shapes=None, names=None):
    ids = pd.Index([f"{number:05}" for number in range(len(lon))])
    return Areas(ids, ids if names is None else pd.Index(names), lon, lat, shapes)


def squares(corners, side=1.0):
    west, south = np.array(corners, dtype=float).T
    shapes = shapely.box(west, south, west + side, south + side)
    return make_areas(west + side / 2, south + side / 2, shapes)


def grid(columns, rows, west=0, south=40):
    return [(west + x, south + y) for x in range(columns) for y in range(rows)]


def scattered(count, seed=0):
    rng = np.random.default_rng(seed)
    return make_areas(rng.uniform(0, 10, count), rng.uniform(40, 50, count))


def weights_of(areas, kind="inverse-distance", **choices):
    return build_weights(areas, WeightsSettings(kind=kind, **choices))


def noise(areas, seed=0):
    return pd.Series(np.random.default_rng(seed).normal(size=len(areas)), areas.ids)
