"""Where the areas come from."""

from typing import Annotated, Literal

from .base import Choices, Source
from .declarations import Flag

BuiltIn = Literal["us-counties", "us-contiguous", "world"]
BOUNDARY_CREDITS: dict[BuiltIn, str] = {
    "us-counties": "US Census Bureau, 2017 edition, as simplified in us-atlas",
    "us-contiguous": "US Census Bureau, 2017 edition, as simplified in us-atlas",
    "world": "Natural Earth 4.1.0, by way of world-atlas",
}
BOUNDARY_NOUNS = {"us-counties": "county", "us-contiguous": "county", "world": "country"}
DecimalMark = Literal["point", "comma"]
Separator = Literal["comma", "semicolon", "tab", "bar", "space"]


class AreaSettings(Choices):
    """A choice left empty is worked out from the file."""

    files: tuple[Source, ...] = ()
    """One file, or the loose parts of a shapefile."""
    built_in: BuiltIn | None = None
    """Boundaries that come with CurveMap, in place of a file."""
    layer: Annotated[str | None, Flag("--areas-layer", "NAME")] = None
    """The layer of a file that has several, or the sheet of a workbook."""
    crs: Annotated[str | None, Flag("--crs", "CODE")] = None
    """The coordinate system, such as "EPSG:27700". It overrides what the file says."""
    id_column: Annotated[str | None, Flag("--areas-id", "COLUMN")] = None
    """The column of the areas' ids."""
    name_column: Annotated[str | None, Flag("--areas-name", "COLUMN")] = None
    """The column of the names shown on maps and in tables."""
    latitude_column: Annotated[str | None, Flag("--latitude", "COLUMN")] = None
    """The column of latitudes, or of northings."""
    longitude_column: Annotated[str | None, Flag("--longitude", "COLUMN")] = None
    """The column of longitudes, or of eastings."""
    encoding: Annotated[str | None, Flag("--areas-encoding", "NAME")] = None
    """The encoding of a table of points, a shapefile, GeoJSON or TopoJSON."""
    separator: Annotated[Separator | None, Flag("--areas-separator")] = None
    """What stands between the cells of a table of points."""
    decimal: Annotated[DecimalMark | None, Flag("--areas-decimal")] = None
    """The decimal mark in a table of points: of its coordinates, and of its other columns where
    they leave it open."""

    @property
    def credit(self) -> str:
        """The source of built-in boundaries; empty for the user's own."""
        return BOUNDARY_CREDITS[self.built_in] if self.built_in else ""
