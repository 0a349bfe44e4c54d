"""Small sets of areas, weights and studies made in memory."""

import numpy as np
import pandas as pd
import shapely

from core.settings import Settings, Source
from core.settings.areas import AreaSettings
from core.settings.data import ColumnSettings, DataSettings, SeriesSettings, Window
from core.settings.weights import WeightsSettings
from core.study import Areas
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


def towns():
    """A hundred towns of unequal size, and 20 days of cases whose risk grows to the east."""
    rng = np.random.default_rng(0)
    ids = pd.Index([f"{number:03}" for number in range(100)], name="id")
    places = pd.DataFrame(grid(10, 10), ids, ["lon", "lat"])
    places["name"] = ["=1+1 <b>x</b>", *(f"Town {number}" for number in range(1, 100))]
    places["population"] = np.exp(rng.normal(10, 1.2, 100)).round()
    expected = np.outer(places["population"] * (1 + places["lon"] / 10), np.arange(1, 21)) / 1000
    days = pd.date_range("2021-01-01", periods=20).strftime("%Y-%m-%d")
    return places, pd.DataFrame(rng.poisson(expected), ids, days)


def town_settings(*tables):
    places, cases = (
        Source(name=name, content=table.to_csv().encode())
        for name, table in zip(["towns.csv", "cases.csv"], tables or towns(), strict=True)
    )
    data = DataSettings(
        areas=AreaSettings(files=(places,)),
        curves=(SeriesSettings(file=cases, name="Cases"),),
        outcome=SeriesSettings(file=cases, name="Cases"),
        population=ColumnSettings(column="population"),
        train=Window(start="2021-01-01", end="2021-01-10"),
        test=Window(start="2021-01-11", end="2021-01-20"),
    )
    return Settings(data=data)
