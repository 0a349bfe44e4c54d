"""The rate behind counts of which some are known only as a range, such as <10."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import gammaln, pdtr, pdtrc, xlogy

from ...base.arrays import Floats
from ...base.notices import warning
from ..guesses import MATERIAL_SHARE
from .totals import Totals


def likeliest_rate(counts: Totals, people: Floats) -> float:
    """The Poisson maximum likelihood rate. The people of an unknown count play no part."""
    people = people * counts.at_risk
    is_known = (counts.high >= 0) & (np.isfinite(counts.high) | (counts.low > 0))
    low, high, people = (values[is_known] for values in (counts.low, counts.high, people))
    if not (low.any() and people.any()):
        return 0.0
    least = float(low.sum() / people.sum())
    is_range = (low < high) & (people > 0)
    if not is_range.any():
        return least

    def score(rate: float) -> float:
        ranges = _surplus(low[is_range], high[is_range], rate * people[is_range])
        return float(ranges.sum() + (low - rate * people)[~is_range].sum())

    most = 2 * np.where(np.isfinite(high), high, 5 * low).sum() / people.sum()
    if score(least) <= 0 or score(most) >= 0:
        return least if score(least) <= 0 else float(most)
    return float(brentq(score, least, most, xtol=1e-12 * least))


def added_ranges(name: str, totals: Totals) -> list[str]:
    """For totals over several times or rows, whose ranges the likelihood can hardly narrow."""
    is_bounded = np.isfinite(totals.high)
    low, high = totals.low[is_bounded].sum(), totals.high[is_bounded].sum()
    if high - low <= 2 * MATERIAL_SHARE * low:
        return []
    return [
        warning(
            f"With its suppressed cells, {name} adds up to between {low:,.0f} and {high:,.0f}, so "
            "the expected counts and the risks are rough. A table with one total for each area "
            "over the whole window would be suppressed less."
        )
    ]


def count_parts(total: Totals, parts: list[tuple[Totals, Floats]]) -> dict[str, Floats]:
    """The columns of `Period.counts` for the strata given as a range, and for all the rest.

    Eight strata of <10 say far more about an area's risk than their sum, 0 to 72, does. Each
    part comes with its share of the area's expected count.
    """
    parts = [(part, share) for part, share in parts if (part.low < part.high).any()]
    if not parts:
        return {}
    low, high, shares = np.stack([(part.low, part.high, share) for part, share in parts], axis=1)
    is_apart = (low < high) & np.isfinite(total.high)
    is_apart &= np.where(is_apart, high - low, 0).sum(axis=0) == total.high - total.low
    is_apart &= np.where(is_apart, low, 0).sum(axis=0) <= total.low
    columns: dict[str, Floats] = {}
    wholes = {"low": (low, total.low), "high": (high, total.high), "share": (shares, 1)}
    for name, (values, whole) in wholes.items():
        values = np.where(is_apart, values, 0)
        rest = (whole - values.sum(axis=0)).round(12)
        columns |= {f"{name} {n}": part for n, part in enumerate([rest, *values], 1)}
    return columns if is_apart.any() else {}


def _surplus(low: Floats, high: Floats, mean: Floats) -> Floats:
    """By how much a Poisson count that lies within these bounds exceeds its mean, on average."""

    def mass(count: Floats) -> Floats:
        return np.exp(xlogy(count, mean) - mean - gammaln(count + 1))

    high = np.minimum(high, 1e15)
    # Subtract within the smaller tail, where no digits are lost.
    from_below = pdtr(high, mean) - pdtr(low, mean)
    chance = mass(low) + np.where(mean > low, from_below, pdtrc(low, mean) - pdtrc(high, mean))
    far_off = mean.clip(low, high) - mean
    return np.divide(low * mass(low) - mean * mass(high), chance, far_off, where=chance > 1e-290)
