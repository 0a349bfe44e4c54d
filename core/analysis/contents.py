"""How far the work goes, and how it is labelled: what every export starts from."""

from dataclasses import dataclass, replace

from ..base.errors import CurveMapError
from ..base.progress import Progress, silent
from ..models.evaluation.forecast import Forecast
from ..models.results import Fits
from ..settings import Settings
from .analysis import Analysis
from .clusters import Clusters, clusters

SIMULATED = "Simulated data"
UNTITLED = "Spatial functional regression"
STEP_NAMES = {
    "bootstrap": "bootstrap",
    "validation": "cross-validation",
    "component_search": "search for K",
    "sensitivity": "comparison of weights",
}


@dataclass(frozen=True, eq=False)
class Contents:
    analysis: Analysis
    """It asks for no further step that failed."""
    clusters: Clusters | None
    fits: Fits | None
    forecast: Forecast | None
    missing: tuple[str, ...]
    """Why a part is not there."""

    @property
    def settings(self) -> Settings:
        return self.analysis.settings

    @property
    def title(self) -> str:
        return self.settings.data.title or UNTITLED

    @property
    def labels(self) -> dict[str, str]:
        """What must go wherever the results go."""
        data = self.settings.data
        found = {"Data": SIMULATED if data.simulated else "", "Credit": data.credit}
        return {name: text for name, text in found.items() if text}

    def has(self, step: str) -> bool:
        """Whether a further step on the fits was asked for, and succeeded."""
        return self.fits is not None and step in self.settings.view.requested

    def reporting_to(self, progress: Progress = silent) -> "Contents":
        own = self.analysis
        return replace(self, analysis=Analysis(own.settings, own.cache, progress, own.workers))


def gather(analysis: Analysis) -> Contents:
    """Compute all that was asked for. Only a study without its data or weights is an error."""
    study, settings, missing = analysis.study(), analysis.settings, []
    found = fits = forecast = None
    try:
        found = clusters(analysis)
    except CurveMapError as error:
        missing.append(f"There is no test for clusters. {error}")

    if not study.train.curves:
        missing.append("No model was fitted, because the study has no curves.")
    elif not analysis.is_wanted("fits"):
        missing.append("The models have not been fitted yet.")
    else:
        try:
            fits = analysis.fits()
        except CurveMapError as error:
            missing.append(f"No model could be fitted. {error}")

    steps = [step for step in settings.view.requested if step not in STEP_NAMES]
    for step, name in STEP_NAMES.items():
        # A bootstrap at hand may have been put aside for the formulas.
        asked = step in settings.view.requested or (step != "bootstrap" and analysis.has(step))
        if fits and asked:
            try:
                getattr(analysis, step)()
                steps.append(step)
            except CurveMapError as error:
                missing.append(f"The {name} is left out. {error}")
    if fits and settings.new_data.curves:
        try:
            forecast = analysis.forecast()
        except CurveMapError as error:
            missing.append(f"There are no predictions from the new curves. {error}")
    if "monte_carlo" in steps:
        analysis.monte_carlo()

    settings = settings.changed("view.requested", steps)
    complete = Analysis(settings, analysis.cache, analysis.progress, analysis.workers)
    return Contents(complete, found, fits, forecast, tuple(missing))
