"""Timed jobs. Each runs in a process of its own, and prints its seconds and peak memory as JSON."""

import contextlib
import io
import json
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from importlib import import_module

import numpy as np

from core.analysis import Analysis
from core.analysis.clusters import clusters
from core.analysis.steps import RISK
from core.base.cache import Cache, SharedCache
from core.examples import EXAMPLES
from core.models.data import build_model_data
from core.models.designs.coordinates import build_coordinates
from core.models.evaluation.scores import comparison_table
from core.models.fitting import Fits, fit_all
from core.models.methods import METHODS
from core.settings import Settings, Source, new_study
from core.settings.explore import MoranSettings
from core.solvers import solver_for
from core.statistics.moran import moran
from core.study import Study
from core.views.fits.finding import finding_html, leading_first
from core.weights.build import build_weights

from . import counts, studies

Times = dict[str, float]
REPEATS = 5
CHANGES = {
    "K": ("model.components", range(2, 9)),
    "the outcome": ("data.summary", ("last", "change", "sum")),
}


def timed(work: Callable[[], object], repeats: int = 1) -> float:
    """The median of some runs."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds)


def from_arrays(study: Study, settings: Settings) -> Fits:
    """W, the fits and the table, with nothing kept from an earlier call."""
    weights = build_weights(replace(study.areas), settings.weights)
    coordinates = build_coordinates(study.train.curves, settings.model)
    fits = fit_all(study, build_model_data(study, coordinates, weights, settings.model))
    comparison_table(study, fits, settings.compare.trims)
    if fits.failures or not all(model.fit.converged for model in fits.models.values()):
        raise RuntimeError("a fit failed, so its time means nothing")
    return fits


def spreg_fit() -> Times:
    from libpysal.weights import full2W
    from spreg import ML_Lag

    analysis = Analysis(studies.covid_settings())
    fit = analysis.fits().models["FPC"].fit
    weights = full2W(analysis.weights().toarray())
    found = []
    with contextlib.redirect_stdout(io.StringIO()):
        y, scores = fit.data.y[:, None], fit.design.columns(fit.data.curves)
        seconds = timed(lambda: found.append(ML_Lag(y, scores, weights, method="full")))
    return {"seconds": seconds, "rho_gap": abs(float(found[0].rho) - fit.values[0])}


def esda_moran() -> Times:
    from esda import Moran_Local
    from libpysal.weights import full2W

    analysis = Analysis(studies.covid_settings())
    weights, y = full2W(analysis.weights().toarray()), analysis.study().train.outcome.to_numpy()
    return {"seconds": timed(lambda: Moran_Local(y, weights, permutations=999, seed=0))}


def county_fits() -> Times:
    settings = studies.covid_settings()
    study = Analysis(settings).loaded().study
    return {"seconds": timed(lambda: from_arrays(study, settings), REPEATS)}


def smooth_fits(count: str = "") -> Times:
    """What FGP and RFGP add to the four fits, on the counties or on so many tracts."""
    settings = Settings().changed("weights.kind", "knn") if count else studies.covid_settings()
    study = studies.tracts(int(count)) if count else Analysis(settings).loaded().study
    four, six = (
        timed(partial(from_arrays, study, one), 1 if count else REPEATS)
        for one in (settings, new_study(settings))
    )
    return {"seconds": six - four}


def count_fits() -> Times:
    """The risk map, each method alone, the finding and all six, each from the loaded counties."""
    settings, found = studies.count_settings(), {}
    cache = Cache()

    def seconds(work: Callable[[Analysis], object], methods: Iterable[str] = METHODS) -> float:
        cache.forget("weights", "coordinates", "holding W", RISK.name)
        analysis = Analysis(settings.changed("model.methods", tuple(methods)), cache)
        analysis.study()
        return timed(partial(work, analysis))

    found["the risk map"] = statistics.median(seconds(lambda one: one.run(RISK)) for _ in range(3))
    found |= {name: seconds(Analysis.fits, [name]) for name in METHODS}
    first = leading_first(new_study(settings).model)[:1]
    found["the first result"] = seconds(finding_html, first)
    return found | {"all six": seconds(Analysis.fits)}


def tract_risks() -> Times:
    return {"seconds": counts.tract_timings()["seconds"].iloc[0]}


def mcmc() -> Times:
    return counts.mcmc_comparison().to_dict()


def command() -> Times:
    words = [sys.executable, "-m", "core", "compare", "--json", *studies.covid_flags()]
    seconds = timed(lambda: subprocess.run(words, check=True, capture_output=True), REPEATS)
    return {"seconds": seconds, "gigabytes": peak_gigabytes(resource.RUSAGE_CHILDREN)}


def refits() -> Times:
    """Each from the paper's study as fitted, with K = 1. The slowest of each kind comes too."""
    errors = []

    def after(path: str, value: object) -> float:
        first = Analysis(studies.covid_settings())
        first.uncertainties()
        changed = Analysis(first.settings.changed(path, value), first.cache)
        seconds = timed(changed.comparison)
        errors.append(timed(changed.uncertainties))
        return seconds

    found: Times = {}
    for name, (path, values) in CHANGES.items():
        seconds = [after(path, value) for value in values]
        found |= {name: statistics.median(seconds), f"slowest {name}": max(seconds)}
    return found | {"errors": statistics.median(errors)}


