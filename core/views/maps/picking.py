"""Which areas a click, box or lasso on a chart has picked."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import shapely


def picked_ids(selection: Mapping[str, Any], positions: pd.DataFrame | None = None) -> list[str]:
    """Ids of the picked points, then of any others that lie inside a box or a lasso.

    `positions` has x and y for every area, drawn or not, indexed by id.
    """
    tags = [point.get("customdata") for point in selection["points"]]
    tags = [tag for tag in tags if isinstance(tag, Mapping | list)]
    # The browser sends a point's custom data as a list, or as a mapping from "0", "1" and so on.
    ids = [str(tag["0"] if isinstance(tag, Mapping) else tag[0]) for tag in tags]
    if positions is not None:
        shapes = [
            shapely.box(min(box["x"]), min(box["y"]), max(box["x"]), max(box["y"]))
            for box in selection["box"]
        ] + [
            shapely.Polygon(zip(lasso["x"], lasso["y"], strict=True))
            for lasso in selection["lasso"]
            if len(lasso["x"]) >= 3
        ]
        for shape in shapes:
            ids += positions.index[
                shapely.contains_xy(shape, positions["x"], positions["y"])
            ].tolist()
    return list(dict.fromkeys(ids))
