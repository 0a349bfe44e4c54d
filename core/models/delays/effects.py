"""Delayed effects by the classical and the robust method, with all that is reported of them."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Mask
from ...base.cache import cached_property
from ...base.errors import CurveMapError
from ...base.progress import Progress, iterating, silent, subprogress
from ...base.threads import one_thread
from ...study.accounting import Accounting
from .areas import Departures, Sums, departures
from .controls import possible_controls
from .design import FUTURE_TIMES, lagged_design
from .plan import DelayPlan, longer_delay
from .regression import (
    Interval,
    Jackknife,
    half_width,
    jackknife,
    jackknife_factor,
    regress,
)
from .terms import CurveTerm, delay_basis, over_delays, spline_knots

_USUAL_PASSES = 25
BOUNDS = list(Interval._fields)


@dataclass(frozen=True, eq=False)
class DelayFit:
    """One method's results, on the log scale for counts. Tables have the columns `BOUNDS`."""

    n_rows: int
    n_areas: int
    n_times: int
    delays: pd.DataFrame
    total: Interval
    response: pd.DataFrame
    surface: Floats
    """The effect of each of `DelayPlan.values` at each delay."""
    others: dict[str, Interval]
    """The other curves' totals, and the covariates' effects per unit."""
    future: Interval | None
    """None where the next values cannot be told from the past ones."""
    attributable: Interval | None
    """Of `events`. None for an outcome that is not a count."""
    events: float
    areas: pd.DataFrame | None
    """Each area's total. None where no difference between areas is seen."""
    misses_bend: bool
    fitted: Floats
    """By area and time, NaN where a cell is not used."""
    outliers: int
    """How many outcomes have less than half their weight."""
    spread: float
    converged: bool


@dataclass(frozen=True, eq=False)
class DelayedEffects:
    plan: DelayPlan
    classical: DelayFit
    robust: DelayFit

    @property
    def accounting(self) -> Accounting | None:
        """From the file's events to those on the classical fit's rows."""
        panel = self.plan.panel
        if panel.accounting is None:
            return None
        known = pd.Series(np.nansum(panel.outcome, axis=1), panel.areas.ids)
        unused = np.nansum(panel.outcome, axis=1, where=np.isnan(self.classical.fitted))
        return panel.accounting.less(
            "In counts that are negative, or not of one whole time step",
            panel.accounting.by_area - known,
        ).less(
            "At times whose recent past is not wholly known",
            pd.Series(unused, known.index),
            "Earlier values of the curves, or a shorter delay, would take in more of these.",
        )

    @property
    def fits(self) -> dict[str, DelayFit]:
        return {"classical": self.classical, "robust": self.robust}


