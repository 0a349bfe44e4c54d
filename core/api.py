"""The public Python API. Its results are those of the commands with `--json`."""

import json
import warnings
from pathlib import Path
from typing import Any

from .analysis import Analysis
from .analysis.variables import require_possible
from .base.errors import CurveMapError
from .base.version import __version__
from .saving.opening import read_study
from .saving.writing import write_study
from .settings import Settings, Source
from .views.cluster_json import moran_summary
from .views.fit_json import comparison_summary

__all__ = ["CurveMapError", "Settings", "Source", "compare", "moran", "open_study", "save_study"]


def compare(settings: Settings) -> dict[str, Any]:
    """Fit the four models and compare them, with each further step in `view.requested`."""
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
