"""The US counties that come with CurveMap."""

from functools import cache

import numpy as np
import pyarrow.parquet as pq
import shapely

from ...base.paths import ASSETS
from ...settings.areas import BuiltIn
from .table import AreaTable

COUNTIES = ASSETS / "boundaries" / "us-counties.parquet"
TITLES: dict[BuiltIn, str] = {
    "us-counties": "US counties",
    "us-contiguous": "US counties of the contiguous states",
}
DISTANT = ("AK", "HI", "AS", "GU", "MP", "PR", "VI")


@cache
def read_built_in(which: BuiltIn) -> AreaTable:
    counties = pq.ParquetFile(COUNTIES).read().to_pandas()
    if which == "us-contiguous":
        counties = counties[~counties["state_code"].isin(DISTANT)].reset_index(drop=True)
    shapes = shapely.from_wkb(counties.pop("geometry").to_numpy())
    points = np.column_stack([counties.pop("lon"), counties.pop("lat")])
    return AreaTable(f"the built-in {TITLES[which]}", counties, points, shapes)
