"""β(t) of every method, in units that can be read and on a scale that one wild fit cannot wreck."""

from collections.abc import Collection
from dataclasses import dataclass
from statistics import median_low
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ...analysis import Analysis
from ...base.arrays import Floats
from ...base.cache import cached_property
from ...base.text import plain_number
from ...models.uncertainty import Estimated
from ...study import Curves
from ..charts.fits import Band, beta_figure, method_title
from ..charts.style import corner_note
from .finding import leading_method
from .periods import amount_of, amount_text, is_dated, is_in_years

# A method that reaches this many times further than the middle one does not set the scale.
WILD = 2.5
# For windows up to so many days, the length of time that β(t) is shown for.
DURATIONS = {
    21: ("a day", 1.0),
    120: ("a week", 7.0),
    1500: ("a month", 30.4375),
    np.inf: ("a year", 365.25),
}


@dataclass(frozen=True, eq=False)
class BetaView:
    """One function, as each method estimates it."""

    curves: Curves
    title: str
    axis: str
    caption: str
    bands: dict[str, Estimated]
    trusted: list[str]
    """The methods that the scale must have room for."""
    with_bands: bool
    truth: Floats | None = None
    as_ratios: bool = False

    def _drawn(self, name: str) -> Band:
        """On the scale of β(t). Without bands, the limits are NaN."""
        band, shown = self.bands[name], 1 if self.with_bands else np.nan
        return Band(band.value, band.low * shown, band.high * shown)

    def _extent(self, name: str, tail: float = 0) -> Floats:
        return np.nanquantile(self._drawn(name), [tail, 1 - tail])

    def _shown(self, values: Any) -> Any:
        return np.exp(np.minimum(values, 50)) if self.as_ratios else values

    @cached_property
    def limits(self) -> tuple[float, float]:
        # A spike at one end of a β(t) that is not trusted may run off the scale.
        extents = {
            name: self._extent(name, 0.02 if self.trusted and name not in self.trusted else 0)
            for name in self.bands
        }
        reach = {name: np.abs(extent).max() for name, extent in extents.items()}
        usual = WILD * min(
            [median_low(reach.values()), *(2 * reach[name] for name in self.trusted)]
        )
        ends = [extents[name] for name in reach if reach[name] <= usual or name in self.trusted]
        ends += [np.zeros(2) if self.truth is None else np.quantile(self.truth, [0, 1])]
        margin = 0.06 * (np.ptp(ends) or 1)
        return float(np.min(ends) - margin), float(np.max(ends) + margin)

    def _figure(self, names: Collection[str], **layout: Any) -> go.Figure:
        bands = {name: Band(*map(self._shown, self._drawn(name))) for name in names}
        yaxis = {"range": self._shown(self.limits)}
        return beta_figure(
            self.curves, bands, self.axis, self._shown(0), self.truth, yaxis=yaxis, **layout
        )

    def overlay(self) -> go.Figure:
        """All the methods in one chart."""
        return self._figure(self.bands, height=380)

    def panel(self, name: str) -> go.Figure:
        """One method, on the scale that all share."""
        low, high = self._extent(name)
        runs_off = low < self.limits[0] or high > self.limits[1]
        return self._figure(
            [name],
            x_title="",
            height=215,
            title=method_title(name),
            showlegend=False,
            margin={"l": 64, "t": 30, "b": 30},
            annotations=[corner_note("Runs off the scale")] if runs_off else [],
        )


def beta_views(analysis: Analysis) -> list[BetaView]:
    """For each curve, then for the neighbours' curves where the form has them."""
    study, uncertainties, views = analysis.study(), analysis.uncertainties(), []
    trusted = list(filter(None, [leading_method(analysis.fits())]))
    ratios = analysis.fits().form.gives_ratios
    for side, number, title in function_titles(analysis):
        curves, amount = study.train.curves[number], amount_of(analysis, number)
        words, duration = _duration(curves)
        caption = (
            f"β(t) is drawn as the {'rate ratio of' if ratios else 'change in'} "
            f"{study.train.outcome.name} when {title} is higher by {amount_text(analysis, number)} "
            f"for {words} around that time{'' if ratios else ', not counting knock-on effects'}."
        )
        bands = {
            name: one.sides[side].betas[number].times(amount * duration)
            for name, one in uncertainties.items()
        }
        views.append(
            BetaView(
                curves,
                title,
                "Rate ratio" if ratios else "Change in outcome",
                caption,
                bands,
                trusted,
                analysis.settings.view.bands,
                as_ratios=ratios,
            )
        )
    return views


def function_titles(analysis: Analysis) -> list[tuple[int, int, str]]:
    """The side, the curve's number and the title of each function that the fits estimate."""
    sides = next(iter(analysis.fits().models.values())).fit.sides
    names = list(enumerate(curves.name for curves in analysis.study().train.curves))
    return [
        (side, k, f"Neighbours' {name}" if side else name)
        for side in range(sides)
        for k, name in names
    ]


def beta_frames(analysis: Analysis, method: str) -> list[pd.DataFrame]:
    """By time, in β(t)'s own units: `estimate`, `se`, `low`, `high`, `t` and `curve`."""
    curves, sides = analysis.study().train.curves, analysis.uncertainties()[method].sides
    return [
        sides[side]
        .betas[k]
        .table(curves[k].times.rename("time"))
        .assign(t=curves[k].t, curve=title)
        for side, k, title in function_titles(analysis)
    ]


def _duration(curves: Curves) -> tuple[str, float]:
    span = float(np.ptp(curves.t))
    if is_dated(curves):
        return next(duration for days, duration in DURATIONS.items() if span <= days)
    units = 10.0 ** np.floor(np.log10(span / 3))
    unit = "year{}" if is_in_years(curves) else "unit{} of time"
    return f"{plain_number(units)} {unit.format('' if units == 1 else 's')}", units
