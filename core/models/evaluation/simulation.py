"""The simulation design of Beyaztas, Mandal and Shang, and Monte Carlo runs of it."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.parallel import repeat
from ...base.progress import Progress, silent
from ...settings.model import ModelSettings, SimulationSettings
from ...solvers import solver_for
from ...study import Areas, Curves, Period, Study
from ...weights.kernel import SymmetricKernel
from ...weights.matrix import Weights
from ..data import build_model_data
from ..designs.coordinates import build_coordinates
from ..fitting import Fits, fit_all
from ..forms.form import Fit
from ..uncertainty import Uncertainty
from .count_simulation import draw_counts, grid_weights
from .outliers import outlier_table

T = np.linspace(0, 1, 101)
TRUE_BETA = np.sin(2 * np.pi * T)
PAPERS_METHODS = ModelSettings().methods
OUTLIER_SHIFT = 10.0
# So that the curves move the risk about as much as the default σ does.
COUNT_BETA = 0.15 * TRUE_BETA
ORDERS = np.arange(1, 6)
SHAPES = np.sin(np.outer(ORDERS, np.pi * T)) - np.cos(np.outer(ORDERS, np.pi * T))


@dataclass(frozen=True, eq=False)
class Sample:
    study: Study
    weights: Weights
    planted: pd.Index
    beta: Floats
    risks: Floats | None = None
    """For counts, the true relative risks."""


@lru_cache(maxsize=2)
def line_weights(size: int) -> Weights:
    """Areas in a row, with weights in proportion to 1 / |i − j|."""
    places = np.arange(size, dtype=float)

    def block(rows: slice, columns: slice) -> Floats:
        return 1 / np.maximum(np.abs(places[rows, None] - places[columns]), 1)

    ids = pd.Index([f"{place:05d}" for place in range(size)])
    return Weights(ids, SymmetricKernel(size, block), "1 / |i − j|")


def simulate(settings: SimulationSettings, run: int = 0, covariate: float | None = None) -> Sample:
    """One sample. `covariate` adds a standard normal covariate with that coefficient."""
    random, size = np.random.default_rng([settings.seed, run]), settings.areas
    weights = grid_weights(size) if settings.counts else line_weights(size)
    ids = weights.ids
    loadings = random.normal(size=(size, len(ORDERS))) * 4 * ORDERS**-1.5
    errors = random.normal(size=size) * settings.noise
    planted = np.sort(random.permutation(size)[: round(size * settings.outliers)])
    areas = Areas(ids, ids, np.linspace(0, 10, size), np.zeros(size))
    if settings.counts:
        curves = Curves("X", ids, T, pd.Index(T), loadings @ SHAPES)
        signal = np.asarray(np.trapezoid(curves.values * COUNT_BETA, T))
        counts, risks = draw_counts(signal, planted, settings.counts, random)
        period = Period("0 to 1", (curves,), counts["low"].rename("y"), counts)
        return Sample(Study(areas, period), weights, ids[planted], COUNT_BETA, risks)
    loadings[planted] += 1
    errors[planted] += OUTLIER_SHIFT
    values = loadings @ SHAPES
    mean = np.trapezoid(values * TRUE_BETA, T)
    covariates = pd.DataFrame(index=ids)
    if covariate is not None:
        covariates["x"] = random.normal(size=size)
        mean = mean + covariate * covariates["x"].to_numpy()
    outcome = pd.Series(solver_for(weights).solve(settings.rho, mean + errors), ids, name="y")
    period = Period("0 to 1", (Curves("X", ids, T, pd.Index(T), values),), outcome)
    return Sample(Study(areas, period, covariates=covariates), weights, ids[planted], TRUE_BETA)


def fit_sample(
    sample: Sample, settings: SimulationSettings, methods: tuple[str, ...] = PAPERS_METHODS
) -> Fits:
    model = ModelSettings(
        methods=methods, form="counts" if settings.counts else "lag", components=settings.components
    )
    coordinates = build_coordinates(sample.study.train.curves, model)
    return fit_all(sample.study, build_model_data(sample.study, coordinates, sample.weights, model))


def true_parameters(settings: SimulationSettings) -> tuple[float, float]:
    """The spatial parameter and the scale."""
    counts = settings.counts
    return (counts.phi, counts.sigma) if counts else (settings.rho, settings.noise)


def coverage(
    fit: Fit, uncertainty: Uncertainty, truth: list[float], beta: Floats
) -> dict[str, float]:
    """Whether the intervals hold the `truth`, and how much of β(t)."""
    interval, band = fit.spatial_interval(uncertainty), uncertainty.betas[0]
    estimates = {
        f"{fit.form.spatial.key}_covered": float(interval["low"] <= truth[0] <= interval["high"])
    }
    if len(truth) > 1:
        slope = uncertainty.coefficients[1]
        estimates["coefficient_covered"] = float(slope.low <= truth[1] <= slope.high)
    return estimates | {"beta_covered": float(np.mean((band.low <= beta) & (beta <= band.high)))}


def assess(sample: Sample, fits: Fits, truth: list[float]) -> pd.DataFrame:
    """A row per method. `truth` is the spatial parameter, then any covariate's coefficient."""
    rows = []
    for name, model in fits.models.items():
        fit = model.fit
        flagged = outlier_table(fit)["outlying"]
        row = {
            "method": name,
            "converged": fit.converged,
            **{one.key: fit.parameters[one] for one in fit.form.parameters},
            "ise": np.trapezoid((fit.betas()[0] - sample.beta) ** 2, T),
            **coverage(fit, model.uncertainty, truth, sample.beta),
            "outliers_found": flagged[sample.planted].mean(),
            "false_alarms": flagged.drop(sample.planted).mean(),
        }
        if fit.risks:
            limits = fit.risks.table()
            inside = (limits["low"] <= sample.risks) & (sample.risks <= limits["high"])
            row["risks_covered"] = inside.drop(sample.planted).mean()
        rows.append(row)
    return pd.DataFrame(rows)


def _one_run(
    settings: SimulationSettings, covariate: float | None, methods: tuple[str, ...], run: int
) -> pd.DataFrame:
    sample = simulate(settings, run, covariate)
    truth = [true_parameters(settings)[0]] + ([] if covariate is None else [covariate])
    return assess(sample, fit_sample(sample, settings, methods), truth).assign(run=run)


def monte_carlo(
    settings: SimulationSettings,
    progress: Progress = silent,
    workers: int | None = None,
    covariate: float | None = None,
    methods: tuple[str, ...] = PAPERS_METHODS,
) -> pd.DataFrame:
    """A row per run and method."""
    work = partial(_one_run, settings, covariate, methods)
    runs = repeat(work, range(settings.runs), progress, "Simulating and fitting", workers)
    return pd.concat(runs, ignore_index=True)


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """By method: medians of the estimates and errors, and means of the shares."""
    columns = runs.columns.drop(["method", "run"], errors="ignore")
    rules = {
        name: "median" if name in ("rho", "phi", "sigma", "ise") else "mean" for name in columns
    }
    return runs.groupby("method", sort=False).agg(rules)
