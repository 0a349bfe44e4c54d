"""Telling an areas file's format by its content, and handing it to its reader.

Readers are imported only when needed: a plain table of points needs no geometry library.
"""

import codecs
import re
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Literal

from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.text import join_words
from ...settings import Source
from ...settings.areas import AreaSettings
from ...settings.data import TableSettings
from ..tables import archives, workbooks
from ..tables.encodings import to_utf8
from ..tables.table import read_table
from .features import Features, choose_layer
from .points import read_points
from .table import AreaTable

Format = Literal["shapefile", "geopackage", "geoparquet", "json"]

ACCEPTED = (
    "Load GeoJSON, TopoJSON, GeoPackage, GeoParquet, a shapefile, or a table of latitudes and "
    "longitudes."
)
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qmd", ".shp")
DOCUMENTS = (".xml", ".html", ".htm", ".pdf", ".md", ".kml", ".gml", ".vrt", ".doc", ".docx")


def read_files(settings: AreaSettings) -> AreaTable:
    files = {file.name: file for source in settings.files for file in _unpacked(source)}
    label = join_words((source.name for source in settings.files), 3)
    formats = {name: kind for name, file in files.items() if (kind := _format(file))}
    if not formats:
        return _read_table(_only_table(label, files, settings.layer), settings)
    # Metadata in JSON often lies beside the boundaries.
    named = [name for name, kind in formats.items() if kind != "json" or _has_shapes(files[name])]
    name = _choose_file(label, named or list(formats), settings.layer)

    from .boundaries import to_table

    return to_table(_features(formats[name], name, files, settings), settings)


def _features(
    kind: Format, name: str, files: dict[str, Source], settings: AreaSettings
) -> Features:
    shown, content = PurePosixPath(name).name, files[name].content
    if kind == "shapefile":
        from .shapefile import read_shapefile

        contents = {name: file.content for name, file in files.items()}
        return read_shapefile(name, contents, settings.encoding)
    if kind == "geopackage":
        from .geopackage import read_geopackage

        return read_geopackage(shown, content, settings.layer)
    if kind == "geoparquet":
        from .geoparquet import read_geoparquet

        return read_geoparquet(shown, content)
    from .geojson import read_json

    text, _, notices = to_utf8(content, shown, settings.encoding)
    return replace(read_json(shown, text.decode(errors="replace"), settings.layer), notices=notices)


def _unpacked(source: Source) -> list[Source]:
    """A zip inside a zip is opened too, if it is all there is."""
    files = [source]
    for _ in range(2):
        if len(files) == 1 and not _is_workbook(files[0]):
            files = archives.unpack(files[0])
    return files


def _format(file: Source) -> Format | None:
    content = file.content
    if content.startswith(b"\0\0\x27\x0a") and not file.name.lower().endswith(SHAPEFILE_PARTS[:-1]):
        return "shapefile"
    if content.startswith(b"SQLite format 3\0"):
        return "geopackage"
    if content.startswith(b"PAR1"):
        footer = content[-8 - int.from_bytes(content[-8:-4], "little") :]
        return "geoparquet" if b'"primary_column"' in footer else None
    opens_as_json = re.match(rb'(\[\s*)?\{\s*["}]', _opening(content))
    return "json" if opens_as_json or b'"FeatureCollection"' in content[:500] else None


def _opening(content: bytes) -> bytes:
    """The first characters of a text, whatever its encoding."""
    marks = codecs.BOM_UTF8 + codecs.BOM_UTF16 + b"\x1e \t\r\n"
    return content[:2000].replace(b"\0", b"").lstrip(marks)


def _has_shapes(file: Source) -> bool:
    return b'"Feature' in file.content or b'"Topology"' in file.content


def _choose_file(label: str, names: list[str], chosen: str | None) -> str:
    alike = [
        name for name in names if chosen in (PurePosixPath(name).name, PurePosixPath(name).stem)
    ]
    return choose_layer(label, names, alike[0] if len(alike) == 1 else chosen)


def _only_table(label: str, files: dict[str, Source], chosen: str | None) -> Source:
    if any(name.lower().endswith(".shp") for name in files):
        raise CurveMapError(f"The .shp file in {label} is no shapefile. Export it again.")
    if any(name.lower().endswith(SHAPEFILE_PARTS) for name in files):
        raise CurveMapError(
            f"The shapefile's .shp part is missing from {label}. "
            "Load the .shp, .dbf, .shx and .prj files together, or a zip of them."
        )
    tables = [
        name
        for name, file in files.items()
        if not name.lower().endswith(DOCUMENTS)
        and not _opening(file.content).startswith((b"<", b"fgb", b"\x89PNG"))
        and not (
            len(files) > 1 and PurePosixPath(name).name.lower().startswith(("readme", "licen"))
        )
    ]
    if not tables:
        raise CurveMapError(f"{label} is not in a format that can be read as areas. {ACCEPTED}")
    return files[_choose_file(label, tables, chosen)]


def _read_table(source: Source, settings: AreaSettings) -> AreaTable:
    choices = TableSettings(encoding=settings.encoding, separator=settings.separator)
    try:
        table = read_table(source, settings.layer if _is_workbook(source) else None, choices)
    except ChoiceNeeded as error:
        field = "layer" if error.setting == "sheet" else error.setting
        raise ChoiceNeeded(str(error), f"data.areas.{field}", error.options) from error
    points = read_points(table.name, table.frame, settings, table.notices)
    return replace(points, usual_decimal=settings.decimal or table.usual_decimal)


def _is_workbook(source: Source) -> bool:
    return workbooks.is_workbook(source.name, source.content)