class Estimation:
    """One method's fit. Each further result is computed when it is asked for."""

    def __init__(self, plan: DelayPlan, robust: bool) -> None:
        self.plan, self.robust, panel = plan, robust, plan.panel
        if robust:
            sound = {n: np.where(plan.suspect[n], np.nan, x) for n, x in panel.curves.items()}
            panel = replace(panel, curves=sound)
        self.panel, self.curve = panel, panel.curves[panel.curve_name]
        is_spline, delays = plan.settings.shape == "spline", delay_basis(plan.max_delay)
        self.terms = [
            CurveTerm(
                plan.comparisons[name].reference,
                spline_knots(curve, plan.settings.knots) if is_spline else None,
                delays,
            )
            for name, curve in panel.curves.items()
        ]
        self.term, self.design = self.terms[0], lagged_design(panel, self.terms, plan.control)
        design = self.design
        self.fit = regress(design.absorber, design.columns, design.offset, design.family(), robust)
        self.by_delay = self.term.contrasts([plan.comparison.value])[0]

    def jackknife(self) -> Jackknife:
        design = self.design
        spread = jackknife(design.absorber, design.columns, self.fit, design.regions)
        if spread.rests_on_one_block[: self.term.size].any():
            raise CurveMapError(
                f"Nearly all that the data say of {self.panel.curve_name} comes from one stretch "
                "of time or one region, so its effect cannot be told from anything else that "
                "happened there. Load more times or areas, or check the curve for a wild value."
            )
        return spread

    def _added(self, columns: list[Floats], known: Mask, contrast: Floats) -> Interval | None:
        """The effect of some more columns, in a fit that has them too."""
        design = self.design.extended(columns, known)
        if design is None:
            return None
        family = replace(self.fit.family, weights=self.fit.family.weights * design.used)
        fit = regress(design.absorber, design.columns, design.offset, family, self.robust, self.fit)
        spread = jackknife(design.absorber, design.columns, fit, design.regions)
        return spread.interval(np.pad(contrast, (self.design.size, 0)))

    def future(self) -> Interval | None:
        later = [self.panel.shifted(self.curve, -ahead) for ahead in range(1, FUTURE_TIMES + 1)]
        columns = [part for x in later for part in np.moveaxis(self.term.basis(x), -1, 0)]
        contrast = np.tile(self.term.basis([self.plan.comparison.value])[0], FUTURE_TIMES)
        return self._added(columns, np.isfinite(sum(later)), contrast)

    def _averaged(self, values: Floats) -> Floats:
        """Over the delays, each weighted by the size of its effect."""
        sizes = np.abs(self.by_delay @ self.fit.coefficients[: self.term.size]) + 1e-300
        return over_delays(np.nan_to_num(values), sizes / sizes.sum())

    def misses_bend(self) -> bool:
        """Whether the slope above the curve's mean clearly differs from that below it."""
        hinge = self._averaged(np.maximum(self.curve - np.nanmean(self.curve), 0))
        bend = self._added([hinge], np.ones(hinge.shape, bool), np.ones(1))
        slope = self.fit.coefficients[: self.term.size] @ self.by_delay.sum(axis=0)
        # With many events even a bend of no consequence is certain.
        return bend is not None and abs(bend.estimate) > max(
            1.5 * (bend.high - bend.estimate), abs(slope) / 3
        )

    def attributable(self, spread: Jackknife) -> Interval:
        """The events less those that would remain at the reference value.

        What remains is log-convex in the coefficients, and near its least for a line about the
        median. So its tangent gives its lower limit. Its upper limit is its greatest value as the
        coefficients go to their limits, in the directions that change it and the total most.
        Where areas differ, each has its own effect, which the jackknife over time varies too.
        """
        size, mean = self.term.size, self.fit.family.mean
        columns, events = self.design.columns[:, :size], self.design.outcome
        remaining = events * mean(-self.fit.coefficients[:size] @ columns)
        if self.departures:
            remaining *= mean(-self.departures.estimate[:, None] * self._exposure)
        estimate = least = most = remaining.sum()
        gradient = (columns @ remaining[:, :, None]).sum(axis=0)[:, 0] / estimate
        if self.departures:
            slopes = (remaining * self._exposure).sum(axis=1) / estimate
            moves = (self.departures.without_each_block - self.departures.estimate) @ slopes
            half = half_width(spread.over_time[:, :size] @ gradient + moves)
            least, most = estimate * np.exp(-half), estimate * np.exp(half)
        for changes in (spread.over_time[:, :size], spread.over_regions[:, :size]):
            least = min(least, estimate * np.exp(-half_width(changes @ gradient)))
            for contrast in (gradient, self.by_delay.sum(axis=0)):
                along = changes @ contrast
                along *= jackknife_factor(len(along)) / (np.linalg.norm(along) or 1)
                shift = along @ changes @ columns
                most = max(most, *(np.vdot(remaining, mean(way * shift)) for way in (-1, 1)))
        return Interval(*(float(events.sum() - rest) for rest in (estimate, most, least)))

    @cached_property
    def _exposure(self) -> Floats:
        """The curve's recent past, such that its coefficient is a total over all delays."""
        comparison = self.plan.comparison
        scaled = (self.curve - comparison.reference) / (comparison.value - comparison.reference)
        return self._averaged(scaled)[:, self.design.times]

    @cached_property
    def departures(self) -> Departures | None:
        absorber, (weights, scores) = self.design.absorber, self.fit.working()
        absorbed, blocks = absorber.residual(self._exposure, weights), absorber.controls.blocks
        starts = [block.start for block in blocks]
        by_block = Sums(
            np.add.reduceat(absorbed * scores, starts, axis=1).T,
            np.add.reduceat(absorbed**2 * weights, starts, axis=1).T,
        )
        # A block shares its controls with all other times, and its shocks with the nearest.
        # Either would let them predict it, and with many areas that alone would give a map.
        gap, apart = self.plan.max_delay, []
        for block in blocks:
            is_far = np.ones(weights.shape[1], bool)
            is_far[max(block.start - gap, 0) : block.stop + gap] = False
            far = absorber.residual(self._exposure, weights * is_far) * is_far
            apart.append((np.vecdot(far, scores), np.vecdot(far**2, weights)))
        return departures(by_block, Sums(*np.swapaxes(apart, 0, 1)), self.plan.neighbours)

    def areas(self, spread: Jackknife) -> pd.DataFrame | None:
        if self.departures is None:
            return None
        departure, without, flattening = self.departures
        total, size = self.by_delay.sum(axis=0), self.term.size
        half = flattening + np.maximum(
            half_width(without - departure + (spread.over_time[:, :size] @ total)[:, None]),
            half_width(spread.over_regions[:, :size] @ total),
        )
        estimate = total @ self.fit.coefficients[:size] + departure
        table = np.column_stack([estimate, estimate - half, estimate + half])
        return pd.DataFrame(table, self.panel.areas.ids.rename("id"), BOUNDS)

    def others(self, spread: Jackknife) -> dict[str, Interval]:
        contrasts = {
            name: term.contrasts([self.plan.comparisons[name].value])[0].sum(axis=0)
            for name, term in zip(self.panel.curves, self.terms, strict=True)
        } | dict.fromkeys(self.design.covariates, np.ones(1))
        effects, before = {}, 0
        for name, contrast in contrasts.items():
            if before:
                effects[name] = spread.interval(np.pad(contrast, (before, 0)))
            before += len(contrast)
        return effects

    def results(self) -> DelayFit:
        plan, design, family = self.plan, self.design, self.fit.family
        spread, by_value = self.jackknife(), self.term.contrasts(plan.values)
        fitted = np.full(self.curve.shape, np.nan)
        fitted[:, design.times] = np.where(design.used, family.mean(self.fit.predictor), np.nan)
        delays = pd.RangeIndex(plan.max_delay + 1, name="delay")
        values = pd.Index(plan.values, name="value")
        return DelayFit(
            n_rows=int(design.used.sum()),
            n_areas=int(design.used.any(axis=1).sum()),
            n_times=len(design.times),
            delays=pd.DataFrame(spread.intervals(self.by_delay), delays, BOUNDS),
            total=spread.interval(self.by_delay.sum(axis=0)),
            response=pd.DataFrame(spread.intervals(by_value.sum(axis=1)), values, BOUNDS),
            surface=by_value @ self.fit.coefficients[: self.term.size],
            others=self.others(spread),
            future=self.future(),
            attributable=self.attributable(spread) if design.is_counts else None,
            events=float(design.outcome.sum()),
            areas=self.areas(spread),
            misses_bend=self.robust and plan.settings.shape == "line" and self.misses_bend(),
            fitted=fitted,
            outliers=int((design.used & (family.weights < 0.5)).sum()),
            spread=family.spread,
            converged=self.fit.converged,
        )


