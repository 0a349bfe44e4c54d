"""Accuracy and speed of the count model. Each table is a function that returns a DataFrame."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd
import psutil
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.special import ndtri
from scipy.stats import poisson

from benchmarks import studies
from core.base.arrays import Floats
from core.base.progress import iterating
from core.models.bym2 import CountPosterior, Structure, car_structure, fit_counts
from core.models.designs.prior import matern_roots
from core.models.robust import smooth_weights
from core.settings.weights import WeightsSettings
from core.study import Areas
from core.weights.build import build_weights
from core.weights.matrix import Weights

SIGMA, PHI = 0.25, 0.7
STATES = ("Texas", "Oklahoma", "Kansas", "Nebraska", "Colorado", "New Mexico", "Arkansas")
Row = dict[str, object]


@dataclass(frozen=True, eq=False)
class Counties:
    """COVID-19 in 2021, on queen neighbours."""

    weights: Weights
    population: Floats
    deaths: Floats
    """Negative where the running total was revised downwards."""
    curves: Floats
    """Cases per 1,000 people in each of 52 weeks."""

    def death_bounds(self) -> tuple[Floats, Floats, Floats]:
        """The low and high bounds of each count, and its expected value."""
        known = self.deaths >= 0
        rate = self.deaths[known].sum() / self.population[known].sum()
        return self.deaths * known, np.where(known, self.deaths, np.inf), self.population * rate


@cache
def counties(states: tuple[str, ...] = ()) -> Counties:
    from geopandas import read_file

    paths = studies.covid_paths()
    points, cases, deaths = (
        pd.read_csv(path, dtype={"fips": str}, index_col="fips") for path in paths.values()
    )
    shapes = read_file(studies.county_files()["areas"]).to_crs(4326).set_index("GEOID").geometry
    ids = deaths.index[deaths["state"].isin(states)] if states else deaths.index
    ids = ids.intersection(points.index).intersection(cases.index).intersection(shapes.index)
    points = points.loc[ids]
    areas = Areas(ids, ids, points["lon"], points["lat"], shapes[ids].to_numpy())
    population = points["population"].to_numpy(float)
    weeks = pd.date_range("2020-12-31", periods=53, freq="7D").strftime("%Y-%m-%d")
    return Counties(
        queen(areas),
        population,
        (deaths["2021-12-31"] - deaths["2020-12-31"])[ids].to_numpy(float),
        np.diff(cases.loc[ids, weeks].to_numpy(float)) / population[:, None] * 1000,
    )


def queen(areas: Areas) -> Weights:
    return build_weights(areas, WeightsSettings(kind="queen"))


def draw_effects(structure: Structure, random: np.random.Generator, sigma: float = SIGMA) -> Floats:
    size, parts, links = (
        len(structure),
        structure.parts,
        sparse.triu(structure.precision, 1).tocoo(),
    )
    # One normal for each link gives noise whose covariance is the precision.
    flows = np.sqrt(-links.data) * random.normal(size=links.nnz)
    noise = np.bincount(links.row, flows, size) - np.bincount(links.col, flows, size)
    precision = structure.precision + links.T + 1e-9 * sparse.eye_array(size)
    spatial = splu(precision.tocsc()).solve(noise)
    spatial -= (np.bincount(parts, spatial) / np.bincount(parts))[parts]
    spatial[structure.islands] = random.normal(size=structure.islands.sum())
    return sigma * (np.sqrt(PHI) * spatial + np.sqrt(1 - PHI) * random.normal(size=size))


@dataclass(frozen=True, eq=False)
class Sample:
    structure: Structure
    counts: Floats
    expected: Floats
    fixed: Floats
    risk: Floats


def simulate(rate: float, run: int, signal: Floats | float = 0.0, sigma: float = SIGMA) -> Sample:
    """Seven states' counties with 1,000 to a million people, at a rate per 100,000.

    One standard normal covariate has the coefficient 0.2.
    """
    random, structure = np.random.default_rng(run), counties(STATES).weights.cached(car_structure)
    size = len(structure)
    expected = 10 ** random.uniform(3, 6, size) * rate / 1e5
    fixed = np.column_stack([np.ones(size), random.normal(size=size)])
    risk = np.exp(0.2 * fixed[:, 1] + signal + draw_effects(structure, random, sigma))
    return Sample(structure, random.poisson(expected * risk).astype(float), expected, fixed, risk)


def _risk_scores(fit: CountPosterior, risk: Floats) -> Row:
    return {
        "risks covered": np.mean((fit.low <= risk) & (risk <= fit.high)),
        "log width": np.log(fit.high / fit.low).mean(),
        "log bias": np.log(fit.risk / risk).mean(),
        "σ": fit.sigma.estimate,
        "problems": float(bool(fit.problem)),
    }


def _averaged(rows: list[Row], *keys: str) -> pd.DataFrame:
    return pd.DataFrame(rows).groupby(list(keys), sort=False).mean()


def risk_table(runs: int = 20) -> pd.DataFrame:
    """Coverage and width of 95% intervals, from mostly zeros to counts in the millions."""
    rows: list[Row] = []
    designs = [(rate, SIGMA) for rate in (0.3, 3, 30, 150, 1e6)] + [(0.3, 1.0), (30, 1.0)]
    for rate, sigma in designs:
        for run in range(runs):
            s = simulate(rate, run, sigma=sigma)
            fit = fit_counts(s.counts, s.counts, s.expected, s.fixed, s.structure)
            prediction = fit.predict(s.fixed, s.expected)
            error = abs(fit.coefficients[1] - 0.2) / np.sqrt(fit.covariance[1, 1])
            row = {"rate": rate, "true σ": sigma, "zeros": np.mean(s.counts == 0)}
            covered = {
                "σ covered": fit.sigma.low <= sigma <= fit.sigma.high,
                "coefficient covered": error < 1.96,
                "counts covered": np.mean(
                    (prediction.low <= s.counts) & (s.counts <= prediction.high)
                ),
            }
            rows.append(row | _risk_scores(fit, s.risk) | covered)
    return _averaged(rows, "rate", "true σ")


def band_table(runs: int = 10) -> pd.DataFrame:
    """Pointwise 95% bands of β(t), with real weekly case rates as the curves."""
    curves = counties(STATES).curves
    columns = (curves - curves.mean(axis=0)) / curves.shape[1]
    times, smooth = (
        np.linspace(0, 1, curves.shape[1]),
        (columns, matern_roots(np.linspace(0, 1, curves.shape[1]))),
    )
    shapes = {
        "sine": np.sin(2 * np.pi * times),
        "bump": np.exp(-(((times - 0.6) / 0.1) ** 2)),
        "step": (times > 0.5) * 1.0,
    }
    rows: list[Row] = []
    for name, shape in shapes.items():
        beta = 0.25 * shape / (columns @ shape).std()
        for run in range(runs):
            s = simulate(30, run, columns @ beta)
            for robust in (False, True):
                fit = fit_counts(
                    s.counts, s.counts, s.expected, s.fixed, s.structure, smooth, robust
                )
                estimate, se = fit.coefficients[2:], np.sqrt(fit.covariance.diagonal()[2:])
                band = {
                    "band covered": np.mean(np.abs(estimate - beta) < 1.96 * se),
                    "band width / range of β": 3.92 * se.mean() / np.ptp(beta),
                    "correlation": np.corrcoef(estimate, beta)[0, 1],
                }
                rows.append({"β": name, "robust": robust} | band | _risk_scores(fit, s.risk))
    return _averaged(rows, "β", "robust")


def fault_table(runs: int = 10) -> pd.DataFrame:
    """Counts multiplied by 6 or set to 0. An area is listed if its weight is under a half."""
    rows: list[Row] = []
    for rate, share in ((150, 0.0), (30, 0.05), (150, 0.05), (500, 0.05), (500, 0.2)):
        for run in range(runs):
            s, random = simulate(rate, run), np.random.default_rng([run, 1])
            faulty = random.random(len(s.counts)) < share
            counts = s.counts * np.where(faulty, random.choice([0, 6], len(faulty)), 1)
            fit = partial(fit_counts, counts, counts, s.expected, s.fixed, s.structure)
            robust = fit(robust=True)
            listed = pd.Series(robust.weights < 0.5)
            # No method can tell that a 0 is faulty where only two cases were expected.
            truth = poisson(s.expected * s.risk)
            evident = smooth_weights(ndtri(truth.cdf(counts) - truth.pmf(counts) / 2)) < 0.5
            rows.append(
                {
                    "rate": rate,
                    "faulty": share,
                    "found": listed[faulty].mean(),
                    "found, 10 or more expected": listed[faulty & (s.expected >= 10)].mean(),
                    "found, knowing true risks": pd.Series(evident)[faulty].mean(),
                    "falsely listed": listed[~faulty].mean(),
                    "σ / truth": robust.sigma.estimate / SIGMA,
                    "σ / truth, not robust": fit().sigma.estimate / SIGMA,
                    "problems": float(bool(robust.problem)),
                }
            )
    return _averaged(rows, "rate", "faulty")


def suppression_table(runs: int = 20) -> pd.DataFrame:
    """Counts under 5, taken as an interval and in the usual other ways."""
    rows: list[Row] = []
    treatments = {"interval": (0, 4), "dropped": (0, np.inf), "as 0": (0, 0), "as 2": (2, 2)}
    for run in range(runs):
        s = simulate(2, run)
        hidden = s.counts < 5
        bounds = {"not suppressed": (s.counts, s.counts)} | {
            name: (np.where(hidden, low, s.counts), np.where(hidden, high, s.counts))
            for name, (low, high) in treatments.items()
        }
        for name, (low, high) in bounds.items():
            fit = fit_counts(low, high, s.expected, s.fixed, s.structure)
            row = {
                "treatment": name,
                "under 5": hidden.mean(),
                "coefficient bias": fit.coefficients[1] - 0.2,
            }
            rows.append(row | _risk_scores(fit, s.risk))
    return _averaged(rows, "treatment")


def _timed(name: str, work: Callable[[], CountPosterior]) -> Row:
    wall, cpu = time.perf_counter(), time.process_time()
    fit = work()
    return {
        "fit": name,
        "seconds": time.perf_counter() - wall,
        "CPU seconds": time.process_time() - cpu,
        "σ": fit.sigma.estimate,
        "φ": fit.phi.estimate,
        "listed": int((fit.weights < 0.5).sum()),
        "problem": fit.problem,
    }


def tract_timings(count: int = 85_000) -> pd.DataFrame:
    """The risk map, with its structure. The memory is the whole process's, data included."""
    weights, random = queen(studies.tracts(count).areas), np.random.default_rng(0)
    expected = 10 ** random.uniform(0, 1.5, count)
    risk = np.exp(draw_effects(car_structure(weights), random))
    counts, intercept = random.poisson(expected * risk).astype(float), np.ones((count, 1))
    process, memory = psutil.Process(), [0]

    def work() -> CountPosterior:
        with iterating(lambda *_: memory.append(process.memory_info().rss), "", 1):
            return fit_counts(counts, counts, expected, intercept, car_structure(weights))

    return pd.DataFrame([_timed(f"{count:,} tracts", work) | {"GB": max(memory) / 1e9}])


