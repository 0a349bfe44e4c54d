"""The one rule for a file that can be read in two ways, where its numbers cannot tell which."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.notices import Notice, Remedy, warning

MATERIAL_SHARE = 0.02
"""A guess or a loss that moves more than this share of the events is put to the user."""


@dataclass(frozen=True, eq=False)
class Reading:
    words: str
    """What the values are taken for, such as "running totals"."""
    changes: Mapping[str, object]
    """The settings that state this reading, by their dotted paths. They must end the guessing."""
    amounts: Floats | float
    """The events or expected counts that it gives: their total, or one for each area."""

    @property
    def total(self) -> float:
        return float(np.nansum(self.amounts))


def guessed(doubt: str, taken: Reading, other: Reading, unit: str = "events") -> list[Notice]:
    """A warning with both totals, which pages put as a question; none if little depends on it.

    `doubt` is a sentence on what cannot be told. The work goes on with the reading `taken`.
    """
    ours, theirs = np.nan_to_num(taken.amounts), np.nan_to_num(other.amounts)
    moved = np.abs(ours - theirs).sum()
    # Risks are relative, so what one area gains, all the others lose.
    shifted = np.abs(ours - theirs * taken.total / (other.total or 1)).sum()
    if max(moved, shifted) <= MATERIAL_SHARE * abs(taken.total):
        return []
    totals = [f"{reading.total:,.0f}" for reading in (taken, other)]
    text = f"{doubt} Read as {taken.words}, as here, that gives {totals[0]} {unit}; "
    text += f"as {other.words}, {totals[1]}"
    if abs(taken.total - other.total) < moved / 2:
        text += f", with {moved / 2:,.0f} of them in other areas"
    keep, change = (
        f"{reading.words[0].upper()}{reading.words[1:]}: {total} {unit}"
        for reading, total in zip((taken, other), totals, strict=True)
    )
    return [warning(f"{text}.", Remedy(change, other.changes, Remedy(keep, taken.changes)))]