def estimate_delays(plan: DelayPlan, progress: Progress = silent) -> DelayedEffects:
    fits = []
    for number, name in enumerate(("classical", "robust")):
        doing = f"Estimating the delays by the {name} method"
        with one_thread(), iterating(subprogress(progress, number, 2), doing, _USUAL_PASSES):
            fits.append(Estimation(plan, robust=name == "robust").results())
    return DelayedEffects(plan, *fits)


def totals_otherwise(effects: DelayedEffects, progress: Progress = silent) -> pd.DataFrame:
    """Robust totals by control and longest delay, the chosen ones first. NaN where none can be."""
    plan = effects.plan
    others = [(one, plan.max_delay) for one in possible_controls(plan.panel) if one != plan.control]
    others.append((plan.control, longer_delay(plan.max_delay)))
    totals = {(plan.control, plan.max_delay): effects.robust.total}
    for number, (control, max_delay) in enumerate(others):
        totals[control, max_delay] = Interval(np.nan, np.nan, np.nan)
        share = subprogress(progress, number, len(others))
        with one_thread(), iterating(share, "Trying other choices", 10), suppress(CurveMapError):
            other = Estimation(replace(plan, control=control, max_delay=max_delay), robust=True)
            totals[control, max_delay] = other.jackknife().interval(other.by_delay.sum(axis=0))
    choices = pd.MultiIndex.from_tuples(totals, names=["control", "max_delay"])
    return pd.DataFrame(totals.values(), choices, BOUNDS)
