"""A small made-up study with awkward names, and a choice other than the default nearly everywhere.

`python -m tests.awkward_study FILE` saves it, which is how a new format version gets its file in
tests/data/saved. A file that is there already must never be replaced after a release.
"""

import json
import sys
from functools import cache

import numpy as np
import pandas as pd

import core
from core import Settings, Source

SIDE = 7
NAMES = ["=1+1", "<r>&</r>", "<b>x</b>", "@SUM(A1)", "50% & up", "$a_b^$ #1 {\\x}", "Côte-d'Or"]
TITLE = "<script>alert(1)</script> 50% & up_#$ \\input{x} Łódź 東京"
CREDIT = '=HYPERLINK("x") <i>Office</i> of """statistics""" ~ ^'
VARIABLE = "<b>Cases</b> $x^$ 50% & up"
IDS = [f"{number:05d}" for number in range(1, SIDE**2 + 1)]
WEEKS = pd.date_range("2021-01-04", periods=40, freq="7D").strftime("%Y-%m-%d")


def _areas():
    features = []
    for number, area in enumerate(IDS):
        x, y = 2 + number % SIDE / 2, 45 + number // SIDE / 2
        ring = [[x, y], [x + 0.5, y], [x + 0.5, y + 0.5], [x, y + 0.5], [x, y]]
        name = NAMES[number] if number < len(NAMES) else f"Area {number + 1}"
        features.append(
            {
                "type": "Feature",
                "properties": {"id": area, "name": name},
                "geometry": {"type": "Polygon", "coordinates": [ring]},
            }
        )
    content = json.dumps({"type": "FeatureCollection", "features": features})
    return Source(name="areas.geojson", content=content.encode())


def _table(name, frame):
    return Source(name=name, content=frame.rename_axis("id").to_csv().encode())


@cache
def awkward_settings(seed=0):
    random, size = np.random.default_rng(seed), len(IDS)
    t = np.linspace(0, 4 * np.pi, len(WEEKS))
    shapes = np.array([np.ones_like(t), np.sin(t), np.cos(t), np.sin(2 * t)])
    loadings = random.normal(size=(size, 4)) * [12, 8, 6, 4]
    loadings[:, 0] += 100 + 8 * (np.arange(size) // SIDE)
    cases = loadings @ shapes + random.normal(size=(size, len(t)))
    age = random.normal(40, 4, size)
    level = 0.1 * loadings[:, 0] + 0.2 * loadings[:, 1] + 0.1 * age + random.normal(size=size)
    level[: len(NAMES)] += 9 * (-1) ** np.arange(len(NAMES))
    deaths = level[:, None] + random.normal(size=cases.shape)
    cases, deaths = (pd.DataFrame(v, IDS, WEEKS).round(2) for v in (cases, deaths))
    cases.iloc[9, 5] = np.nan
    deaths = deaths.rename({IDS[-1]: "=2+2"})
    people = {"people": random.integers(5000, 9000, size), "=age": age.round(1)}
    extra = _table("people & age.csv", pd.DataFrame(people, IDS))
    return Settings(
        data={
            "areas": {"files": [_areas()]},
            "curves": [{"file": _table("weekly.csv", cases), "name": VARIABLE, "rolling": 2}],
            "outcome": {"file": _table("weekly.csv", deaths), "name": "=Deaths"},
            "summary": "sum",
            "train": {"start": WEEKS[0], "end": WEEKS[19]},
            "test": {"start": WEEKS[20], "end": WEEKS[39]},
            "gaps": "interpolate",
            "population": {"file": extra, "column": "people"},
            "covariates": [{"file": extra, "column": "=age"}],
            "title": TITLE,
            "credit": CREDIT,
            "simulated": True,
        },
        weights={"kind": "knn", "neighbours": 5},
        moran={"measure": "rate", "permutations": 499, "correction": "none", "seed": 7},
        maps={"scheme": "equal-interval", "classes": 4, "palette": "red"},
        model={"components": 2, "basis_size": 9, "smoothing": 0.05, "huber": (1.5, 2.5, 1.7)},
        bootstrap={"draws": 19, "seed": 11},
        compare={"trims": (0, 0.2), "folds": 3, "seed": 13},
        new_data={"curves": [{"file": _table("later.csv", cases.iloc[:, 20:] * 1.1)}]},
        simulation={"areas": 40, "runs": 3, "seed": 17},
        view={
            "selected": IDS[:2],
            "model": "RFPLS",
            "fit_section": "outliers",
            "requested": (
                *("fits", "bootstrap", "validation"),
                *("component_search", "sensitivity", "monte_carlo"),
            ),
        },
    )


def quick_settings(seed=0):
    """The same, without the slow steps."""
    return awkward_settings(seed).changed("view.requested", ("fits",))


if __name__ == "__main__":
    core.save_study(awkward_settings(), sys.argv[1])
