"""Weights files that number their areas, and whether a file's neighbours are near on the map."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.notices import Notice, warning
from ..base.text import format_number, join_words
from ..reading.values.ids import ROW_LABELS, match_ids
from ..settings.weights import FileIds
from ..study import Areas
from .files import Listing
from .sphere import Points

_SAMPLE = 20_000
_MIN_AREAS = 15
"""Among fewer areas, neighbours are not much nearer than any others."""
_LIKE_CHANCE = 0.9
_CLEARLY_NEARER = 0.8
_LIKE_NEAREST = 1.6
"""Areas that touch lie about this much further apart than as many nearest ones, at most."""


@dataclass(frozen=True, eq=False)
class Links:
    """A listing's links with their weights, to be measured on the map under some reading of ids."""

    listing: Listing
    strengths: Floats
    areas: Areas

    def length(self, places: Integers) -> float:
        """The mean distance in km from an area to its neighbours; NaN if there are none."""
        rows, columns = places[self.listing.rows], places[self.listing.columns]
        kept = np.flatnonzero((rows >= 0) & (columns >= 0) & (rows != columns))
        if len(kept) > _SAMPLE:
            kept = np.random.default_rng(0).choice(kept, _SAMPLE, replace=False)
        if not self.strengths[kept].any():
            return np.nan
        km = Points(self.areas).between(rows[kept], columns[kept])
        return float(np.average(km, weights=self.strengths[kept]))

    def chance_length(self) -> float:
        first, second = np.random.default_rng(0).integers(len(self.areas), size=(2, _SAMPLE))
        return float(Points(self.areas).between(first, second)[first != second].mean())

    def nearest_length(self) -> float:
        """What `length` would be if each area had as many links, to its nearest areas."""
        each = round(len(self.listing.rows) / len(self.listing.ids))
        count, points = int(np.clip(each, 1, min(30, len(self.areas) - 1))), Points(self.areas)
        rows = np.repeat(np.arange(len(points)), count)
        return float(points.between(rows, points.nearest(count)[0].ravel()).mean())


def row_numbers(listing: Listing) -> Integers | None:
    """The file's ids counted from 0, if they run from 0 or 1 to its number of areas."""
    if not all(
        text.isdecimal() and len(text) < 9 and text == str(int(text)) for text in listing.ids
    ):
        return None
    numbers = np.array(listing.ids, int)
    numbers -= int(numbers.min() > 0)
    # A list of links may lack its islands.
    slack = len(numbers) // 10 if listing.is_edge_list else 0
    return numbers if numbers.max() < (listing.area_count or len(numbers) + slack) else None


def places_by_row(numbers: Integers, listing: Listing, areas: Areas) -> Integers | None:
    """Rows of the whole areas file, or of the study's areas in it; None if neither is as many."""
    if areas.file_order is None:
        return None
    rows = areas.ids.get_indexer(areas.file_order)
    count = listing.area_count or numbers.max() + 1
    fitting = [order for order in (rows, study_rows(areas)) if len(order) == count]
    return fitting[0][numbers] if fitting else None


def places_by_label(listing: Listing, areas: Areas) -> Integers | None:
    """A libpysal Graph has its data frame's index, which holds row numbers unless it was set."""
    if ROW_LABELS in areas.attributes:
        return match_ids(areas.attributes[ROW_LABELS], listing.ids)
    if "0" not in listing.ids or areas.file_order is None:
        return None
    rows = match_ids(range(len(areas.file_order)), listing.ids)
    return np.where(rows >= 0, areas.ids.get_indexer(areas.file_order)[rows], -1)


def study_rows(areas: Areas) -> Integers:
    """The areas' positions, in the order of their first rows in the areas file."""
    if areas.file_order is None:
        return np.arange(len(areas))
    rows = areas.ids.get_indexer(areas.file_order.unique())
    return rows[rows >= 0]


def settle_numbering(
    name: str, links: Links, by_id: Integers | None, by_row: Integers | None, chosen: FileIds | None
) -> tuple[Integers, list[str]]:
    """Each reading is None where it is impossible."""
    as_rows = f"The numbers in {name} are read as rows of the areas file"
    if by_row is None:
        if by_id is not None and chosen != "rows":
            return by_id, []
        raise CurveMapError(
            f"{name} numbers its areas by row, not by ids such as "
            f"{join_words(links.areas.ids[:3])}, and the areas file has another number of rows. "
            "Load the areas file that the weights were made from, or export them again with the "
            "id column."
        )
    if by_id is not None and (chosen == "ids" or np.array_equal(by_id, by_row)):
        return by_id, []
    if chosen == "rows":
        return by_row, [f"{as_rows}."]
    row_km, can_tell = links.length(by_row), len(links.areas) >= _MIN_AREAS
    if by_id is None:
        if can_tell and row_km <= _LIKE_NEAREST * links.nearest_length():
            return by_row, [f"{as_rows}, which makes its neighbours near on the map."]
        raise ChoiceNeeded(
            f"{name} numbers its areas by row, and the map does not confirm that these are the "
            "rows of the areas file. Export the weights again with the id column, or say that "
            "they are those rows if you are sure.",
            "weights.file_ids",
            ("rows",),
        )
    id_km = links.length(by_id)
    apart = (
        f"Its neighbours lie {format_number(row_km, 3)} km apart on average if they are rows, and "
        f"{format_number(id_km, 3)} km if they are ids."
    )
    if can_tell and row_km < _CLEARLY_NEARER * id_km:
        return by_row, [f"{as_rows}, not as ids. {apart}"]
    # A header that names an id column settles what the map does not contradict.
    if (links.listing.id_column or "unknown").lower() not in ("unknown", "null", "na"):
        return by_id, []
    if can_tell and id_km < _CLEARLY_NEARER * row_km:
        return by_id, [f"The numbers in {name} are read as ids, not as rows. {apart}"]
    raise ChoiceNeeded(
        f"The numbers in {name} could be the areas' ids or rows of the areas file. {apart} Say "
        "which they are; R's spdep writes rows unless told otherwise.",
        "weights.file_ids",
        ("rows", "ids"),
    )


def far_neighbours(name: str, links: Links, places: Integers) -> list[Notice]:
    if len(links.areas) < _MIN_AREAS:
        return []
    length, chance = links.length(places), links.chance_length()
    if not length > _LIKE_CHANCE * chance:
        return []
    return [
        warning(
            f"The neighbours in {name} are no nearer on the map than chance: "
            f"{format_number(length, 3)} km apart on average, against {format_number(chance, 3)} "
            "km for any two areas. Unless the links are not meant to be geographic, the file's "
            "ids or order do not fit these areas, and the results are wrong."
        )
    ]
