"""Ways to get fits in a line or two."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from scipy.stats import norm

from core.analysis import Analysis
from core.models.data import build_model_data
from core.models.designs.coordinates import build_coordinates
from core.models.fitting import fit_all
from core.settings import Settings, Source
from core.settings.model import ModelSettings

SMALL = Path(__file__).parents[1] / "data" / "small"
EXPECTED = json.loads((SMALL / "expected.json").read_text())
EXTENSIONS = json.loads((SMALL / "extensions.json").read_text())
WEIGHTS = {
    "inverse-distance": {},
    "knn:5": {"kind": "knn", "neighbours": 5},
    "queen": {"kind": "queen"},
}


def small_settings(weights="queen", folder=SMALL):
    return Settings(
        data={
            "areas": {"files": [Source.from_path(folder / "areas.geojson")]},
            "curves": [{"file": Source.from_path(folder / "curves.csv")}],
            "outcome": {"file": Source.from_path(folder / "outcome.csv")},
        },
        weights=WEIGHTS[weights],
    )


@cache
def small_analysis(weights="queen"):
    return Analysis(small_settings(weights))


def fit_study(study, weights, **choices):
    settings = ModelSettings(**choices)
    coordinates = build_coordinates(study.train.curves, settings)
    return fit_all(study, build_model_data(study, coordinates, weights, settings))


def with_train(study, **changes):
    return replace(study, train=replace(study.train, **changes))


def robust_equations(fit, parameters):
    """The paper's η_R at (θ, σ, ρ), written out with dense matrices."""
    *theta, sigma, rho = parameters
    w, y, z = fit.data.weights.toarray(), fit.data.y, fit.matrix
    g = w @ np.linalg.inv(np.eye(len(y)) - rho * w)
    errors = (y - rho * w @ y - z @ theta) / sigma
    first, second, third = (np.clip(errors, -c, c) for c in (1.4, 2.4, 1.65))

    def expected(c):
        return 2 * c**2 * (1 - norm.cdf(c)) - 2 * c * norm.pdf(c) - 1 + 2 * norm.cdf(c)

    return np.append(
        z.T @ first,
        [
            second @ second - len(y) * expected(2.4),
            (g @ z @ theta) @ third / sigma + third @ g.T @ third - np.trace(g) * expected(1.65),
        ],
    )
