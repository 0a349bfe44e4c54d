"""The public Python API. `compare`, `moran` and `risk` give the JSON of their commands."""

import json
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from ..analysis import Analysis
from ..analysis.steps import RISK
from ..analysis.variables import require_possible
from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.version import __version__
from ..cli import compare as compare_command
from ..cli import risk as risk_command
from ..cli import with_flag
from ..saving.opening import read_study
from ..saving.writing import write_study
from ..settings import Settings, Source
from ..views.clusters.summary import moran_summary
from ..views.fits.summary import comparison_summary
from ..views.risk.risks import risk_summary
from .keywords import settings_from
from .results import Results, geo_frame, own_ids

__all__ = [
    "CurveMapError",
    "Settings",
    "Source",
    "analyse",
    "compare",
    "moran",
    "open_study",
    "risk",
    "risk_map",
    "save_study",
]


def analyse(
    areas: Any, curves: Any, outcome: Any = None, weights: Any = "inverse-distance", **keywords: Any
) -> Results:
    """Fit the models to data frames or files. Areas are matched by id, never by position.

    Args:
        areas: a GeoDataFrame, indexed by id or with an id column; a path; or "us-counties".
        curves: a DataFrame of n areas by T times, indexed by id; a long table; or a path.
            Several curves go in a list, or in a dict by name.
        outcome: a Series indexed by id, a table like the curves', or a path.
        weights: as the flag `--weights`, such as "knn:8"; or a libpysal Graph or W.
        **keywords: the other flags of `curvemap compare`, with _ for -. Those that take a file
            also take a pandas object.

    Raises:
        CurveMapError: for bad input, with the cause and the remedy.

    Example:
        >>> results = analyse(counties, cases, deaths, weights="queen", components=3)
        >>> results.models["RFPC"].beta.plot(y=["beta", "low", "high"])
    """
    given = {"areas": areas, "curves": curves, "outcome": outcome, "weights": weights}
    with _questions_as_keywords():
        settings, workers = settings_from(given | keywords, compare_command)
        analysis = Analysis(settings, workers=workers)
        return Results(analysis, own_ids(analysis, areas))


def risk_map(areas: Any, outcome: Any = None, weights: Any = "queen", **keywords: Any) -> Any:
    """Smoothed relative risks from counts, as a GeoDataFrame with a row for each area.

    The arguments are those of `analyse`, and the keywords follow the flags of `curvemap risk`. Give
    `population` or `expected`. Its `attrs` hold `sigma`, `phi`, `coefficients` and `notices`.
    """
    with _questions_as_keywords():
        given = {"areas": areas, "outcome": outcome, "weights": weights}
        analysis = Analysis(
            settings_from(given | keywords, risk_command)[0].changed("model.form", "counts")
        )
        summary = risk_summary(analysis.run(RISK), analysis.settings.risk.threshold)
        frame = geo_frame(
            analysis,
            pd.DataFrame(summary.pop("areas")).drop(columns="id"),
            own_ids(analysis, areas),
        )
    frame.attrs = summary
    return frame


@contextmanager
def _questions_as_keywords() -> Iterator[None]:
    try:
        yield
    except ChoiceNeeded as error:
        remedy = re.sub(
            r"--([\w-]+)", lambda flag: f"the keyword {flag[1].replace('-', '_')}", with_flag(error)
        )
        raise CurveMapError(remedy) from error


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


def _plain(summary: dict[str, Any]) -> dict[str, Any]:
    return json.loads(json.dumps(summary), parse_constant=lambda _: None)