def mcmc_draws(
    counts: Floats, expected: Floats, structure: Structure, warmup: int, draws: int
) -> dict[str, Floats]:
    """One NUTS chain of the model with an intercept alone. A negative count is unknown."""
    import jax.numpy as jnp
    import numpyro
    from jax import random
    from jax.ops import segment_sum
    from numpyro import distributions

    numpyro.enable_x64()
    links, parts, size = sparse.triu(structure.precision, 1).tocoo(), structure.parts, len(counts)
    sizes, flat = np.bincount(parts), distributions.constraints.real

    def model() -> None:
        intercept = numpyro.sample("intercept", distributions.ImproperUniform(flat, (), ()))
        sigma = numpyro.sample("sigma", distributions.Exponential(-np.log(0.01)))
        phi = numpyro.sample("phi", distributions.Uniform())
        own = numpyro.sample("own", distributions.Normal().expand([size]))
        free = numpyro.sample("free", distributions.ImproperUniform(flat, (), (size,)))
        # Each part's mean has a normal prior, and is then taken out unless the part is an island.
        means = (segment_sum(free, parts, len(sizes)) / sizes)[parts]
        roughness = -links.data @ (free[links.row] - free[links.col]) ** 2
        numpyro.factor("car", -(roughness + means @ means) / 2)
        spatial = free - means * ~structure.islands
        log_risk = intercept + sigma * (jnp.sqrt(phi) * spatial + jnp.sqrt(1 - phi) * own)
        numpyro.deterministic("log_risk", log_risk)
        numpyro.factor("counts", (counts >= 0) @ (counts * log_risk - expected * jnp.exp(log_risk)))

    sampler = numpyro.infer.MCMC(
        numpyro.infer.NUTS(model), num_warmup=warmup, num_samples=draws, progress_bar=False
    )
    sampler.run(random.key(0))
    return {name: np.asarray(values) for name, values in sampler.get_samples().items()}


