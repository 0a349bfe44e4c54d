"""One fit by iteratively reweighted least squares, and its two jackknives."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ...base.arrays import Floats, Integers, Mask
from .absorbing import RIDGE, Absorbed, Absorber
from .families import NormalFamily

REGIONS = 20
MOST_STEPS = 100
_TRIMMED_STEPS = 3
# With very few events, a weight can swing between two values for ever.
_REWEIGHTED_STEPS = 50
_ABSORBED_SHARE = 1e-7


class Interval(NamedTuple):
    """An estimate with its 95% interval."""

    estimate: float
    low: float
    high: float

    @property
    def excludes_zero(self) -> bool:
        return self.low > 0 or self.high < 0


@dataclass(frozen=True, eq=False)
class LaggedFit:
    coefficients: Floats
    predictor: Floats
    family: NormalFamily
    """With the final robust weights."""
    converged: bool

    def working(self) -> tuple[Floats, Floats]:
        return self.family.working(self.family.mean(self.predictor))


def separable(absorber: Absorber, columns: Floats, used: Mask) -> Mask:
    """The columns that the controls and the columns before them leave something of."""
    weights = used.astype(float)
    left = absorber.information(columns, weights)
    whole = np.einsum("ipt,ipt,it->p", columns, columns, weights)
    keep = np.zeros(len(left), bool)
    for column in range(len(left)):
        if left[column, column] > _ABSORBED_SHARE * whole[column]:
            keep[column] = True
            left = left - np.outer(left[column], left[column]) / left[column, column]
    return keep


def regress(
    absorber: Absorber,
    columns: Floats,
    offset: Floats | float,
    family: NormalFamily,
    robust: bool,
    start: LaggedFit | None = None,
) -> LaggedFit:
    """`start` is a fit of the first columns. Its cells may be more than the family's."""
    used = family.weights > 0
    n_parameters = absorber.controls.n_effects(used) + columns.shape[1]
    if start is None:
        predictor = family.start()
        weights, scores = family.working(family.mean(predictor))
        scores = scores + weights * (predictor - offset)
        coefficients, predictor = absorber.step(columns, weights, scores)
        predictor += offset
    else:
        coefficients = np.pad(start.coefficients, (0, columns.shape[1] - len(start.coefficients)))
        predictor = start.predictor
    # Robust weights settle slowly, and long after the estimates have stopped moving.
    tolerance = 2e-4 if robust else 1e-7
    sizes = np.sqrt(np.einsum("ipt,ipt->p", columns, columns) / used.size)
    mean = family.mean(predictor)
    for done in range(MOST_STEPS):
        spread, trim = family.spread, robust and start is None and done < _TRIMMED_STEPS
        if robust and done < _REWEIGHTED_STEPS:
            family = family.reweighted(mean, used, n_parameters, trim)
        weights, scores = family.working(mean)
        step, change = absorber.step(columns, weights * family.curvature(mean), scores)
        loss, length = family.loss(predictor, mean), 1.0
        while True:
            trial = predictor + length * change
            mean = family.mean(trial)
            if family.loss(trial, mean) <= loss + 1e-10 * abs(loss) or length < 1e-9:
                break
            length /= 2
        coefficients, predictor = coefficients + length * step, trial
        is_steady = abs(family.spread - spread) <= 0.01 * spread + 1e-6 * (spread < 1e-4)
        is_still = np.abs(step) @ sizes <= tolerance * (np.abs(coefficients) @ sizes) + 1e-12
        if is_steady and is_still and not trim:
            return LaggedFit(coefficients, predictor, family, True)
    return LaggedFit(coefficients, predictor, family, False)


def compact_regions(lon: Floats, lat: Floats) -> list[Integers]:
    """Regions with as many areas each, by cutting across the longest direction again and again."""
    lon, lat = np.radians(lon), np.radians(lat)
    points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    def split(areas: Integers, parts: int) -> list[Integers]:
        if parts == 1:
            return [np.sort(areas)]
        axis = np.linalg.eigh(np.cov(points[areas].T))[1][:, -1]
        axis *= np.sign(axis[np.abs(axis).argmax()])
        ordered = areas[np.argsort((points[areas] @ axis).round(9), kind="stable")]
        half = parts // 2
        cut = len(areas) * half // parts
        return split(ordered[:cut], half) + split(ordered[cut:], parts - half)

    return split(np.arange(len(lon)), min(REGIONS, len(lon)))


def half_width(changes: Floats) -> Floats:
    """Of a 95% interval, from how estimates change as each block (a row) is left out."""
    return jackknife_factor(len(changes)) * np.sqrt((changes**2).sum(axis=0))


def jackknife_factor(blocks: int) -> float:
    return float(special.stdtrit(blocks - 1, 0.975) * np.sqrt((blocks - 1) / blocks))


@dataclass(frozen=True, eq=False)
class Jackknife:
    """How the coefficients change as each stretch of time, or each region, is left out."""

    coefficients: Floats
    over_time: Floats
    over_regions: Floats
    rests_on_one_block: Mask
    """The coefficients of which nothing is known without some one block."""

    def intervals(self, contrasts: Floats) -> Floats:
        """Estimate, low and high on a last axis, for contrasts of the first coefficients."""
        size = contrasts.shape[-1]
        estimate = contrasts @ self.coefficients[:size]
        both = (self.over_time, self.over_regions)
        half = np.maximum(*(half_width(np.inner(each[:, :size], contrasts)) for each in both))
        return np.stack([estimate, estimate - half, estimate + half], axis=-1)

    def interval(self, contrast: Floats) -> Interval:
        return Interval(*map(float, self.intervals(contrast)))


def jackknife(
    absorber: Absorber, columns: Floats, fit: LaggedFit, regions: list[Integers]
) -> Jackknife:
    """One Newton step for each block left out, with the controls absorbed again."""
    weights, scores = fit.working()
    whole, by_region = absorber.without_each_region(columns, weights, scores, regions)
    by_time = absorber.without_each_block(columns, weights, scores)
    ridge = np.diag(RIDGE * np.diag(whole.information))
    inverse = np.linalg.inv(whole.information + ridge)
    rests_on_one_block = np.zeros(len(ridge), bool)

    def changes(parts: list[Absorbed]) -> Floats:
        inverses = np.linalg.inv([part.information + ridge for part in parts])
        growth = np.abs(inverses.diagonal(axis1=1, axis2=2)).max(axis=0) / inverse.diagonal()
        rests_on_one_block[growth > 1e4] = True
        steps = np.einsum("bpq,bq->bp", inverses, [part.score for part in parts])
        return steps - inverse @ whole.score

    return Jackknife(fit.coefficients, changes(by_time), changes(by_region), rests_on_one_block)
