"""What someone needs in order to trust and repeat the results: files, notices, versions, seeds."""

import platform
from importlib.metadata import version

import pandas as pd

from ...analysis.contents import Contents
from ...analysis.steps import BOOTSTRAP, COMPONENT_SEARCH, MONTE_CARLO, ON_FITS, RISK, VALIDATION
from ...base.version import __version__
from ...settings.parts import sources
from ..clusters.sentences import all_notices
from ..fits.periods import period_notices
from ..fits.sentences import cautions

LIBRARIES = ("numpy", "scipy", "pandas", "shapely", "pyproj", "matplotlib")


def facts(contents: Contents) -> dict[str, str]:
    study = contents.analysis.study()
    curves = [f"{c.name}, {len(c.t):,} time points" for c in study.train.curves]
    found = {
        "Areas": f"{len(study.ids):,}",
        "Curves": "; ".join(curves),
        "Outcome": str(study.train.outcome.name),
        "Covariates": ", ".join(map(str, study.covariates.columns)),
        "Training window": study.train.label,
        "Test window": study.test.label if study.test else "",
        "Weights": contents.analysis.weights().description,
    }
    return {name: text for name, text in found.items() if text}


def versions() -> dict[str, str]:
    own = {"CurveMap": __version__, "Python": platform.python_version()}
    return own | {name: version(name) for name in LIBRARIES}


def seeds(contents: Contents) -> dict[str, int]:
    settings, found = contents.settings, {}
    if contents.clusters or contents.fits:
        found["Permutations"] = settings.moran.seed
    if contents.has(BOOTSTRAP):
        found["Bootstrap"] = settings.bootstrap.seed
    if contents.has(VALIDATION) or contents.has(COMPONENT_SEARCH):
        found["Cross-validation regions"] = settings.compare.seed
    if contents.has(MONTE_CARLO):
        found["Monte Carlo study"] = settings.simulation.seed
    return found


def input_files(contents: Contents) -> pd.DataFrame:
    rows = [(f.name, len(f.content), key) for key, f in sources(contents.settings).items()]
    return pd.DataFrame(rows, columns=["File", "Bytes", "SHA-256"])


def notices(contents: Contents) -> dict[str, list[str]]:
    """Everything that the pages would say beside the results, by what it concerns."""
    analysis = contents.analysis
    found = {
        "Missing": list(contents.missing),
        "Data": list(analysis.study().notices),
        "Weights": list(analysis.weights().notices),
    }
    if contents.clusters:
        found["Clusters"] = all_notices(analysis, contents.clusters)
    if contents.has(RISK):
        found["Risk map"] = [
            one for one in analysis.run(RISK).notices if one not in analysis.notices()
        ]
    if contents.fits:
        found["Fits"] = [*cautions(contents.fits), *period_notices(analysis)]
    for step in filter(contents.has, ON_FITS):
        found[step.title[0].upper() + step.title[1:]] = list(analysis.run(step).notices)
    if contents.forecast:
        found["Predictions"] = list(contents.forecast.notices)
    return found
