"""The areas and their results as a GeoPackage, for QGIS and other GIS programs."""

import io
import re
from collections.abc import Iterable

import geopandas as gpd
import pyogrio
import shapely

from ..analysis.contents import Contents
from ..views.study import about
from ..views.study.data_tables import area_table

# QGIS releases that are still in wide use warn about any later version.
GEOPACKAGE_VERSION = "1.2"


def geopackage_bytes(contents: Contents) -> bytes:
    areas, table = contents.analysis.study().areas, area_table(contents)
    table.columns = _field_names(table.columns)
    table = table.astype(dict.fromkeys(table.select_dtypes("category"), "str"))
    if contents.settings.data.simulated:
        table["simulated"] = True
    shapes = shapely.points(areas.lon, areas.lat) if areas.shapes is None else areas.shapes
    facts = {"Study": contents.title, **contents.labels, **about.facts(contents)}
    if contents.clusters:
        facts["Tested for clusters"] = contents.clusters.variable.title
    description = "\n".join(f"{name}: {text}" for name, text in facts.items())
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
