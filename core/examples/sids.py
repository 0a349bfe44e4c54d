"""Sudden infant deaths in North Carolina, from the files that libpysal ships."""

from ..base.progress import Progress
from ..settings import Settings, Source
from ..settings.areas import AreaSettings
from ..settings.data import ColumnSettings, DataSettings, SeriesSettings
from ..settings.weights import WeightsSettings
from .files import package_folder

CREDIT = (
    "Sudden infant deaths and live births in North Carolina's counties: Cressie (1993), Statistics "
    "for Spatial Data, in libpysal's sids2 files. The population here is the number of births."
)


def sids_settings(progress: Progress) -> Settings:
    folder = package_folder("libpysal") / "examples" / "sids2"
    shapefile = tuple(Source.from_path(folder / f"sids2.{part}") for part in ("shp", "shx", "dbf"))
    return Settings(
        data=DataSettings(
            areas=AreaSettings(files=shapefile, crs="EPSG:4269", id_column="FIPS"),
            outcome=SeriesSettings(value_column="SID74", name="SIDS deaths in 1974–78"),
            population=ColumnSettings(column="BIR74"),
            area_noun="county",
            credit=CREDIT,
        ),
        weights=WeightsSettings(kind="queen"),
    )
