"""GeoPackage, read from memory with SQLite alone.

GDAL's SQLite has extensions through which a view or a virtual table can open other files.
"""

import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import shapely

from ...base.errors import CurveMapError
from .features import MALFORMED, Features, check_feature_count, choose_layer, damaged

# The bytes of the envelope that may follow a geometry's 8-byte header, by its code.
ENVELOPE_BYTES = (0, 32, 48, 48, 64)
# Any honest file is read in far fewer of SQLite's steps.
MAX_STEPS = 300_000_000


def read_geopackage(name: str, content: bytes, layer: str | None) -> Features:
    with closing(sqlite3.connect(":memory:")) as database:
        try:
            # Bytes 18 and 19 may ask for a write-ahead log, which memory cannot have.
            database.deserialize(content[:18] + b"\1\1" + content[20:])
            database.text_factory = lambda raw: raw.decode("utf-8", "replace")
            database.execute("PRAGMA trusted_schema = OFF")
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, max(len(content), 10_000))
            database.set_progress_handler(lambda: 1, MAX_STEPS)
            return _read(name, database, layer)
        except (*MALFORMED, sqlite3.Error, shapely.errors.ShapelyError) as error:
            raise damaged(name, "a GeoPackage") from error
        except NotImplementedError as error:
            raise CurveMapError(
                f"{name} has curved outlines. Export it again with straight segments."
            ) from error


def _read(name: str, database: sqlite3.Connection, layer: str | None) -> Features:
    stored = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
    tables = {table.lower() for (table,) in database.execute(stored)}
    if not {"gpkg_geometry_columns", "gpkg_spatial_ref_sys"} <= tables:
        raise CurveMapError(
            f"{name} is a database, but not a GeoPackage of areas. Export it as a GeoPackage."
        )
    layers = {
        table: rest
        for table, *rest in database.execute(
            "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns"
        )
        if str(table).lower() in tables
    }
    table = choose_layer(name, list(layers), layer)
    column, system = layers[table]
    quoted = '"' + table.replace('"', '""') + '"'
    check_feature_count(name, database.execute(f"SELECT count(*) FROM {quoted}").fetchone()[0])

    # table_info leaves out generated columns, which are code and not data.
    columns = database.execute(f"PRAGMA table_info({quoted})").fetchall()
    labels = [label for _, label, *_ in columns]
    wanted = ", ".join('"' + label.replace('"', '""') + '"' for label in labels)
    rows = database.execute(f"SELECT {wanted} FROM {quoted}").fetchall()
    frame = pd.DataFrame(rows, columns=labels, dtype=object)
    blobs = frame.pop({label.lower(): label for label in labels}[str(column).lower()])
    # The row number that GIS programs add would match any data numbered from 1.
    if "fid" in frame and frame.shape[1] > 1 and list(frame["fid"]) == [*range(1, len(frame) + 1)]:
        del frame["fid"]
    shapes = shapely.from_wkb(np.fromiter(map(_wkb, blobs), object), on_invalid="fix")
    return Features(name, frame, shapes, _crs(database, system))


def _wkb(blob: bytes | None) -> bytes | None:
    return blob[8 + ENVELOPE_BYTES[blob[3] >> 1 & 7] :] if blob else None


def _crs(database: sqlite3.Connection, system: int) -> str | None:
    row = database.execute(
        "SELECT organization, organization_coordsys_id, definition "
        "FROM gpkg_spatial_ref_sys WHERE srs_id = ?",
        (system,),
    ).fetchone()
    if row is None or system in (-1, 0):
        return None
    authority, code, definition = row
    return f"{authority}:{code}" if str(authority).upper() in ("EPSG", "ESRI") else str(definition)
