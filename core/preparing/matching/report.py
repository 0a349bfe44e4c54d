"""What matched, and what was left out on each side and why."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.arrays import Integers, Mask
from ...base.cache import cached_property
from ...base.notices import Notice, Topic, about, warning
from ...base.text import count_noun, join_words
from ...settings.data import Fault
from ...study import Areas
from .matched import FITS_SEVERAL, NOT_ON_MAP

IN_STUDY = "In the study"
NOT_CHOSEN = "Outside the chosen subset"
NO_DATA = "No data in"


@dataclass(frozen=True, eq=False)
class MatchReport:
    areas: Areas
    """Every area of the areas file."""
    status: pd.Series
    """For each of these, `IN_STUDY` or the first reason why it was left out."""
    unmatched: pd.DataFrame
    """The ids in the data that have no area: file, id, name and reason."""
    faults: pd.DataFrame
    """Areas that show a sign of faulty reporting: id, name, variable and fault."""
    boundary_changes: tuple[str, ...] = ()

    @cached_property
    def left_out(self) -> pd.DataFrame:
        """Both sides in one table, for showing and for download."""
        out = (self.status != IN_STUDY).to_numpy()
        ids, names = self.areas.ids[out], self.areas.names[out]
        reasons = self.status[out].to_numpy()
        areas = pd.DataFrame({"file": "Areas", "id": ids, "name": names, "reason": reasons})
        both = pd.concat([areas, self.unmatched], ignore_index=True)
        return both.sort_values("reason", key=lambda why: why == NOT_CHOSEN, kind="stable")

    def flagged(self, fault: Fault) -> pd.Index:
        return pd.Index(self.faults.loc[self.faults["fault"] == fault, "id"].unique())

    def notices(self) -> list[Notice]:
        notices = []
        for (file, reason), group in self.left_out.groupby(["file", "reason"], sort=False):
            most = 12 if len(group) < 13 else 5
            named = join_words(map(_in_words, group["id"], group["name"]), most)
            if file != "Areas":
                what = count_noun(len(group), "entry", "entries")
                notices.append(f"Left out {what} of {file} ({reason.lower()}): {named}.")
            elif reason != NOT_CHOSEN:
                why = reason[0].lower() + reason[1:]
                notices.append(f"Left out {count_noun(len(group), 'area')} ({why}): {named}.")
        shared = self.unmatched.loc[self.unmatched["reason"] == FITS_SEVERAL, "id"].unique()
        if len(shared):
            notices.append(
                warning(
                    "These names fit several areas, so their rows were left out: "
                    f"{join_words(shared)}. To keep them, add a column with the state or region, "
                    "or use the map's codes. If the shapes are parts of one area, choose the "
                    "names as the areas' id column."
                )
            )
        return about(Topic.LEFT_OUT, notices) + about(Topic.MATCHING, self.boundary_changes)


def named_areas(areas: Areas, positions: Integers, most: int = 3) -> str:
    shown = positions[:most]
    words = map(_in_words, areas.ids[shown], areas.names[shown])
    return join_words([*words, *positions[most:]], most)


def _in_words(area_id: str, name: str) -> str:
    if not name or name == area_id:
        return area_id or "a blank"
    return f"{name} ({area_id})" if area_id else name


class InclusionLog:
    """The areas still in the study, and for the others the first reason they left."""

    def __init__(self, size: int) -> None:
        self.reasons = np.full(size, IN_STUDY, object)
        self.kept = np.ones(size, bool)

    def keep(self, areas: Mask, reason: str) -> None:
        self.reasons[self.kept & ~areas] = reason
        self.kept &= areas

    def keep_positions(self, positions: Integers, reason: str) -> None:
        self.keep(np.bincount(positions, minlength=len(self.kept)) > 0, reason)


def boundary_changes(areas: Areas, lacking: Mask, unmatched: pd.DataFrame) -> Iterable[str]:
    """Codes that start alike and are unmatched on both sides: one region, drawn two ways."""
    ids = pd.Series(areas.ids)
    width = int(ids.str.len().median())
    if not lacking.any() or width < 4 or not ids[:100].str.contains(r"\d").all():
        return
    codes = unmatched.loc[unmatched["reason"] == NOT_ON_MAP, "id"]
    codes = codes.str.replace(r"\.0+$", "", regex=True)
    codes = codes.where(~codes.str.isdigit(), codes.str.zfill(width))
    # A code that ends in 000 is a whole state's remainder, not an area.
    codes = codes[(codes.str.len() == width) & ~codes.str.endswith("000")].drop_duplicates()
    lead = 2 if ids[:100].str.isdigit().all() else 3
    regions = ids.str[:lead]
    codes = codes[codes.str[:lead].isin(regions[lacking].unique())]
    for region, theirs in codes.groupby(codes.str[:lead]):
        inside = (regions == region).to_numpy()
        ours = ids[inside & lacking]
        cause = (
            "This looks like a change of boundaries: load boundaries of the data's year and level"
            if lacking[inside].all()
            else "Some areas there may have been renamed, split or merged"
        )
        yield (warning if lacking[inside].all() else Notice)(
            f"Among ids that start with {region}, the data have {join_words(sorted(theirs), 3)} "
            f"where the map has {join_words(map(_in_words, ours, areas.names[ours.index]), 3)}. "
            f"{cause}."
        )