def mcmc_comparison(warmup: int = 500, draws: int = 1000) -> pd.Series:
    """The counties' risk map by NumPyro, which must be installed, against ours."""
    from numpyro.diagnostics import effective_sample_size

    data = counties()
    low, high, expected = data.death_bounds()
    start = time.perf_counter()
    structure = car_structure(data.weights)
    fit = fit_counts(low, high, expected, np.ones((len(low), 1)), structure)
    middle, cpu = time.perf_counter(), time.process_time()
    found = mcmc_draws(data.deaths, expected, structure, warmup, draws)
    seconds, cpu = time.perf_counter() - middle, time.process_time() - cpu
    quantiles = np.exp(np.quantile(found["log_risk"], [0.5, 0.025, 0.975], axis=0))
    gaps = np.abs(np.array([fit.risk, fit.low, fit.high]) / quantiles - 1)
    exceeds = np.abs(fit.exceeds() - (found["log_risk"] > 0).mean(axis=0))
    return pd.Series(
        {
            "seconds": middle - start,
            "MCMC seconds": seconds,
            "MCMC CPU seconds": cpu,
            "MCMC effective draws of σ": float(effective_sample_size(found["sigma"][None])),
            "σ": fit.sigma.estimate,
            "MCMC σ": np.median(found["sigma"]),
            "φ": fit.phi.estimate,
            "MCMC φ": np.median(found["phi"]),
            "median gap in risk": np.median(gaps[0]),
            "largest gap in risk": gaps[0].max(),
            "largest gap in a limit": gaps[1:].max(),
            "largest gap in P(risk > 1)": exceeds.max(),
        }
    )
