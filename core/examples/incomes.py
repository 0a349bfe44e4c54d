"""US state incomes, from the files that libpysal ships."""

from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from ..base.errors import CurveMapError
from ..base.progress import Progress
from ..settings import Settings, Source
from ..settings.areas import AreaSettings
from ..settings.data import DataSettings, SeriesSettings, Window
from ..settings.weights import WeightsSettings
from .files import csv_source

YEARS_AHEAD = 20
CREDIT = (
    "Income per head of the 48 contiguous states, 1929 to 2009, from libpysal's us_income example "
    "(US Bureau of Economic Analysis). Each year is shown as a percentage of the states' mean."
)


def income_settings(progress: Progress) -> Settings:
    folder = _folder()
    shapefile = tuple(Source.from_path(folder / f"us48.{part}") for part in ("shp", "shx", "dbf"))
    incomes = pd.read_csv(folder / "usjoin.csv", index_col="Name").drop(columns="STATE_FIPS")
    relative = (100 * incomes / incomes.mean()).round(2).rename_axis("state")
    later = relative.shift(-YEARS_AHEAD, axis="columns").dropna(axis="columns")
    curves = csv_source("relative_income.csv", relative.reset_index())
    outcome = csv_source(f"relative_income_{YEARS_AHEAD}_years_later.csv", later.reset_index())
    return Settings(
        data=DataSettings(
            areas=AreaSettings(files=shapefile, crs="EPSG:4269", id_column="STATE_NAME"),
            curves=(SeriesSettings(file=curves, name="Relative income"),),
            outcome=SeriesSettings(file=outcome, name=f"Relative income {YEARS_AHEAD} years later"),
            summary="last",
            train=Window(start="1930", end="1959"),
            test=Window(start="1960", end="1989"),
            credit=CREDIT,
        ),
        weights=WeightsSettings(kind="queen"),
    )


def _folder() -> Path:
    """The folder of libpysal's example, found without importing libpysal, which takes seconds."""
    package = find_spec("libpysal")
    if package is None or package.origin is None:
        raise CurveMapError("This example needs the package libpysal. Install CurveMap again.")
    return Path(package.origin).parent / "examples" / "us_income"
