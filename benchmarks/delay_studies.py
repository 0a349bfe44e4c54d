"""Made-up series with a known delayed effect, and shocks that last and spread."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.signal import lfilter

from core.base.arrays import Floats
from core.settings import Settings, Source
from core.settings.delays import ControlName, DelaySettings
from core.study import Areas
from core.study.panel import Panel, TimeUnit

from .studies import shared_folder

FREQUENCIES = {"day": "D", "week": "7D", "month": "MS"}
TOTAL, OTHER_TOTAL, COVARIATE_EFFECT = 0.3, -0.2, 0.1


@dataclass(frozen=True)
class Scenario:
    unit: TimeUnit
    length: int
    max_delay: int
    control: ControlName
    side: int = 6
    """The areas lie on a square grid."""
    total: float = TOTAL
    mean_count: float = 20.0
    normal: bool = False
    bend: bool = False
    """The effect grows with the square of the value, and is fitted by the spline."""
    rain: bool = False
    """The curve is 0 on most days."""
    more: bool = False
    """A second curve and a covariate, both correlated with the first curve."""
    faulty_curves: float = 0.0
    faulty_outcomes: float = 0.0
    gradient: float = 0.0
    """How much more the total is in the east than in the middle."""
    shared_cause: float = 0.0
    """How strongly something unmeasured moves both series."""

    @property
    def settings(self) -> DelaySettings:
        shape = "spline" if self.bend else "line"
        return DelaySettings(max_delay=self.max_delay, control=self.control, shape=shape)

    @property
    def by_delay(self) -> Floats:
        """Each delay's share of the total: a rise and a slow fall, which no spline matches."""
        position = (np.arange(self.max_delay + 1) + 1) / (self.max_delay + 1)
        shares = position * np.exp(-4 * position)
        return shares / shares.sum()

    def response(self, values: Floats) -> Floats:
        return self.total * (values + 0.25 * self.bend * values**2)


@dataclass(frozen=True, eq=False)
class Simulated:
    panel: Panel
    links: sparse.csr_array
    effect: Floats
    """The first curve's, on the log scale, against a value of 0."""
    strength: Floats
    """Each area's effect as a multiple of the common one."""


def brazil_settings(column: str = "tmin") -> Settings:
    folder = shared_folder() / "data" / "brazil-dengue"
    areas, table = (
        Source.from_path(folder / f) for f in ("shape_brazil.zip", "dengue_brazil.csv.gz")
    )
    data = {
        "areas": {"files": [areas]},
        "curves": [{"file": table, "value_column": column}],
        "outcome": {"value_column": "dengue_cases"},
    }
    return Settings.model_validate({"data": data})


def grid_areas(side: int, count: int | None = None) -> tuple[Areas, sparse.csr_array]:
    lat, lon = np.divmod(np.arange(count or side**2, dtype=float), side)
    ids = pd.Index([f"{number:04}" for number in range(len(lon))])
    apart = np.maximum(np.abs(lon - lon[:, None]), np.abs(lat - lat[:, None]))
    return Areas(ids, ids, lon, lat), sparse.csr_array(apart == 1, dtype=float)


def simulate(scenario: Scenario, seed: int, count: int | None = None) -> Simulated:
    random = np.random.default_rng(seed)
    areas, links = grid_areas(scenario.side, count)
    shape = (len(areas), scenario.length)
    times = pd.date_range("2001-01-01", periods=shape[1], freq=FREQUENCIES[scenario.unit])
    distances = np.hypot(areas.lon - areas.lon[:, None], areas.lat - areas.lat[:, None])
    spread = np.linalg.cholesky(np.exp(-distances / (scenario.side / 3)))

    def field(memory: float) -> Floats:
        noise = spread @ random.normal(size=(shape[0], shape[1] + 50))
        return lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise)[:, 50:]

    def delayed(values: Floats) -> Floats:
        return lfilter(scenario.by_delay, 1, values)

    season = np.sin(2 * np.pi * times.day_of_year.to_numpy() / 365.25)
    curve = field(0.6) + season
    if scenario.rain:
        curve = 2 * np.maximum(field(0.4) - 1.3, 0)
    cause = scenario.shared_cause * field(0.9)
    curve = curve + cause
    strength = 1 + scenario.gradient / TOTAL * (2 * areas.lon / areas.lon.max() - 1)
    effect = strength[:, None] * delayed(scenario.response(curve))
    predictor = effect + 0.25 * field(0.7) + 0.3 * season + 0.3 * cause
    curves, covariates = {"x": curve}, {}
    if scenario.more:
        curves["other"], covariates["covariate"] = (field(0.6) + 0.5 * curve for _ in range(2))
        predictor += OTHER_TOTAL * delayed(curves["other"])
        predictor += COVARIATE_EFFECT * covariates["covariate"]
    is_faulty = random.uniform(size=shape) < scenario.faulty_outcomes
    if scenario.normal:
        outcome = predictor + 0.2 * random.standard_t(5, shape) + 5 * is_faulty
    else:
        sizes = scenario.mean_count * random.lognormal(-0.5, 1, (shape[0], 1))
        means = sizes * np.exp(predictor) * random.gamma(20, 1 / 20, shape)
        outcome = random.poisson(means * np.where(is_faulty, 10, 1)).astype(float)
    curves["x"] = curve + 15 * (random.uniform(size=shape) < scenario.faulty_curves)
    steps, is_counts = np.arange(shape[1]), not scenario.normal
    panel = Panel(
        areas, times, steps, scenario.unit, curves, outcome, "y", is_counts, None, covariates
    )
    return Simulated(panel, links, effect, strength)
