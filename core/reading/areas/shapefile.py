"""Shapefiles, from their parts."""

import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

import pandas as pd
import shapely

from ...base.errors import CurveMapError
from .dbf_text import decoded
from .features import Features, check_feature_count, damaged

# The first bytes of a .shp and of a .shx.
SIGNATURE = b"\0\0\x27\x0a"
HEADER_BYTES = 100


def read_shapefile(name: str, files: Mapping[str, bytes], encoding: str | None = None) -> Features:
    """`name` is the .shp among `files`. Its parts have the same name, in any case."""
    stem = name.lower().removesuffix(".shp")
    parts = {
        PurePosixPath(other).suffix.lower(): content
        for other, content in files.items()
        if other.lower().rpartition(".")[0] == stem
    }
    shown = PurePosixPath(name).name
    if ".dbf" not in parts:
        raise CurveMapError(
            f"{shown} came without its .dbf file, which holds the areas' ids. "
            "Load the .shp, .dbf, .shx and .prj files together, or a zip of them."
        )
    index = _index(shown, files[name])
    check_feature_count(shown, (len(index) - HEADER_BYTES) // 8)
    if int.from_bytes(parts[".dbf"][4:8], "little") != (len(index) - HEADER_BYTES) // 8:
        raise CurveMapError(
            f"The .dbf file of {shown} has a different number of rows from its shapes. "
            "Load all the parts of one export together."
        )
    offsets = parts.get(".shx", b"")
    # An editor may leave records out of order, which only the file's own index tells.
    usable = offsets.startswith(SIGNATURE) and len(offsets) == len(index)
    given = {".shp": files[name], ".shx": offsets if usable else index, ".dbf": parts[".dbf"]}
    frame, wkb = _through_gdal(shown, given)
    frame, notices = decoded(frame, shown, encoding, parts.get(".cpg", b""), parts[".dbf"])
    crs = parts.get(".prj", b"").decode("utf-8-sig", "replace").strip()
    return Features(shown, frame, shapely.from_wkb(wkb, on_invalid="fix"), crs or None, notices)


def _index(name: str, shp: bytes) -> bytes:
    """The .shx that belongs to a .shp, which also proves that the .shp is whole."""
    declared = 2 * int.from_bytes(shp[24:28], "big")
    if not shp.startswith(SIGNATURE) or not HEADER_BYTES <= declared <= len(shp):
        raise damaged(name, "a shapefile")
    entries, at = bytearray(), HEADER_BYTES
    while at + 8 <= declared:
        length = shp[at + 4 : at + 8]
        if length == bytes(4):
            break
        entries += (at // 2).to_bytes(4, "big") + length
        at += 8 + 2 * int.from_bytes(length, "big")
    words = (HEADER_BYTES + len(entries)) // 2
    return shp[:24] + words.to_bytes(4, "big") + shp[28:HEADER_BYTES] + entries


def _through_gdal(name: str, parts: Mapping[str, bytes]) -> tuple[pd.DataFrame, object]:
    """GDAL sees only these checked parts, under fixed names, in a folder of their own.

    Text is read as Latin-1, which keeps every byte for its true encoding to be found.
    """
    from pyogrio import errors, raw

    # On Windows a virus scanner may still have a part open when the folder is removed.
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        warnings.catch_warnings(),
    ):
        # GDAL warns of ring directions and open rings, which are repaired later.
        warnings.simplefilter("ignore")
        for suffix, content in parts.items():
            Path(folder, f"areas{suffix}").write_bytes(content)
        path = Path(folder, "areas.shp")
        try:
            layer, _, wkb, columns = raw.read(
                path, encoding="latin1", force_2d=True, datetime_as_string=True
            )
        except (errors.DataSourceError, errors.DataLayerError, ValueError) as error:
            raise damaged(name, "a shapefile") from error
    return pd.DataFrame(dict(zip(layer["fields"], columns, strict=True))), wkb
