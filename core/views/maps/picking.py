"""Which areas a click, box or lasso on a chart has picked."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import shapely


def picked_ids(selection: Mapping[str, Any], scatter: pd.DataFrame | None = None) -> list[str]:
    """Ids of the picked points, then of those in `scatter` that lie inside a box or a lasso."""
    tags = [point.get("customdata") for point in selection["points"]]
    tags = [tag for tag in tags if isinstance(tag, Mapping | list)]
    # The browser sends a point's custom data as a list, or as a mapping from "0", "1" and so on.
    ids = [str(tag["0"] if isinstance(tag, Mapping) else tag[0]) for tag in tags]
    if scatter is not None:
        shapes = [
            shapely.box(min(box["x"]), min(box["y"]), max(box["x"]), max(box["y"]))
            for box in selection["box"]
        ] + [
            shapely.Polygon(zip(lasso["x"], lasso["y"], strict=True))
            for lasso in selection["lasso"]
            if len(lasso["x"]) >= 3
        ]
        for shape in shapes:
            ids += scatter.index[shapely.contains_xy(shape, scatter["x"], scatter["y"])].tolist()
    return list(dict.fromkeys(ids))
