"""Where the areas come from."""

from typing import Literal

from .base import Choices, Source

BuiltIn = Literal["us-counties", "us-contiguous"]
DecimalMark = Literal["point", "comma"]
Separator = Literal["comma", "semicolon", "tab", "bar", "space"]


class AreaSettings(Choices):
    """A choice left as None is worked out from the file."""

    files: tuple[Source, ...] = ()
    """One file, or the loose parts of a shapefile."""
    built_in: BuiltIn | None = None
    layer: str | None = None
    """The layer of a file that has several, or the sheet of a workbook."""
    crs: str | None = None
    """The coordinate system, such as "EPSG:27700". It overrides what the file says."""
    id_column: str | None = None
    name_column: str | None = None
    latitude_column: str | None = None
    longitude_column: str | None = None
    encoding: str | None = None
    """Of a table of points, a shapefile, GeoJSON or TopoJSON."""
    separator: Separator | None = None
    decimal: DecimalMark | None = None
    """Of a table of points: its coordinates, and its other columns where they leave it open."""
