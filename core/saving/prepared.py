"""The prepared study as Parquet, for other programs. CurveMap itself reopens from the uploads."""

import io
import json

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import shapely

from ..analysis.variables import time_labels
from ..study import Study

GEOPARQUET = {
    "version": "1.1.0",
    "primary_column": "geometry",
    "columns": {"geometry": {"encoding": "WKB", "geometry_types": []}},
}


def prepared_files(study: Study) -> dict[str, bytes]:
    areas = study.areas
    shapes = shapely.points(areas.lon, areas.lat) if areas.shapes is None else areas.shapes
    places = {"name": areas.names, "lon": areas.lon, "lat": areas.lat}
    if study.population is not None:
        places["population"] = study.population
    frame = pd.DataFrame({**places, "geometry": shapely.to_wkb(shapes)}, study.ids)
    files = {"areas": _parquet(frame, geo=json.dumps(GEOPARQUET))}
    if len(study.covariates.columns):
        files["covariates"] = _parquet(study.covariates)
    for window, period in zip(("train", "test"), study.periods, strict=False):
        outcome = pd.concat([period.outcome.rename("outcome"), period.counts], axis=1)
        files[f"{window}-outcome"] = _parquet(outcome, variable=str(period.outcome.name))
        for place, curves in enumerate(period.curves, 1):
            frame = pd.DataFrame(curves.values, study.ids, list(time_labels(curves.times)))
            files[f"{window}-curves-{place}"] = _parquet(frame, variable=curves.name)
    return {f"prepared/{name}.parquet": content for name, content in files.items()}


def _parquet(frame: pd.DataFrame, **metadata: str) -> bytes:
    columns = [pa.array(frame.index), *(pa.array(column) for _, column in frame.items())]
    table = pa.Table.from_arrays(columns, ["id", *map(str, frame.columns)], metadata=metadata)
    stream = io.BytesIO()
    pq.write_table(table, stream, compression="zstd", use_dictionary=False)
    return stream.getvalue()
