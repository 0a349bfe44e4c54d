"""The places of a study."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.arrays import Floats, Integers, digest, frozen_floats
from ..base.cache import cached_property


def positions(ids: pd.Index, wanted: pd.Index) -> Integers:
    """Where each wanted id stands among `ids`."""
    rows = ids.get_indexer(wanted)
    if (rows < 0).any():
        raise KeyError(f"unknown area ids: {list(wanted[rows < 0][:5])}")
    return rows


@dataclass(frozen=True, eq=False)
class Areas:
    """Unique text ids, with a name, a point and perhaps a shape for each. Degrees, WGS 84."""

    ids: pd.Index
    names: pd.Index
    lon: Floats
    lat: Floats
    shapes: NDArray[Any] | None = None
    """Valid shapely polygons, or None for point-only data."""
    attributes: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The other columns of the areas file, indexed by id."""
    file_order: pd.Index | None = None
    """The id on each row of the areas file, for weights that number the areas by row."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "lon", frozen_floats(self.lon))
        object.__setattr__(self, "lat", frozen_floats(self.lat))
        object.__setattr__(self, "attributes", self.attributes.reindex(self.ids))
        columns = [self.names, self.lon, self.lat] + ([] if self.shapes is None else [self.shapes])
        if not self.ids.is_unique or any(len(column) != len(self.ids) for column in columns):
            raise ValueError("areas need unique ids, and one name, point and shape for each")
        if not (np.isfinite(self.lon).all() and (np.abs(self.lat) <= 90).all()):
            raise ValueError("every area needs a point in degrees")

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def named(self) -> pd.Series:
        """The names, indexed by id."""
        return pd.Series(self.names, self.ids, name="Name")

    def labels(self, rows: Integers) -> list[str]:
        """Names with their ids, which tell namesakes apart."""
        pairs = zip(self.names[rows].tolist(), self.ids[rows].tolist(), strict=True)
        return [f"{name} ({code})" if name and name != code else code for name, code in pairs]

    @cached_property
    def digest(self) -> str:
        """Changes with the ids, points or shapes: all that W and a map's outlines depend on."""
        parts: list[object] = [self.ids.tolist(), self.lon, self.lat]
        if self.shapes is not None:
            import shapely

            parts += [
                shapely.get_num_coordinates(self.shapes),
                shapely.get_coordinates(self.shapes),
            ]
        return digest(*parts)

    def subset(self, ids: pd.Index) -> Self:
        if ids.equals(self.ids):
            return self
        rows = positions(self.ids, ids)
        shapes = None if self.shapes is None else self.shapes[rows]
        names, lon, lat = self.names[rows], self.lon[rows], self.lat[rows]
        return replace(self, ids=ids, names=names, lon=lon, lat=lat, shapes=shapes)