def local_moran() -> Times:
    analysis = Analysis(studies.covid_settings())
    y, weights = analysis.study().train.outcome, analysis.weights()

    def seconds(count: int) -> float:
        return timed(lambda: moran(y, weights, MoranSettings(permutations=count)).local, REPEATS)

    return {"999": seconds(999), "9999": seconds(9999)}


def new_variable() -> Times:
    """The test for clusters as the dashboard runs it: the median over four variables."""
    cache, found = Cache(), {}

    def seconds(settings: Settings) -> float:
        Analysis(settings, cache).study()
        variables = ("outcome", "curve-mean", "peak-time", "score")
        analyses = (Analysis(settings.changed("moran.variable", one), cache) for one in variables)
        return statistics.median(timed(partial(clusters, analysis)) for analysis in analyses)

    shapes = [Source.from_path(studies.county_files()["areas"])]
    counties = new_study(studies.covid_settings()).changed("data.areas.files", shapes)
    for kind in ("queen", "knn", "inverse-distance"):
        settings = counties.changed("weights.kind", kind)
        found[kind] = seconds(settings)
        found[f"{kind}, in full"] = seconds(settings.changed("moran.sequential", False))
    return found | {"geary": seconds(settings.changed("moran.statistic", "geary"))}


def tract_fits(count: str, kind: str) -> Times:
    study, settings = studies.tracts(int(count)), Settings().changed("weights.kind", kind)
    found: list[Fits] = []
    repeats = REPEATS if int(count) < 10_000 else 1
    seconds = timed(lambda: found.append(from_arrays(study, settings)), repeats)
    fits = found[0]
    weights = fits.data.weights
    assert weights is not None
    return {
        "seconds": seconds,
        "errors": timed(lambda: [model.uncertainty for model in fits.models.values()]),
        "moran": timed(
            lambda: moran(study.train.outcome, weights, MoranSettings(permutations=999))
        ),
        "rho_error": float(solver_for(weights).rho_error()),
    }


def repaint() -> Times:
    from .repaint import repaint_times

    times = repaint_times(studies.shared_folder())
    return {what: float(np.median(seconds)) for what, seconds in times.items()}


def first_map() -> Times:
    driver = import_module("tests.browser.driver")
    seconds = []
    with driver.chromium() as browser:
        for _ in range(REPEATS):
            started = time.perf_counter()
            with driver.server() as address:
                page = driver.Visitor(browser, address, animated=True).page
                page.goto(address)
                page.get_by_role("button", name="Open Simulated epidemic").click()
                page.locator(".maps[data-painted]").first.wait_for(state="attached")
                seconds.append(time.perf_counter() - started)
                page.close()
    return {"seconds": statistics.median(seconds), "slowest": max(seconds)}


def visitors() -> Times:
    """From an example's files to its clusters and fits, in threads as the server has them."""
    settings = EXAMPLES["simulated"].settings()

    def visit(cache: Cache) -> None:
        analysis = Analysis(settings, cache)
        clusters(analysis)
        analysis.uncertainties()

    def together(count: int, shared: SharedCache | None) -> float:
        caches = [Cache().backed_by(shared) for _ in range(count)]
        with ThreadPoolExecutor(count) as pool:
            return timed(lambda: list(pool.map(visit, caches)))

    visit(Cache())  # Loads the libraries.
    return {
        "one visitor": together(1, None),
        "five, each by themselves": together(5, None),
        "five, sharing": together(5, SharedCache()),
    }


def peak_gigabytes(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


if __name__ == "__main__":
    result = globals()[sys.argv[1]](*sys.argv[2:])
    print(json.dumps({"gigabytes": peak_gigabytes(), **result}))
