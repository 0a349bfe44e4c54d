"""GeoParquet."""

import json
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import shapely
from shapely.errors import ShapelyError

from ..tables.typed_files import read_parquet
from .features import DEGREES, MALFORMED, Features, check_feature_count, damaged


def read_geoparquet(name: str, content: bytes) -> Features:
    try:
        about = pq.read_metadata(pa.BufferReader(content))
        check_feature_count(name, about.num_rows)
        geo = json.loads(about.metadata[b"geo"])
        primary = geo["columns"][geo["primary_column"]]
        table = read_parquet(content, name)
        shapes = _shapes(table[geo["primary_column"]].to_pylist(), primary["encoding"].lower())
        plain = [
            field.name
            for field in table.schema
            if field.name not in geo["columns"] and not pa.types.is_nested(field.type)
        ]
        frame = table.select(plain).to_pandas(ignore_metadata=True, integer_object_nulls=True)
        crs = primary.get("crs", DEGREES)
        return Features(name, frame, shapes, json.dumps(crs) if isinstance(crs, dict) else crs)
    except (*MALFORMED, AttributeError, OSError, pa.ArrowException, ShapelyError) as error:
        raise damaged(name, "Parquet") from error


def _shapes(cells: list[Any], encoding: str) -> Any:
    if encoding == "wkb":
        return shapely.from_wkb(np.fromiter(cells, object), on_invalid="fix")

    def positions(nested: Any) -> Any:
        if isinstance(nested, dict):
            return nested["x"], nested["y"]
        return [positions(item) for item in nested]

    def shape(cell: Any) -> Any:
        return shapely.geometry.shape({"type": encoding, "coordinates": positions(cell)})

    return np.fromiter((shape(cell) if cell else None for cell in cells), object)
