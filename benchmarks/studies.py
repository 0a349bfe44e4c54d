"""The data that the speed benchmark runs on."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from core.models.evaluation.simulation import ORDERS, SHAPES, TRUE_BETA, T
from core.settings import Settings, Source
from core.settings.weights import WeightsSettings
from core.solvers import solver_for
from core.study import Areas, Curves, Period, Study
from core.weights.build import build_weights

COVID_FILES = {"areas": "county_points.csv", "curves": "cases.csv.gz", "outcome": "deaths.csv.gz"}
COVID_WINDOWS = {"train": ("2021-01-01", "2021-12-31"), "test": ("2022-01-01", "2022-12-31")}
CITIES = 300


def shared_folder() -> Path:
    folder = Path(os.environ.get("CURVEMAP_SHARED", "../shared")).resolve()
    if not (folder / "data" / "us-covid").is_dir():
        raise SystemExit("Set CURVEMAP_SHARED to the folder that holds data/us-covid.")
    return folder


def covid_paths() -> dict[str, Path]:
    folder = shared_folder() / "data" / "us-covid"
    return {role: folder / name for role, name in COVID_FILES.items()}


def covid_flags() -> list[str]:
    values = {**covid_paths(), **{name: ":".join(ends) for name, ends in COVID_WINDOWS.items()}}
    return [f"--{name}={value}" for name, value in values.items()]


def covid_settings() -> Settings:
    areas, curves, outcome = map(Source.from_path, covid_paths().values())
    windows = {name: {"start": start, "end": end} for name, (start, end) in COVID_WINDOWS.items()}
    data = {"areas": {"files": [areas]}, "curves": [{"file": curves}], "outcome": {"file": outcome}}
    return Settings.model_validate({"data": data | windows})


def count_settings() -> Settings:
    """The deaths as counts, with weekly case rates and queen neighbours."""
    points = covid_settings().data.areas.files[0]
    return (
        covid_settings()
        .changed("data.areas.files", [Source.from_path(county_files()["areas"])])
        .changed("data.population", {"file": points, "column": "population"})
        .changed("data.curves.0.new_counts", True)
        .changed("data.curves.0.every", "week")
        .changed("data.curves.0.per_100k", True)
        .changed("weights.kind", "queen")
        .changed("model.form", "counts")
    )


def tracts(count: int) -> Study:
    """Voronoi cells crowded into cities of unequal size, with noisy curves and 5% outliers."""
    random = np.random.default_rng(0)
    corner, extent = np.array([-120.0, 28.0]), np.array([45.0, 20.0])
    points = random.random((count, 2))
    urban = random.random(count) < 0.7
    sizes = 1 / np.arange(3, CITIES + 3)
    cities = random.choice(CITIES, urban.sum(), p=sizes / sizes.sum())
    points[urban] = (
        random.random((CITIES, 2))[cities] + random.normal(size=(urban.sum(), 2)) * 0.006
    )
    points = corner + points * extent
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(points), ordered=True))
    cells = shapely.clip_by_rect(cells, *(corner - 2), *(corner + extent + 2))
    ids = pd.Index([f"{number:06d}" for number in range(count)])
    areas = Areas(ids, ids, points[:, 0], points[:, 1], cells)

    values = (random.normal(size=(count, len(ORDERS))) * 4 * ORDERS**-1.5) @ SHAPES
    errors = random.normal(size=count) + 10 * (random.random(count) < 0.05)
    weights = build_weights(areas, WeightsSettings(kind="knn"))
    y = solver_for(weights).solve(0.5, np.trapezoid(values * TRUE_BETA, T) + errors)
    curves = Curves("X", ids, T, pd.Index(T), values + 0.5 * random.normal(size=values.shape))
    return Study(areas, Period("0 to 1", (curves,), pd.Series(y, ids, name="y")))


def county_files() -> dict[str, Path]:
    """The COVID-19 files, with boundaries in place of points."""
    paths = covid_paths()
    return paths | {"areas": paths["areas"].with_name("cb_2018_us_county_20m.zip")}


def tract_files(count: int, folder: str) -> dict[str, Path]:
    """`tracts`, as a user would have them."""
    from geopandas import GeoDataFrame

    study = tracts(count)
    names = {"areas": "tracts.gpkg", "curves": "curves.csv", "outcome": "outcome.csv"}
    paths = {role: Path(folder, name) for role, name in names.items()}
    ids, values = study.ids.rename("GEOID"), study.train.curves[0].values
    GeoDataFrame({"GEOID": ids}, geometry=study.areas.shapes, crs=4326).to_file(paths["areas"])
    days = pd.date_range("2021-01-01", periods=values.shape[1]).strftime("%Y-%m-%d")
    pd.DataFrame(values.round(3), ids, days).to_csv(paths["curves"])
    study.train.outcome.set_axis(ids).to_csv(paths["outcome"])
    return paths
