"""Controls with a known answer: for the sentence on the Fit page, and for Compare's margins.

A year's dengue in Brazil cannot depend on the weather of a year far from it, though both are alike
among neighbours. The data are those of Lowe and others (2021).
"""

from collections.abc import Iterator
from functools import cache

import geopandas as gpd
import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.base.arrays import Floats
from core.base.cache import Cache
from core.models.evaluation.margins import equal_regions, margins
from core.models.evaluation.periods import Stretch, clear_stretches
from core.settings import Settings, Source
from core.settings.model import PeriodSettings
from core.study import Areas
from core.views.fits.finding import leading_method, named_stretches
from core.views.fits.periods import spans

from .studies import shared_folder

YEARS = range(2001, 2020)
SHIFTS = (4, 7, 10, 13, 16)
WEATHER = ["tmin", "pdsi"]
SPRING = [9, 10, 11]
"""In the southern hemisphere."""
PLANTED = 1.5


def _source(name: str, table: pd.DataFrame | pd.Series) -> Source:
    return Source(name=f"{name}.csv", content=table.rename_axis("code").to_csv().encode())


def study_of(areas: Source, curves: pd.DataFrame, outcome: pd.Series, weights: str) -> Settings:
    """With RFGP, and otherwise the defaults of the commands."""
    data = {
        "areas": {"files": [areas]},
        "curves": [{"file": _source("weather", curves)}],
        "outcome": {"file": _source("dengue", outcome.rename("dengue"))},
    }
    choices = {"weights": {"kind": weights}, "model": {"methods": ["RFGP"]}}
    return Settings.model_validate({"data": data, **choices})


def stretches_of(analysis: Analysis) -> tuple[list[Stretch], list[Stretch]]:
    """Those that the finding names, and those that it would name without its check."""
    if leading_method(analysis.fits()) is None:
        return [], []
    model = analysis.fits().models["RFGP"]
    periods = [[*spans(one, PeriodSettings()).values()] for one in model.fit.data.curves]
    unchecked = clear_stretches([(model.fit, model.uncertainty)], periods)
    return named_stretches(analysis, "RFGP") or [], unchecked


@cache
def _brazil() -> tuple[Source, pd.DataFrame, pd.DataFrame]:
    """The map, each year's log rate less the area's mean, and the monthly weather anomalies."""
    folder = shared_folder() / "data" / "brazil-dengue"
    table = pd.read_csv(folder / "dengue_brazil.csv.gz", encoding="latin-1")
    table = table[table["year"].isin(YEARS)].dropna(subset=WEATHER)
    yearly = table.groupby(["micro_code", "year"])
    rates = np.log((yearly["dengue_cases"].sum() + 0.5) / yearly["population"].mean()).unstack()
    weather = table.set_index(["micro_code", "year", "month"])[WEATHER]
    anomalies = weather - weather.groupby(["micro_code", "month"]).transform("mean")
    shapes = gpd.read_file(folder / "shape_brazil.zip").astype({"code": int}).to_json(drop_id=True)
    areas = Source(name="brazil.geojson", content=shapes.encode())
    return areas, rates.sub(rates.mean(axis=1), axis=0), anomalies


def _dengue_runs(shift: int, planted: float, weights: str) -> Iterator[Settings]:
    """Each year's dengue, with the weather of `shift` years later, counted round the 19 years."""
    areas, rates, anomalies = _brazil()
    for variable in WEATHER:
        for number, year in enumerate(YEARS):
            other = YEARS[(number + shift) % len(YEARS)]
            curves = anomalies[variable].xs(other, level="year").unstack()
            spring = curves[SPRING].mean(axis=1)
            outcome = rates[year] + planted * rates[year].std() * spring / spring.std()
            yield study_of(
                areas, curves.rename(columns=f"{other}-{{:02d}}".format), outcome, weights
            )


def dengue_table(shift: int, planted: float = 0.0) -> pd.Series:
    """How many of 38 runs name anything; with a planted effect, a rise in spring."""

    def counts(stretches: list[Stretch]) -> bool:
        in_spring = (one for one in stretches if {month - 1 for month in SPRING} & set(one.span))
        is_found = any(one.is_positive and not one.only_as_a_whole for one in in_spring)
        return is_found if planted else bool(stretches)

    cache, rows = Cache(), []
    for default in _dengue_runs(shift, planted, "inverse-distance"):
        checked, unchecked = stretches_of(Analysis(default, cache))
        queen = stretches_of(Analysis(default.changed("weights.kind", "queen"), cache))[0]
        rows.append(list(map(counts, (unchecked, checked, queen))))
    return pd.DataFrame(rows, columns=["unchecked", "inverse distance", "queen"]).sum()


def scattered_areas(size: int) -> Areas:
    ids = pd.Index([f"A{number:04d}" for number in range(size)])
    return Areas(ids, ids, *10 * np.random.default_rng(0).random((2, size)))


def field_root(areas: Areas, reach: float) -> Floats:
    """Times standard normal noise: values whose correlation falls to 1/e in `reach` degrees."""
    distances = np.hypot(areas.lon[:, None] - areas.lon, areas.lat[:, None] - areas.lat)
    return np.asarray(np.linalg.cholesky(np.exp(-distances / reach)), float)


def margin_coverage(size: int, reach: float, ratio: float, trim: float, runs: int) -> pd.DataFrame:
    """Two methods share half of their errors' variance, and B's MSE is `ratio` times A's.

    For regions, and for groups drawn at random: how often the interval holds that ratio, its
    median width on the log scale, and how often it calls either method the better.
    """
    areas, random, rows = scattered_areas(size), np.random.default_rng(1), []
    root = field_root(areas, reach)
    groups = {"regions": equal_regions(areas), "at random": np.arange(size) % 20}
    for _ in range(runs):
        shared, first, second = (root @ random.normal(size=(size, 3))).T
        losses = pd.DataFrame({"A": (shared + first) ** 2, "B": ratio * (shared + second) ** 2})
        for name, regions in groups.items():
            low, high = margins(losses, regions, trim, ["A"]).loc["B", ["low", "high"]]
            rows.append((name, low <= ratio <= high, np.log(high / low), not low <= 1 <= high))
    table = pd.DataFrame(rows, columns=["groups", "covered", "width", "called"])
    return table.groupby("groups").agg({"covered": "mean", "width": "median", "called": "mean"})
