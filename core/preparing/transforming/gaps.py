"""Missing values within a series: interpolated, set to zero, or a reason to drop the area."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Mask
from ...base.errors import ChoiceNeeded
from ...base.text import count_noun
from ...settings.data import Gaps
from ..matching.matched import NOT_ON_MAP
from ..reshaping.series import Series

_FEW = 0.05


@dataclass(frozen=True, eq=False)
class Filled:
    values: Floats
    """A row that is not usable still has NaN."""
    usable: Mask
    interpolated: Mask
    zeroed: Mask


def check_few_gaps(series: Series, rows: Mask, span: slice, setting: str) -> None:
    """Interpolating is a safe default only for a scattering of gaps; past that, ask."""
    missing = np.isnan(series.values[:, span])[rows]
    if not missing.any():
        return
    dashed = False if series.dashed is None else series.dashed[rows]
    if count := int((missing.all(axis=1) & dashed).sum()):
        raise ChoiceNeeded(
            f"{series.source} has only dashes for {count_noun(count, 'area')}. Choose what a gap "
            "means: zero where a dash means no cases, which keeps those areas; else interpolate or "
            "drop, which both leave them out.",
            setting,
            ("interpolate", "zero", "drop"),
        )
    lacks_rows = series.absent[:, span][rows].any(axis=1)
    # An area with nothing in the window is left out, unless its rows begin later.
    shares = missing.mean(axis=1)
    shares = shares[(shares < 1) | lacks_rows]
    late = int((series.absent[:, :2].all(axis=1) & series.absent[:, span.start])[rows].sum())
    if not len(shares):
        return
    if not late and max(lacks_rows.mean(), shares.mean()) <= _FEW and shares.max() <= 0.5:
        return
    cause = f"{series.source} lacks {count_noun(int(missing.sum()), 'value')}, in "
    cause += count_noun(int(missing.any(axis=1).sum()), "area")
    if late:
        cause += f"; {count_noun(late, 'begins', 'begin')} later than the rest, "
        cause += "as where a file starts at the first case"
    if strays := int((series.unmatched["reason"] == NOT_ON_MAP).sum()):
        cause += f". It also has {count_noun(strays, 'entry', 'entries')} not among the areas: "
        cause += "match any that is another spelling first"
    raise ChoiceNeeded(
        f"{cause}. Choose what a gap means: zero where no row means no cases, else interpolate "
        "or drop those areas.",
        setting,
        ("interpolate", "zero", "drop"),
    )


def reported_areas(series: Series) -> Mask:
    """The areas whose blanks can be zeros."""
    # A blank row says nothing about its area, unless no zero is ever written out.
    is_reported = np.asarray(~np.isnan(series.values).all(axis=1)) | series.hides_zeros
    if series.dashed is not None:
        is_reported |= series.dashed
    if series.partial is not None:
        is_reported |= series.partial.any(axis=1)
    return is_reported


def zero_gaps(series: Series) -> Mask:
    """The cells that are zero if a gap means no cases."""
    return np.isnan(series.values) & ~series.withheld & reported_areas(series)[:, None]


def fill(series: Series, span: slice, rule: Gaps) -> Filled:
    """A withheld value, such as Suppressed, is never taken for zero: it is interpolated instead."""
    values = series.values[:, span]
    missing = np.isnan(values)
    nothing = np.zeros_like(missing)
    if rule == "drop" or not missing.any():
        return Filled(values, np.asarray(~missing.any(axis=1)), nothing, nothing)
    known = series.values
    zeroed = nothing
    if rule == "zero":
        is_gap = zero_gaps(series)
        zeros = 0.0 if series.partial is None else series.partial
        known, zeroed = np.where(is_gap, zeros, known), is_gap[:, span]
    if series.times is None:
        return Filled(known, ~np.isnan(known[:, 0]), nothing, zeroed)
    values, interpolated = known[:, span].copy(), missing & ~zeroed
    usable = np.asarray(~interpolated.all(axis=1))
    clock = series.times.values
    for row in np.flatnonzero(usable & interpolated.any(axis=1)):
        seen = ~np.isnan(known[row])
        values[row] = np.interp(clock[span], clock[seen], known[row, seen])
    return Filled(values, usable, interpolated, zeroed)
