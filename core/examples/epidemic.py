"""A simulated epidemic on the real counties.

Three waves a year cross the country. Death rates follow the model that CurveMap fits, with a
fatality that is highest in winter, and deaths follow cases by two weeks. A few counties then report
badly.
"""

from functools import lru_cache

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.progress import Progress
from ..reading.areas import read_areas
from ..settings import Settings, Source
from ..settings.areas import AreaSettings
from ..settings.data import ColumnSettings, DataSettings, SeriesSettings, Window
from ..settings.delays import DelaySettings
from ..settings.weights import WeightsSettings
from ..study import Areas
from ..weights.build import build_weights
from ..weights.matrix import Weights
from .files import csv_source

SEED = 2023
COUNTIES = AreaSettings(built_in="us-contiguous")
NEIGHBOURS = WeightsSettings(kind="knn", neighbours=8)
RHO = 0.4
WEEKS = np.arange(52)
DATES = pd.date_range("2023-01-07", periods=2 * len(WEEKS), freq="7D").strftime("%Y-%m-%d")
# Each wave's peak week, width in weeks, weekly cases per 100,000 at the peak, and where it starts.
WAVES = (
    ((7, 4.0, 520, (-74, 41)), (27, 4.5, 380, (-90, 30)), (44, 4.0, 600, (-101, 47))),
    ((6, 4.0, 560, (-119, 35)), (26, 4.5, 420, (-82, 28)), (45, 4.0, 520, (-87, 43))),
)
# Deaths per case, before the neighbours' share is added.
FATALITY = 0.010 + 0.007 * np.cos(2 * np.pi * (WEEKS - 3) / len(WEEKS))
DELAY = 2
TRUE_DELAYS = (*[0.0] * DELAY, 1.0)
"""Deaths are proportional to the cases two weeks before, so their logarithm has a slope of 1."""
FAULTY_SHARE = 0.015
CREDIT = (
    "Simulated: the cases, deaths and populations are made up, and say nothing of these places. "
    "Boundaries: US Census Bureau."
)


def epidemic_settings(progress: Progress, seed: int = SEED) -> Settings:
    progress(0.0, "Simulating an epidemic")
    return _simulated_settings(seed)


@lru_cache(maxsize=1)
def _simulated_settings(seed: int) -> Settings:
    areas, _ = read_areas(COUNTIES).to_areas("fips")
    population, cases, deaths = simulate(areas, np.random.default_rng(seed))
    labels = areas.attributes[["fips", "name", "state"]]
    counties = labels.assign(lat=areas.lat, lon=areas.lon, population=population.astype(int))

    def weekly(name: str, counts: Floats) -> Source:
        table = pd.DataFrame(counts.astype(int), areas.ids, DATES)
        return csv_source(f"simulated_{name}.csv", pd.concat([labels, table], axis="columns"))

    def rate(name: str, counts: Floats) -> SeriesSettings:
        return SeriesSettings(file=weekly(name, counts), name=f"Simulated {name}", per_100k=True)

    return Settings(
        data=DataSettings(
            areas=COUNTIES,
            curves=(rate("cases", cases),),
            outcome=rate("deaths", deaths),
            summary="sum",
            population=ColumnSettings(
                file=csv_source("simulated_counties.csv", counties), column="population"
            ),
            train=Window(start="2023-01-07", end="2023-12-30"),
            test=Window(start="2024-01-06", end="2024-12-28"),
            credit=CREDIT,
            simulated=True,
        ),
        weights=NEIGHBOURS,
        delays=DelaySettings(log_rates=True),
    )


def simulate(areas: Areas, random: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """Each area's population, and its weekly counts of cases and of deaths."""
    weights = build_weights(areas, NEIGHBOURS)
    spread = 0.6 * _smooth_field(areas, random) + 0.9 * random.normal(size=len(areas))
    population = np.rint(6_000 + 35_000 * np.exp(spread))
    hundred_thousands = population[:, None] / 100_000
    cases, deaths = [], []
    for waves in WAVES:
        rates = 25 + np.sum([_wave(areas, random, *wave) for wave in waves], axis=0)
        expected = rates * hundred_thousands * random.gamma(200, 1 / 200, rates.shape)
        counts = np.asarray(random.poisson(expected), dtype=float)
        fatal = _death_rates(counts / hundred_thousands, weights, random)
        year = _misreported(counts, random.poisson(fatal * hundred_thousands), random)
        cases.append(year[0])
        deaths.append(year[1])
    return population, np.hstack(cases), np.hstack(deaths)


def _smooth_field(areas: Areas, random: np.random.Generator) -> Floats:
    """Standardised noise that varies over some hundreds of kilometres."""
    angles = np.column_stack([areas.lon, areas.lat]) @ random.normal(0, [[0.18], [0.25]], (2, 40))
    field = np.cos(angles + random.uniform(0, 2 * np.pi, 40)).sum(axis=1)
    return (field - field.mean()) / field.std()


def _wave(
    areas: Areas,
    random: np.random.Generator,
    week: float,
    width: float,
    height: float,
    origin: tuple[float, float],
) -> Floats:
    """Weekly cases per 100,000: later and lower with the distance from the wave's origin."""
    degrees = np.hypot(0.78 * (areas.lon - origin[0]), areas.lat - origin[1])
    away = (degrees - degrees.mean()) / degrees.std()
    timing, size = random.normal(size=(2, len(areas)))
    peak = week + 1.5 * away + 0.6 * timing
    level = height * np.exp(-0.2 * away + 0.22 * _smooth_field(areas, random) + 0.25 * size)
    return level[:, None] * np.exp(-0.5 * ((WEEKS - peak[:, None]) / width) ** 2)


def _death_rates(case_rates: Floats, weights: Weights, random: np.random.Generator) -> Floats:
    """Weekly rates whose yearly sums y solve y = ρWy + Σ fatality × cases + noise."""
    from_cases = case_rates * FATALITY
    direct = np.maximum(from_cases.sum(axis=1) + random.normal(0, 10, len(weights)), 1)
    yearly = direct
    for _ in range(25):
        yearly = direct + RHO * weights.lag(yearly)
    timing = np.pad(from_cases, ((0, 0), (DELAY, 0)), mode="edge")[:, :-DELAY] + 1e-6
    return yearly[:, None] * timing / timing.sum(axis=1, keepdims=True)


def _misreported(
    cases: Floats, deaths: Floats, random: np.random.Generator
) -> tuple[Floats, Floats]:
    cases, deaths = cases.copy(), deaths.copy()
    count = round(FAULTY_SHARE * len(cases))
    doubled, hospitals, stalled = random.choice(len(cases), (3, count), replace=False)
    # A laboratory's results are entered several times over for three months.
    for area, start in zip(doubled, random.choice([1, 21, 38], count), strict=True):
        cases[area, start : start + 13] *= 5
    # Deaths are counted where the regional hospital is.
    deaths[hospitals] *= 4
    # Reporting stops for six weeks, and the backlog arrives at once.
    for area, start in zip(stalled, random.integers(2, 44, count), strict=True):
        cases[area, start + 6] += cases[area, start : start + 6].sum()
        cases[area, start : start + 6] = 0
    return cases, deaths
