"""Weights from the distances between areas' points."""

import numpy as np

from ..base.arrays import Floats
from ..base.errors import CurveMapError
from ..base.progress import Progress
from ..base.text import count_noun, join_words
from ..settings.weights import WeightsSettings
from ..study import Areas
from .kernel import SymmetricKernel
from .links import MAX_DENSE_AREAS, MAX_LINKS, both_ways, check_links, one_way
from .matrix import Weights
from .sphere import Points

# Six bandwidths away, the Gaussian kernel has fallen to 1.5e-8 of its peak.
GAUSSIAN_REACH = 6
# Past this share of all pairs, a dense matrix is the quicker one to work with.
DENSE_SHARE = 0.1


def km_text(km: float) -> str:
    return f"{km:,.10g} km"


def inverse_distance(areas: Areas, settings: WeightsSettings, progress: Progress) -> Weights:
    size, power, cutoff = len(areas), settings.power, settings.cutoff_km
    if cutoff is None and size > MAX_DENSE_AREAS:
        raise CurveMapError(
            f"Inverse distance links every pair of areas, which is possible for up to "
            f"{MAX_DENSE_AREAS:,} areas, and this study has {size:,}. Choose sparse weights: "
            "8 nearest neighbours, queen contiguity, or a cut-off distance."
        )
    points = Points(areas)

    def weigh(km: Floats) -> Floats:
        return np.reciprocal(km, out=km) if power == 1 else np.power(km, -power, out=km)

    def block(rows: slice, columns: slice) -> Floats:
        return weigh(points.block(rows, columns, separate=True))

    description = "Inverse distance" + ("" if power == 1 else f" to the power {power:g}")
    if cutoff is None:
        raw = SymmetricKernel(size, block, progress)
    else:
        description += f" within {km_text(cutoff)}"
        what = f"A cut-off of {km_text(cutoff)}"
        check_links(points.links_within(cutoff), what, "Choose a shorter cut-off.")
        pairs = points.pairs_within(cutoff)
        raw = both_ways(size, *pairs, weigh(points.between(*pairs, separate=True)))
    rule = "Areas at one point count as half as far apart as the nearest other point is from them."
    return Weights(areas.ids, raw, description, _shared_point_notices(areas, points, rule))


def gaussian(areas: Areas, settings: WeightsSettings, progress: Progress) -> Weights:
    size, points, cutoff = len(areas), Points(areas), settings.cutoff_km
    smallest = points.smallest_band()
    bandwidth = settings.bandwidth_km or smallest
    reach = min(GAUSSIAN_REACH * bandwidth, cutoff or np.inf)

    def weigh(km: Floats) -> Floats:
        return np.exp(-0.5 * (km / bandwidth) ** 2)

    def block(rows: slice, columns: slice) -> Floats:
        km = points.block(rows, columns)
        return weigh(km) * (km <= reach)

    links = points.links_within(reach)
    has_many_links = links > min(DENSE_SHARE * size**2, MAX_LINKS)
    # Islands are linked or dropped in sparse weights only.
    if has_many_links and cutoff is None and reach >= smallest and size <= MAX_DENSE_AREAS:
        raw = SymmetricKernel(size, block, progress)
    else:
        what = f"A Gaussian kernel of {km_text(bandwidth)}"
        check_links(links, what, "Choose a narrower bandwidth or a shorter cut-off.")
        pairs = points.pairs_within(reach)
        raw = both_ways(size, *pairs, weigh(points.between(*pairs)))
    description = f"Gaussian kernel of {km_text(bandwidth)}"
    description += f" within {km_text(cutoff)}" if cutoff else ""
    rule = "Areas at one point give each other the kernel's full weight."
    return Weights(areas.ids, raw, description, _shared_point_notices(areas, points, rule))


def band(areas: Areas, settings: WeightsSettings, progress: Progress) -> Weights:
    points = Points(areas)
    km = settings.band_km or points.smallest_band()
    remedy = "Choose a narrower band, or nearest neighbours."
    check_links(points.links_within(km), f"A band of {km_text(km)}", remedy)
    raw = both_ways(len(areas), *points.pairs_within(km))
    notices = _shared_point_notices(areas, points, "Areas at one point are neighbours.")
    return Weights(areas.ids, raw, f"Neighbours within {km_text(km)}", notices)


def nearest(areas: Areas, settings: WeightsSettings, progress: Progress) -> Weights:
    size, count = len(areas), settings.neighbours
    description = count_noun(count, "nearest neighbour")
    if count >= size:
        raise CurveMapError(
            f"With {size:,} areas, none can have {description}. Choose {size - 1:,} or fewer."
        )
    check_links(size * count, description, "Choose fewer neighbours.")
    points = Points(areas)
    neighbours, tied = points.nearest(count)
    notices = _shared_point_notices(areas, points, "Areas at one point are each other's nearest.")
    if tied:
        notices += (
            f"For {count_noun(tied, 'area')}, several others tie for the last place among the "
            "nearest. Those first in order of id were taken.",
        )
    raw = one_way(size, np.repeat(np.arange(size), count), neighbours.ravel())
    return Weights(areas.ids, raw, description, notices)


def _shared_point_notices(areas: Areas, points: Points, rule: str) -> tuple[str, ...]:
    names = areas.names[points.coincident]
    if names.empty:
        return ()
    return (f"{len(names):,} areas share their point with another: {join_words(names)}. {rule}",)
