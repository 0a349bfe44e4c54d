"""What `delayed_effects` gives: data frames and Plotly figures."""

from contextlib import suppress
from dataclasses import dataclass, field

import pandas as pd
import plotly.graph_objects as go

from ..analysis import Analysis
from ..analysis.delays import DELAYS
from ..base.errors import CurveMapError
from ..options.wording import Keywords
from ..study import positions
from ..views.delays import charts, sentences, tables
from .results import callers_ids


@dataclass(frozen=True, eq=False)
class DelayResults:
    """Tables have `estimate`, `low` and `high`, on the log scale for counts.

    They are indexed first by method, "classical" or "robust". Effects are per unit of the first
    curve for the line, and from the reference to the 95th percentile for the spline.
    """

    finding: str
    warnings: list[str]
    notices: list[str] = field(repr=False)
    delays: pd.DataFrame = field(repr=False)
    """By delay."""
    total: pd.DataFrame = field(repr=False)
    future: pd.DataFrame = field(repr=False)
    """The total for the next two times' values, which should be 0."""
    attributable: pd.DataFrame = field(repr=False)
    """In events. NaN for an outcome that is not a count."""
    response: pd.DataFrame = field(repr=False)
    """The total by the curve's value."""
    areas: pd.DataFrame | None = field(repr=False)
    """The robust total by id alone. None where no difference between areas is seen."""
    suspect: pd.DataFrame = field(repr=False)
    """The curve values that the robust method takes as unknown."""
    figures: dict[str, go.Figure] = field(repr=False)
    """`delays`, `response` and `heat-map`."""


def _as_the_caller_has_them(ids: pd.Index, analysis: Analysis, frame: object) -> pd.Index:
    with suppress(CurveMapError, KeyError):  # A study needs more areas, and may keep fewer.
        filled = analysis.changed("data.gaps", "interpolate").changed("data.covariates", ())
        return callers_ids(filled, frame)[positions(filled.study().ids, ids)]
    return ids


def delay_results(analysis: Analysis, frame: object, words: Keywords) -> DelayResults:
    """`frame` is the caller's areas."""
    effects = analysis.run(DELAYS)
    fits, notices, areas = effects.fits, sentences.delay_notices(effects), effects.robust.areas
    if areas is not None:
        areas = areas.set_axis(_as_the_caller_has_them(areas.index, analysis, frame))

    def intervals(name: str) -> pd.DataFrame:
        rows = [getattr(fit, name) or [None] * 3 for fit in fits.values()]
        methods = pd.Index(fits, name="method")
        return pd.DataFrame(rows, methods, effects.robust.delays.columns, float)

    figures = {
        "delays": charts.delay_figure(effects),
        "response": charts.response_figure(effects),
        "heat-map": charts.heat_figure(effects),
    }
    return DelayResults(
        finding=sentences.finding(effects),
        warnings=words.warnings(notices),
        notices=[str(one) for one in notices],
        delays=pd.concat({name: fit.delays for name, fit in fits.items()}, names=["method"]),
        total=intervals("total"),
        future=intervals("future"),
        attributable=intervals("attributable"),
        response=pd.concat({name: fit.response for name, fit in fits.items()}, names=["method"]),
        areas=areas,
        suspect=tables.suspect_table(effects.plan).rename(columns=str.lower),
        figures={name: one.update_layout(template="plotly_white") for name, one in figures.items()},
    )
