"""Small files with a known delayed effect, as a user would bring them."""

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.analysis.delays import loaded_panel
from core.settings import Settings, Source

IDS = [f"A{number:02}" for number in range(12)]
POINTS = pd.DataFrame(
    {"id": IDS, "lon": np.arange(12) % 4, "lat": np.arange(12) // 4, "population": 1000}
)


def source(name, frame):
    return Source(name=f"{name}.csv", content=frame.to_csv(index=False).encode())


def long_table(values, times, name):
    frame = pd.DataFrame(values, pd.Index(IDS, name="id"), pd.Index(times, name="date"))
    return frame.stack().rename(name).reset_index()


def settings_of(curve, outcome, data=None, **delays):
    """`curve` and `outcome` are long tables, with their values last."""
    curves, outcome = (
        {"file": source(table.columns[-1], table), "value_column": table.columns[-1]}
        for table in (curve, outcome)
    )
    files = {"areas": {"files": [source("areas", POINTS)]}, "curves": [curves], "outcome": outcome}
    return Settings(
        data=files | (data or {}), weights={"kind": "knn", "neighbours": 3}, delays=delays
    )


def panel_of(*tables, **choices):
    return loaded_panel(Analysis(settings_of(*tables, **choices)))


def days(count, step=1, start="2021-01-04"):
    return pd.date_range(start, periods=count, freq=f"{step}D").strftime("%Y-%m-%d")


def random_values(count, seed=0):
    """A measured curve, and counts."""
    random = np.random.default_rng(seed)
    return random.normal(20, 2, (12, count)).round(2), random.poisson(9, (12, count))


def heat_and_deaths(effect=0.1, length=80):
    """Weekly deaths are exp(effect) times as many two weeks after each degree more."""
    heat, _ = random_values(length)
    deaths = np.random.default_rng(1).poisson(400 * np.exp(effect * (np.roll(heat, 2, 1) - 20)))
    return long_table(heat, days(length, 7), "heat"), long_table(deaths, days(length, 7), "deaths")
