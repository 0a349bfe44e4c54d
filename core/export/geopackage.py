"""The areas and their results as a GeoPackage, for QGIS and other GIS programs."""

import io
import re
from collections.abc import Iterable

import geopandas as gpd
import pyogrio
import shapely

from ..sections.contents import Contents
from ..views.study.facts import facts

# QGIS releases that are still in wide use warn about any later version.
GEOPACKAGE_VERSION = "1.2"


def geopackage_bytes(contents: Contents) -> bytes:
    areas, table = contents.analysis.study().areas, contents.area_table()
    table.columns = _field_names(table.columns)
    table = table.astype(dict.fromkeys(table.select_dtypes("category"), "str"))
    if contents.settings.data.simulated:
        table["simulated"] = True
    shapes = shapely.points(areas.lon, areas.lat) if areas.shapes is None else areas.shapes
    about = {"Study": contents.title, **contents.labels, **facts(contents.analysis)}
    about |= {title: " ".join(texts) for title, texts in contents.findings().items()}
    description = "\n".join(f"{name}: {text}" for name, text in about.items())
    stream = io.BytesIO()
    pyogrio.write_dataframe(
        gpd.GeoDataFrame(table, geometry=shapes, crs="EPSG:4326"),
        stream,
        layer="areas",
        driver="GPKG",
        dataset_options={"VERSION": GEOPACKAGE_VERSION},
        layer_options={"DESCRIPTION": description},
    )
    return stream.getvalue()


def _field_names(headings: Iterable[str]) -> list[str]:
    """Names that need no quotes in an expression, and that differ even when case is ignored."""
    names: list[str] = []
    for heading in headings:
        name = re.sub(r"\W+", "_", heading.lower()).strip("_")
        while name in names:
            name += "_"
        names.append(name)
    return names
