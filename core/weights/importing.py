"""Weights from a user's file, matched to the areas by id."""

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Integers
from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.text import count_noun, join_words
from ..reading.values.ids import ROW_LABELS, id_key, match_ids
from ..settings.weights import FileIds, FileValues, WeightsSettings
from ..study import Areas
from .files import FORMS, Listing, read_listing
from .links import both_ways, check_links, one_way
from .matrix import Weights
from .numbering import (
    Links,
    far_neighbours,
    places_by_label,
    places_by_row,
    row_numbers,
    settle_numbering,
)

MEANINGS: tuple[FileValues, ...] = ("weights", "distances", "links")


def import_weights(areas: Areas, settings: WeightsSettings) -> Weights:
    if settings.file is None:
        raise CurveMapError(f"No weights file is loaded. {FORMS}")
    name = settings.file.name
    listing = read_listing(settings.file, lambda ids: (match_ids(areas.ids, ids) >= 0).mean())
    check_links(len(listing.rows), name, "Load weights with fewer neighbours.")
    meaning = _meaning(name, listing, settings.file_values)
    strengths = np.ones(len(listing.values)) if meaning == "links" else listing.values
    if meaning == "distances":
        strengths = _inverse(strengths, settings.power)
    measured = Links(listing, strengths, areas)
    places, notices = _matched(name, measured, settings.file_ids)
    notices += [*listing.notices, *far_neighbours(name, measured, places)]

    is_self_link = listing.rows == listing.columns
    if listing.values[is_self_link].any():
        notices.append(f"{name} links areas to themselves. Those links were left out.")
    rows, columns = places[listing.rows], places[listing.columns]
    kept = (rows >= 0) & (columns >= 0) & (rows != columns)
    links = pd.DataFrame({"row": rows, "column": columns, "value": listing.values})[kept]
    links = links.drop_duplicates()
    twice = links[links.duplicated(["row", "column"])]
    if len(twice):
        pair = " to ".join(areas.ids[twice.iloc[0, :2].astype(int)])
        raise CurveMapError(f"{name} gives the link from {pair} two values. Keep one of them.")

    values = links["value"].to_numpy(float)
    if meaning == "distances":
        if not values.all():
            notices.append(f"Distances of zero in {name} count as half its shortest other one.")
        values = _inverse(values, settings.power)
    elif meaning == "links":
        values = np.ones(len(values))
    at = (len(areas), links["row"].to_numpy(), links["column"].to_numpy())
    raw = one_way(*at, values)
    if listing.is_edge_list and raw.nnz and not raw.multiply(raw.T).nnz:
        raw = both_ways(*at, values)
        notices.append(f"{name} lists each pair of areas once, so its links run both ways.")
    if not raw.nnz:
        raise CurveMapError(f"{name} links no two of the study's areas. Load another file.")
    description = f"{'Inverse distances' if meaning == 'distances' else 'Weights'} from {name}"
    return Weights(areas.ids, raw, description, tuple(notices))


def _matched(name: str, links: Links, chosen: FileIds | None) -> tuple[Integers, list[str]]:
    """The position of each of the file's ids among the areas, or -1."""
    listing, areas = links.listing, links.areas
    labels, places = areas.ids, match_ids(areas.ids, listing.ids)
    # GeoDa's header names the column that its ids come from, which need not be the study's.
    for column in areas.attributes.columns.drop(ROW_LABELS, errors="ignore"):
        if listing.id_column and column.casefold() == listing.id_column.casefold():
            by_column = match_ids(areas.attributes[column], listing.ids)
            if (by_column >= 0).sum() >= (places >= 0).sum():
                labels, places = pd.Index(areas.attributes[column]), by_column
    notices: list[str] = []
    if listing.id_column == ROW_LABELS:
        by_row = places_by_label(listing, areas)
        if by_row is not None and (surplus := (by_row >= 0).sum() - (places >= 0).sum()) >= 0:
            if surplus and ROW_LABELS in areas.attributes:
                chosen = chosen or "rows"
            by_id = places if not surplus or chosen == "ids" else None
            places, notices = settle_numbering(name, links, by_id, by_row, chosen)
    elif (numbers := row_numbers(listing)) is not None:
        # R01 may be the file's 1, but only the map can show it. So may an id, in another order.
        same = places >= 0
        same[same] = [id_key(label).isdecimal() for label in labels[places[same]]]
        are_ids = same.all() or same.sum() == len(areas)
        by_id = places if are_ids or chosen == "ids" else None
        by_row = places_by_row(numbers, listing, areas)
        places, notices = settle_numbering(name, links, by_id, by_row, chosen)
    strangers = [text for text, place in zip(listing.ids, places, strict=True) if place < 0]
    absent = np.ones(len(areas), dtype=bool)
    absent[places[places >= 0]] = False
    if absent.mean() > 0.5:
        raise CurveMapError(
            f"Only {int((~absent).sum()):,} of the {len(areas):,} areas are in {name}. It has ids "
            f"such as {join_words((strangers or listing.ids)[:3])}, and the areas such as "
            f"{join_words(areas.ids[absent][:3])}. Load weights made for these areas, with their "
            "ids."
        )
    if strangers:
        notices.append(
            f"Left out {count_noun(len(strangers), 'id')} of {name} that the study lacks: "
            f"{join_words(strangers)}."
        )
    if absent.any():
        names = areas.names[absent]
        notices.append(
            f"{name} does not list {count_noun(len(names), 'area')}: {join_words(names)}."
        )
    return places, notices


def _meaning(name: str, listing: Listing, chosen: FileValues | None) -> FileValues:
    if listing.meaning == "links":
        return "links"
    if settled := chosen or listing.meaning:
        return settled
    others = listing.rows != listing.columns
    values = listing.values[others]
    sums = np.bincount(listing.rows[others], values)
    # Neither rows that sum to 1 nor zeros and ones are distances.
    if np.allclose(sums[sums > 0], 1, atol=1e-3) or np.isin(values, (0, 1)).all():
        return "weights"
    raise ChoiceNeeded(
        f"The numbers in {name} could be weights (larger is closer) or distances (larger is "
        "further). Say which they are; GeoDa's GWT files usually hold distances.",
        "weights.file_values",
        MEANINGS,
    )


def _inverse(distances: Floats, power: float) -> Floats:
    apart = distances[distances > 0]
    shortest = apart.min() if len(apart) else 1.0
    # Relative to the shortest, so that no unit of length can overflow.
    return np.maximum(distances / shortest, 0.5) ** -power
