"""An areas file row by row, and the areas that it makes once its id column is known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers, Mask
from ...base.errors import CurveMapError
from ...base.text import count_noun, join_words
from ...settings.areas import DecimalMark
from ...study import Areas
from ..limits import check_areas
from ..values.ids import without_missing
from . import columns
from .features import Shapes


@dataclass(frozen=True, eq=False)
class AreaTable:
    name: str
    attributes: pd.DataFrame
    """A row for each feature of the file."""
    points: Floats
    """Longitude and latitude as the file gives them, or NaN."""
    shapes: Shapes | None = None
    name_column: str | None = None
    """The user's choice. Without one, it is found once the rows are merged."""
    notices: tuple[str, ...] = ()
    usual_decimal: DecimalMark | None = "point"
    """What the kind of file suggests for the numbers that it holds as text."""

    def to_areas(self, id_column: str) -> tuple[Areas, tuple[str, ...]]:
        """One area for each id, in order of id, with notices of what was merged or left out."""
        id_column = columns.require(self.attributes, id_column, self.name, "id_column")
        ids = columns.as_text(self.attributes[id_column])
        ids = pd.Series(without_missing(ids.tolist()), ids.index, dtype=str)
        usable, notices = self._usable(ids, id_column)
        rows = np.flatnonzero(usable)
        groups, unique = pd.factorize(ids[usable], sort=True)
        index = pd.Index(unique, dtype=str).rename(None)
        check_areas(self.name, len(index))

        attributes, disputed = _agreed(self.attributes.iloc[rows], groups)
        attributes.index = index
        names = columns.display_names(
            attributes, self.name_column or columns.name_column(attributes)
        )
        points, scattered = _one_point_each(self.points[rows], groups)
        merged = np.bincount(groups) > 1
        shapes = None
        if self.shapes is not None:
            from .shapes import points_inside, united

            shapes = united(self.shapes[rows], groups)
            lacking = np.isnan(points[:, 0]) | scattered
            if lacking.any():
                points[lacking] = points_inside(shapes[lacking])
        if merged.any() and (shapes is not None or scattered.any()):
            how = "" if shapes is not None else ", at the middle of their points"
            which = names[merged if shapes is not None else scattered]
            blanked = f" Where they disagree, {join_words(disputed)} became blank."
            notices.append(
                f"Rows of {self.name} with the same {id_column} were merged{how}, for "
                f"{count_noun(len(which), 'area')}: {join_words(which)}."
                + (blanked if disputed else "")
            )
        lon, lat = points.T
        return Areas(index, names, lon, lat, shapes, attributes, pd.Index(ids)), tuple(notices)

    def _usable(self, ids: pd.Series, id_column: str) -> tuple[Mask, list[str]]:
        blank = (ids == "").to_numpy()
        if self.shapes is None:
            placed, lack = ~np.isnan(self.points[:, 0]), "location"
        else:
            placed, lack = pd.notna(self.shapes), "shape"
        usable = placed & ~blank
        if not usable.any():
            raise CurveMapError(
                f"No row of {self.name} has both a {lack} and a value of {id_column}. "
                "Choose another id column."
            )
        notices = []
        if blank.any():
            rows = count_noun(int(blank.sum()), "row")
            notices.append(f"Left out {rows} of {self.name} with a blank {id_column}.")
        lost = sorted(set(ids[~placed & ~blank]) - set(ids[usable]))
        if lost:
            areas = count_noun(len(lost), "area")
            notices.append(f"Left out {areas} of {self.name} with no {lack}: {join_words(lost)}.")
        return usable, notices


def _agreed(frame: pd.DataFrame, groups: Integers) -> tuple[pd.DataFrame, list[str]]:
    """A row for each group. Where its rows differ, neither the first nor the sum is safe."""
    if len(groups) == groups.max() + 1:
        return frame.iloc[np.argsort(groups)], []
    grouped = frame.groupby(groups)
    differs = grouped.nunique() > 1
    return grouped.first().mask(differs), list(frame.columns[differs.any()])


def _one_point_each(points: Floats, groups: Integers) -> tuple[Floats, Mask]:
    """The middle of each group's distinct points, and which groups have several."""
    frame = pd.DataFrame(points, columns=["lon", "lat"]).assign(group=groups)
    frame = frame.dropna().drop_duplicates().sort_values(["group", "lon", "lat"])
    everyone = range(groups.max() + 1)
    # Longitudes are averaged as offsets from one of them, which holds across 180°.
    first = frame.groupby("group")["lon"].transform("first")
    frame["lon"] = first + wrapped((frame["lon"] - first).to_numpy())
    grouped = frame.groupby("group")
    middle = grouped.mean().reindex(everyone).to_numpy(copy=True)
    middle[:, 0] = wrapped(middle[:, 0])
    return middle, grouped.size().reindex(everyone, fill_value=0).to_numpy() > 1


def wrapped(lon: Floats) -> Floats:
    """Longitudes between -180 and 180. Those already there keep every digit."""
    return np.where(np.abs(lon) > 180, (lon + 180) % 360 - 180, lon)
