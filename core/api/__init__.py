"""The public Python API. `compare`, `delays`, `moran` and `risk` give their commands' JSON."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import pandas as pd

from ..analysis import Analysis
from ..analysis.delays import DELAYS
from ..analysis.steps import RISK
from ..analysis.variables import require_possible
from ..base.errors import CurveMapError as CurveMapError
from ..base.version import __version__
from ..options import commands
from ..options.wording import Paths
from ..saving.opening import read_study
from ..saving.writing import write_study
from ..settings import Settings, Source
from ..views.clusters.summary import moran_summary
from ..views.delays.tables import delays_summary
from ..views.fits.summary import comparison_summary
from ..views.risk.risks import risk_summary
from .delay_results import DelayResults, delay_results
from .keywords import analysing
from .results import Results, callers_ids, geo_frame

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

    from .hints import (
        AnalyseKeywords,
        DelayedEffectsKeywords,
        Names,
        RiskMapKeywords,
        Table,
        Weights,
        Window,
    )

_plain = Paths(()).plain


def analyse(
    areas: Table,
    curves: Table | Iterable[Table] | Mapping[str, Table],
    outcome: Table | None = None,
    weights: Weights = "inverse-distance",
    *,
    train: Window | None = None,
    test: Window | None = None,
    methods: Names | None = None,
    form: str | None = None,
    components: int | None = None,
    population: Table | None = None,
    covariates: Table | None = None,
    **keywords: Unpack[AnalyseKeywords],
) -> Results:
    """Fit the models to data frames or files. Areas are matched by id, never by position.

    Args:
        areas: a GeoDataFrame, indexed by id or with an id column; a path; or "us-counties".
        curves: a DataFrame of n areas by T times, indexed by id; a long table; or a path.
            Several curves go in a list, or in a dict by name.
        outcome: a Series indexed by id, a table like the curves', or a path.
        weights: a rule such as "queen" or "knn:8", a libpysal Graph or W, or a path.
        train: the first and the last time to fit to. None leaves an end open.
        test: a second window, in which predictions are scored.
        methods: short names such as "RFGP", or "all". By default, the paper's four.
        form: "lag" (the default), "error", "durbin" or "counts".
        components: how many shapes sum up each curve. By default, enough for 95% of the variance.
        population: the people in each area, for rates and expected counts.
        covariates: a table to adjust for, whole unless `covariate` or `category` names columns.
        **keywords: the other flags of `curvemap compare`, with _ for -.

    Returns:
        The `finding` in a sentence, each method's fit in `models`, and the `warnings`.

    Raises:
        CurveMapError: for bad input, with the cause and the remedy.

    Example:
        >>> results = analyse(areas, curves, outcome, weights="queen", components=3)
        >>> beta = results.models["RFPC"].beta[["beta", "low", "high"]]
    """
    with analysing(commands.COMPARE, locals()) as (analysis, words):
        return Results(analysis, callers_ids(analysis, areas), words)


def risk_map(
    areas: Table,
    outcome: Table | None = None,
    weights: Weights = "queen",
    *,
    population: Table | None = None,
    expected: Table | None = None,
    threshold: float | None = None,
    **keywords: Unpack[RiskMapKeywords],
) -> GeoDataFrame:
    """Smoothed relative risks from counts. `areas` and `weights` are as for `analyse`.

    Args:
        outcome: the counts: a Series indexed by id, a table or a path.
        population: the people in each area. Give this or `expected`.
        expected: each area's expected count.
        threshold: `exceeds` is the probability of a relative risk over this. By default 1.
        **keywords: the other flags of `curvemap risk`, with _ for -.

    Returns:
        A row for each area, with its `risk`, the 95% interval `low` and `high`, and `exceeds`.
        Its `attrs` hold `sigma`, `phi`, `coefficients`, `notices` and `warnings`.

    Example:
        >>> risks = risk_map(areas, counts["deaths"], population=counts["population"])
        >>> raised = risks[risks["exceeds"] > 0.95]
    """
    with analysing(commands.RISK, locals()) as (analysis, words):
        summary = risk_summary(analysis.run(RISK), analysis.settings.risk.threshold)
        table = pd.DataFrame(summary.pop("areas")).drop(columns="id")
        frame = geo_frame(analysis, table, callers_ids(analysis, areas))
    frame.attrs = words.plain(summary)
    return frame


def delayed_effects(
    areas: Table,
    curves: Table | Iterable[Table] | Mapping[str, Table],
    outcome: Table | None = None,
    weights: Weights = "automatic",
    *,
    train: Window | None = None,
    max_delay: int | None = None,
    shape: str | None = None,
    control: str | None = None,
    population: Table | None = None,
    covariates: Table | None = None,
    **keywords: Unpack[DelayedEffectsKeywords],
) -> DelayResults:
    """How an outcome over time follows the curves' recent past. Tables are as for `analyse`.

    Args:
        curves: the results are about the first, allowing for the others.
        outcome: a value for each area and time.
        weights: the neighbours, by which curves are screened and areas' effects are smoothed.
        max_delay: in time steps. By default 21 days, 8 weeks, 6 months or 5 years.
        shape: "line" (the default) or "spline".
        control: "season", "month" or "time". By default, what suits the times.
        **keywords: the other flags of `curvemap delays`, with _ for -.

    Returns:
        The `finding` in a sentence, and data frames such as `delays`, `total` and `response`.

    Example:
        >>> results = delayed_effects(areas, temperature, cases, max_delay=6)
        >>> by_delay = results.delays.loc["robust"]
    """
    with analysing(commands.DELAYS, locals()) as (analysis, words):
        return delay_results(analysis, areas, words)


def delays(settings: Settings) -> dict[str, Any]:
    """Delayed effects of the curves on an outcome over time, as `settings.delays` chooses."""
    return _plain(delays_summary(Analysis(settings).run(DELAYS)))


def risk(settings: Settings) -> dict[str, Any]:
    """Smoothed relative risks of the outcome, which is taken as counts."""
    return _plain(risk_summary(Analysis(settings).run(RISK), settings.risk.threshold))


def compare(settings: Settings) -> dict[str, Any]:
    """Fit the chosen methods and compare them, with each further step in `view.requested`."""
    return _plain(comparison_summary(Analysis(settings)))


def moran(settings: Settings) -> dict[str, Any]:
    """Global and local Moran's I of the variable that `settings.moran` chooses."""
    analysis = Analysis(settings)
    require_possible(analysis.study(), settings.data, settings.moran)
    return _plain(moran_summary(analysis))


def open_study(path: str | Path) -> Settings:
    """The files and choices of a `.curvemap` file.

    One that another release saved is recomputed, with a warning if its numbers have changed.
    """
    saved = read_study(Source.from_path(path))
    if saved.saved_by != __version__ and (warning := saved.check(Analysis(saved.settings))):
        warnings.warn(warning, stacklevel=2)
    return saved.settings


def save_study(settings: Settings, path: str | Path) -> None:
    """Write a `.curvemap` file, which the dashboard and `curvemap run` can open."""
    write_study(Analysis(settings), Path(path))
