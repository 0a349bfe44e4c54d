"""A saved study carries its built-in boundaries, since a later release may ship other ones."""

import hashlib
import io

import pyarrow.parquet as pq
import shapely

from ..reading.areas import built_in
from ..settings import Source
from ..settings.areas import BuiltIn


def fingerprint(which: BuiltIn) -> str:
    """A checksum of the built-in boundaries: their ids, names, points and shapes."""
    table = built_in.read_built_in(which)
    hashed = hashlib.sha256(table.attributes.to_csv(index=False, lineterminator="\n").encode())
    hashed.update(table.points.astype("<f8").tobytes())
    hashed.update(b"".join(shapely.to_wkb(table.shapes, byte_order=1)))
    return hashed.hexdigest()


def boundary_file(which: BuiltIn) -> Source:
    """The boundaries as GeoParquet, which reads as the same areas."""
    stream = io.BytesIO()
    pq.write_table(built_in.built_in_rows(which), stream, compression="zstd")
    return Source(name=f"{which}.parquet", content=stream.getvalue())
