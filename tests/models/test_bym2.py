"""The count model as a whole."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

import geopandas
import libpysal
import numpy as np
import pandas as pd
import pytest
from scipy import linalg, sparse, stats
from scipy.sparse.csgraph import connected_components
from scipy.special import softmax

from benchmarks.counts import counties
from benchmarks.studies import count_settings
from core.analysis import Analysis
from core.base.errors import CurveMapError
from core.base.progress import iterating
from core.models.bym2 import car_structure, fit_counts, grid, laplace, model, outliers
from core.models.designs.prior import matern_roots
from core.models.evaluation.simulation import simulate
from core.models.risk import fit_risk
from core.models.robust import smooth_weights
from core.settings.model import SimulationSettings
from core.weights.matrix import Weights
from tests.models.studies import fit_study

pytestmark = pytest.mark.slow

SIGMA_RATE = np.log(100)


def lattices(*sides):
    """Square grids with no links between them. A side of 1 is an island."""
    paths = [sparse.csr_array(np.eye(side, k=1) + np.eye(side, k=-1)) for side in sides]
    links = sparse.block_diag([sparse.kronsum(path, path) for path in paths])
    return sparse.csr_array(links.toarray())


def weights_of(links):
    return Weights(pd.RangeIndex(links.shape[0]), links, "test")


def dense_covariance(links):
    covariance, parts = np.eye(links.shape[0]), connected_components(links)[1]
    laplacian = np.diag(links.sum(axis=1)) - links.toarray()
    for part in np.flatnonzero(np.bincount(parts) > 1):
        block = np.ix_(parts == part, parts == part)
        inverse = np.linalg.pinv(laplacian[block], rtol=1e-10, hermitian=True)
        covariance[block] = inverse / stats.gmean(inverse.diagonal())
    return covariance


@cache
def geography(sides):
    links = lattices(*sides)
    return car_structure(weights_of(links)), dense_covariance(links)


class Sample:
    """σ is 0.3, φ is 0.6 and the covariate's coefficient 0.2. Sizes span a factor of 1,000."""

    def __init__(self, sides=(6, 3, 1, 1), least=1.0, signal=0.0, seed=0):
        self.random = random = np.random.default_rng(seed)
        self.structure, self.spatial = geography(sides)
        self.size = size = len(self.structure)
        self.expected = least * 10 ** random.uniform(0, 3, size)
        self.fixed = np.column_stack([np.ones(size), random.normal(size=size)])
        effects = np.linalg.cholesky(self.covariance(0.3, 0.6)) @ random.normal(size=size)
        self.risk = np.exp(0.2 * self.fixed[:, 1] + effects + signal)
        self.counts = random.poisson(self.expected * self.risk).astype(float)

    def covariance(self, sigma, phi):
        return sigma**2 * (phi * self.spatial + (1 - phi) * np.eye(self.size))

    def fit(self, counts=None, **changes):
        counts = self.counts if counts is None else counts
        given = {"expected": self.expected, "fixed": self.fixed, "structure": self.structure}
        return fit_counts(**{"low": counts, "high": counts} | given | changes)

    def coverage(self, fit):
        return np.mean((fit.low < self.risk) & (self.risk < fit.high))


def errors(fit):
    return np.sqrt(fit.covariance.diagonal())


def mixed(log_weights, means, variances):
    weights, means = softmax(log_weights), np.array(means)
    mean = weights @ means
    return mean, np.sqrt(weights @ (np.array(variances) + (means - mean) ** 2))


@pytest.mark.parametrize("name", ["no covariate", "with covariate"])
def test_sids_risks_match_mcmc(name):
    reference = json.loads((Path(__file__).parents[1] / "data" / "sids-risk.json").read_text())
    table = geopandas.read_file(libpysal.examples.get_path("sids2.shp"))
    table = table.set_index("FIPS").loc[reference["id"]]
    links = libpysal.graph.Graph.build_contiguity(table, rook=False).sparse
    wanted, deaths, births = reference[name], table["SID74"], table["BIR74"]
    fixed = np.column_stack([np.ones(100), table["NWBIR74"] / births])[:, : len(wanted["sd"])]
    structure = car_structure(weights_of(sparse.csr_array(links)))
    fit = fit_counts(deaths, deaths, births * deaths.sum() / births.sum(), fixed, structure)
    assert not fit.problem
    assert fit.risk == pytest.approx(wanted["risk"], rel=0.05)
    assert fit.low == pytest.approx(wanted["low"], rel=0.15)
    assert fit.high == pytest.approx(wanted["high"], rel=0.15)
    assert fit.exceeds(1) == pytest.approx(wanted["exceeds"], abs=0.05)
    assert (np.abs(fit.coefficients - wanted["coefficients"]) / wanted["sd"]).max() < 0.15
    assert errors(fit) == pytest.approx(wanted["sd"], rel=0.1)
    assert fit.sigma.estimate == pytest.approx(wanted["sigma"], abs=0.15 * fit.sigma.se)
    assert fit.phi.estimate == pytest.approx(wanted["phi"], abs=0.15 * fit.phi.se)


def test_a_dense_calculation_agrees_with_islands_parts_and_unknown_counts():
    s = Sample(least=3.0)
    known = ~np.isin(np.arange(s.size), [3, *range(36, 45), 46])
    y, expected = s.counts * known, s.expected * known
    # The state is the log risks, then the coefficients.
    to_effects = np.hstack([np.eye(s.size), -s.fixed])
    state, logs, means, variances = np.zeros(s.size + 2), [], [], []
    state[: s.size] = np.log((y + 1) / (expected + 1))
    for sigma in np.arange(0.1, 0.8, 0.025):
        for phi in np.arange(0.025, 1, 0.05):
            prior = to_effects.T @ np.linalg.solve(s.covariance(sigma, phi), to_effects)
            for _ in range(5):
                mu = np.append(expected * np.exp(state[:-2]), [0, 0])
                covariance = np.linalg.inv(prior + np.diag(mu))
                state = state + covariance @ (np.append(y, [0, 0]) - mu - prior @ state)
            volume = (
                np.linalg.slogdet(covariance)[1] - np.linalg.slogdet(s.covariance(sigma, phi))[1]
            )
            fit = y @ state[:-2] - mu.sum() - state @ prior @ state / 2
            logs.append(fit + volume / 2 - SIGMA_RATE * sigma)
            means.append([*state - covariance @ (mu * covariance.diagonal()) / 2, sigma, phi])
            variances.append([*covariance.diagonal(), 0, 0])
    mean, sd = mixed(logs, means, variances)

    fit = s.fit(low=y, high=np.where(known, y, np.inf))
    assert np.abs((fit.effects + s.fixed @ fit.coefficients - mean[:-4]) / sd[:-4]).max() < 0.02
    assert np.log(fit.high / fit.low) / 3.92 == pytest.approx(sd[:-4], rel=0.03)
    assert fit.coefficients == pytest.approx(mean[-4:-2], abs=0.001)
    assert [*errors(fit), fit.sigma.se, fit.phi.se] == pytest.approx(sd[-4:], rel=0.03)
    assert np.array_equal(np.isnan(fit.z), ~known)
    unknown_area = [s.covariance(*point[-2:]).diagonal().mean() for point in means]
    assert fit.effect_variance == pytest.approx(softmax(logs) @ unknown_area, rel=0.01)


def test_a_dense_calculation_agrees_with_a_smooth_term():
    """Counts in the millions make the log ratios normal, with next to no noise."""
    curves = np.random.default_rng(1).normal(size=(36, 8)).cumsum(axis=1) + 5
    s = Sample((6,), 1e6, curves @ np.sin(np.arange(8)) / 10)
    roots, y = matern_roots(np.linspace(0, 1, 8))[::2], np.log(s.counts / s.expected)
    contrasts = linalg.null_space(s.fixed.T)
    u, response = contrasts.T @ curves, contrasts.T @ y
    logs, means, variances = [], [], []
    for sigma in np.arange(0.1, 0.7, 0.03):
        for kernel in roots @ roots.mT:
            for ratio in np.exp(np.arange(-6, 14.1, 0.5)):
                prior = sigma**2 * ratio * 36 / np.trace(u @ kernel @ u.T) * kernel
                total = u @ prior @ u.T + sigma**2 * np.eye(34)
                inverse = np.linalg.inv(total)
                fit = -(np.linalg.slogdet(total)[1] + response @ inverse @ response) / 2
                logs.append(fit + np.log(ratio**0.5 / (1 + ratio)) - SIGMA_RATE * sigma)
                means.append(prior @ u.T @ inverse @ response)
                variances.append((prior - prior @ u.T @ inverse @ u @ prior).diagonal())
    mean, sd = mixed(logs, means, variances)

    fit = s.fit(structure=None, smooth=(curves, roots))
    assert np.abs((fit.coefficients[2:] - mean) / sd).max() < 0.02
    assert errors(fit)[2:] == pytest.approx(sd, rel=0.02)
    assert fit.coefficients[:2] == pytest.approx(
        np.linalg.lstsq(s.fixed, y - curves @ mean)[0], abs=0.005
    )
    assert fit.phi == pytest.approx((0, 0, 0, 0))


@pytest.mark.parametrize(
    ("expected", "sigma", "limit", "tolerance"),
    [(0.1, 0.3, 1, 0.05), (0.5, 1.2, 1, 0.05), (4, 0.7, 5, 0.05), (8, 1, 11, 0.1)],
)
def test_small_and_suppressed_counts_agree_with_exact_integration(
    expected, sigma, limit, tolerance
):
    random = np.random.default_rng(0)
    counts = random.poisson(expected * np.exp(sigma * random.normal(size=1000)))
    low, high = np.where(counts < limit, 0, counts), np.maximum(counts, limit - 1)
    fit = fit_counts(low, high, np.full(1000, expected), np.ones((1000, 1)), None)

    intercepts = fit.coefficients[0] + errors(fit)[0] * np.linspace(-7, 7, 29)
    sigmas, normals = np.arange(0.01, 1.7, 0.02), np.linspace(-7, 7, 141)
    log_risks = intercepts[:, None, None] + sigmas[:, None] * normals
    means, prior = expected * np.exp(log_risks), softmax(-(normals**2) / 2)
    hidden = stats.poisson.cdf(limit - 1, means) * prior
    logs = (counts < limit).sum() * np.log(hidden.sum(axis=2)) - SIGMA_RATE * sigmas
    for count, times in zip(*np.unique(counts[counts >= limit], return_counts=True), strict=True):
        logs += times * np.log(stats.poisson.pmf(count, means) @ prior + 1e-300)
    joint = softmax(logs)

    def quantiles(values, shares):
        order = np.argsort(values)
        levels = shares[order].cumsum() - shares[order] / 2
        return np.interp([0.5, 0.025, 0.975], levels, values[order])

    found = [fit.sigma.estimate, fit.sigma.low, fit.sigma.high]
    assert found == pytest.approx(quantiles(sigmas, joint.sum(axis=0)), abs=0.02)
    assert abs(fit.coefficients[0] - joint.sum(axis=1) @ intercepts) < 0.1 * errors(fit)[0]
    shares = hidden * (joint / hidden.sum(axis=2))[..., None]
    wanted, area = np.exp(quantiles(log_risks.ravel(), shares.ravel())), counts.argmin()
    assert [fit.risk[area], fit.low[area], fit.high[area]] == pytest.approx(wanted, rel=tolerance)


@pytest.mark.parametrize("least", [0.03, 1, 1e5])
def test_intervals_cover_risks_and_counts(least):
    # The areas of one sample share σ's error, so their coverage varies together.
    samples = [Sample((20, 5, 1), least, seed=seed) for seed in range(6)]
    fits = [s.fit() for s in samples]
    assert not any(fit.problem for fit in fits)
    assert 0.93 < np.mean(list(map(Sample.coverage, samples, fits))) < 0.97
    s, fit = samples[0], fits[0]
    predicted = fit.predict(s.fixed, s.expected)
    covered = (predicted.low <= s.counts) & (s.counts <= predicted.high)
    assert covered.mean() > 0.93
    # Whole-number limits on a count that is nearly always 0 or 1 must cover more.
    assert covered[s.expected > 3].mean() < 0.99
    assert (s.counts / predicted.mean)[s.expected > 3].mean() == pytest.approx(1, abs=0.05)
    assert np.std(fit.z[s.expected > 3]) == pytest.approx(1, abs=0.1)


def test_predicted_limits_allow_for_the_coefficients_the_area_and_chance():
    """At a covariate of 12, far outside the data, the coefficients' uncertainty dominates."""
    fit, normals = Sample().fit(), np.linspace(-8, 8, 4001)
    shares = softmax(-(normals**2) / 2)
    rows, expected = np.array([[1.0, 0], [1, 12], [1, -12]]), np.array([8, 50, 400])
    for row, size, mean, *limits in zip(rows, expected, *fit.predict(rows, expected), strict=True):
        centre = size * np.exp(row @ fit.coefficients)
        assert mean == pytest.approx(centre * np.exp(fit.effect_variance**0.5 * normals) @ shares)
        means = centre * np.exp(np.sqrt(row @ fit.covariance @ row + fit.effect_variance) * normals)
        for level, limit in zip((0.025, 0.975), limits, strict=True):
            short, enough = stats.poisson.cdf([[limit - 1], [limit]], means) @ shares
            assert short < level <= enough


def test_fitted_rates_are_means_over_the_areas_effect_and_agree_with_predicted_counts():
    sample = simulate(SimulationSettings(areas=64, outliers=0, counts={}))
    study, counts = sample.study, sample.study.train.counts
    model = fit_study(study, sample.weights, methods=["FPC"], form="counts").models["FPC"]
    fit, (curves,) = model.fit, study.train.curves
    posterior = fit.risks.posterior
    centres = posterior.coefficients[0] + fit.design.columns([curves]) @ posterior.coefficients[1:]
    mean_effect = stats.lognorm.mean(np.sqrt(posterior.effect_variance))
    assert mean_effect > 1.02
    events = (counts["expected"] * np.exp(centres) * mean_effect).to_numpy()
    assert (model.fitted * counts["population"] / 1e5).to_numpy() == pytest.approx(events)
    forecast = fit.forecast([curves], study.covariates, sample.weights, counts["expected"])
    assert forecast["FPC"].to_numpy() == pytest.approx(events)
    parts = np.var(centres, ddof=1), posterior.effect_variance
    assert fit.explained_share == pytest.approx(parts[0] / sum(parts))


def test_a_row_with_a_missing_value_has_no_prediction():
    predicted = np.array(Sample().fit().predict([[1, np.nan], [1, 0]], [10, 10]))
    assert np.isnan(predicted[:, 0]).all()
    assert predicted[1, 1] < predicted[0, 1] < predicted[2, 1]


def test_counts_with_no_extra_variation_give_a_small_sigma():
    s = Sample((12,), 1e4)
    fit = s.fit(s.random.poisson(s.expected))
    assert not fit.problem
    assert fit.sigma.high < 0.002


def test_suppressed_counts_are_unbiased_only_as_intervals():
    s = Sample((24,), 0.01)
    hidden = s.counts < 5

    def bias(low, high):
        fit = s.fit(low=np.where(hidden, low, s.counts), high=np.where(hidden, high, s.counts))
        return abs(np.log(fit.risk / s.risk).mean())

    assert bias(0, 4) < 0.1
    assert min(bias(0, np.inf), bias(0, 0), bias(2, 2)) > 0.2


def test_faulty_counts_are_listed_and_do_not_move_sigma():
    s = Sample((24, 3, 1), 10)
    faulty = s.random.random(s.size) < 0.05
    counts = s.counts * np.where(faulty, s.random.choice([0, 6], s.size), 1)
    fit, plain = s.fit(counts, robust=True), s.fit(counts)
    assert not fit.problem
    assert (fit.weights[faulty] < 0.5).mean() > 0.9
    assert (fit.weights[~faulty] < 0.5).mean() < 0.01
    assert fit.sigma.estimate == pytest.approx(0.3, rel=0.15)
    assert plain.sigma.estimate > 0.5
    assert plain.weights == pytest.approx(1)
    assert fit.weights == pytest.approx(smooth_weights(fit.z), abs=0.1)
    raised = (counts > s.counts) & (fit.weights < 0.01)
    assert fit.risk[raised] == pytest.approx((counts / s.expected)[raised], rel=0.02)


def test_an_area_with_its_own_coefficient_is_no_outlier():
    s = Sample(least=10)
    alone = np.arange(s.size) == 5
    fit = s.fit(s.counts * (1 + 9 * alone), fixed=np.column_stack([s.fixed, alone]), robust=True)
    assert abs(fit.z[5]) < 0.1
    assert fit.weights[5] == pytest.approx(1)


def test_units_do_not_matter():
    s = Sample()
    curves, roots = s.random.normal(size=(s.size, 6)), matern_roots(np.linspace(0, 1, 6))
    fit = s.fit(smooth=(curves, roots))
    fixed, smooth = s.fixed * [1, 1e9] + [0, 1e12], (curves * 1e-7 + 1e-5, roots * 30)
    other, units = s.fit(fixed=fixed, smooth=smooth), np.array([1e9] + [1e-7] * 6)
    assert other.risk == pytest.approx(fit.risk, rel=1e-4)
    assert other.coefficients[1:] * units == pytest.approx(fit.coefficients[1:], abs=1e-5)
    assert errors(other)[1:] * units == pytest.approx(errors(fit)[1:], rel=1e-4)
    assert s.fit(expected=s.expected * 1e5).risk * 1e5 == pytest.approx(s.fit().risk, rel=1e-4)


def test_the_quick_start_for_many_columns_changes_nothing(monkeypatch):
    s = Sample()
    smooth = (
        s.random.normal(size=(s.size, 60)).cumsum(axis=1),
        matern_roots(np.linspace(0, 1, 60)),
    )
    quick = s.fit(smooth=smooth)
    monkeypatch.setattr(model, "MANY_COLUMNS", 100)
    plain = s.fit(smooth=smooth)
    assert not quick.problem
    assert quick.risk == pytest.approx(plain.risk, rel=0.002)
    assert np.abs((quick.coefficients - plain.coefficients) / errors(plain)).max() < 0.02


def test_the_grid_is_refined_where_few_cases_leave_sigma_uncertain(monkeypatch):
    s = Sample(sides=(14,), least=0.003, seed=32)
    usual = s.fit()
    monkeypatch.setattr(grid, "SPACING", 0.75)
    monkeypatch.setattr(grid, "SLIGHT", 0)
    finer = s.fit()
    assert usual.low == pytest.approx(finer.low, rel=0.01)
    assert usual.high == pytest.approx(finer.high, rel=0.01)
    assert usual.sigma == pytest.approx(finer.sigma, abs=0.05 * finer.sigma.se)


def test_the_counties_need_no_finer_grid(shared, monkeypatch):
    analysis = Analysis(count_settings())
    usual = fit_risk(analysis.study(), analysis.weights()).posterior
    monkeypatch.setattr(grid, "ALIKE", 1)
    monkeypatch.setattr(grid, "SLIGHT", 0)
    finer = fit_risk(analysis.study(), analysis.weights()).posterior
    assert len(usual.log_risks.weights) < 0.6 * len(finer.log_risks.weights)
    for name in ("risk", "low", "high"):
        assert getattr(usual, name) == pytest.approx(getattr(finer, name), rel=5e-4)
    assert usual.sigma == pytest.approx(finer.sigma, abs=0.05 * finer.sigma.se)
    assert usual.phi == pytest.approx(finer.phi, abs=0.1 * finer.phi.se)


def test_structures_and_fits_can_be_pickled_and_shared_between_threads():
    s = Sample((12, 1))
    structure = pickle.loads(pickle.dumps(s.structure))
    outcomes = [s.counts, s.counts * 3] * 2
    with ThreadPoolExecutor(2) as pool:
        fits = list(pool.map(partial(s.fit, structure=structure), outcomes))
    for counts, fit in zip(outcomes, fits, strict=True):
        assert pickle.loads(pickle.dumps(fit)).exceeds(2) == pytest.approx(s.fit(counts).exceeds(2))


def test_a_fit_can_be_cancelled():
    s = Sample()

    def cancel(share, doing):
        if share > 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError), iterating(cancel, "", 20):
        s.fit()


@pytest.mark.parametrize(
    ("module", "limit", "value", "words"),
    [
        (laplace, "MAX_FACTORISATIONS", 1, "risks did not settle"),
        (grid, "MAX_POINTS", 8, "too uncertain"),
        (outliers, "MAX_ROUNDS", 1, "weights did not settle"),
    ],
)
def test_unfinished_work_is_reported(monkeypatch, module, limit, value, words):
    monkeypatch.setattr(module, limit, value)
    s = Sample()
    assert words in s.fit(s.counts * np.where(np.arange(s.size) == 0, 30, 1), robust=True).problem


@pytest.mark.parametrize("bounds", [(0, 0), (0, 4), (50, np.inf)])
def test_separation_is_refused_by_name(bounds):
    s = Sample()
    group = np.arange(s.size) < 5
    low, high = (np.where(group, bound, s.counts) for bound in bounds)
    fixed, names = np.column_stack([s.fixed, group]), ["intercept", "income", "rural"]
    with pytest.raises(CurveMapError, match="effect of rural has no finite estimate"):
        s.fit(low=low, high=high, fixed=fixed, names=names)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda s: {"counts": s.counts * 0}, "Every count is zero"),
        (lambda s: {"low": s.counts * 0}, "Every count is zero"),
        (lambda s: {"high": s.counts + np.inf}, "upper limit"),
        (lambda s: {"counts": s.counts + 0.5}, "whole numbers"),
        (lambda s: {"counts": -s.counts}, "whole numbers"),
        (lambda s: {"counts": s.counts * np.nan}, "whole numbers"),
        (lambda s: {"expected": s.expected * 0}, "positive population"),
        (lambda s: {"fixed": s.fixed * [1, np.nan]}, "missing or infinite"),
        (lambda s: {"fixed": s.fixed[:, [0, 1, 1]]}, "column 2 and column 3 cannot be told"),
        (lambda s: {"fixed": s.fixed * [1, 0] + [0, 0.1]}, "column 2 cannot be told"),
        (lambda s: {"fixed": np.ones((s.size, s.size))}, "at least 49 areas"),
        (
            lambda s: {"smooth": (s.fixed, matern_roots(np.linspace(0, 1, 2)))},
            "curves do not differ",
        ),
    ],
)
def test_unusable_input_is_refused(change, words):
    s = Sample()
    with pytest.raises(CurveMapError, match=words):
        s.fit(**change(s))


def test_real_county_deaths(shared):
    data = counties()
    low, high, expected = data.death_bounds()
    fit = fit_counts(low, high, expected, np.ones((len(low), 1)), car_structure(data.weights))
    assert not fit.problem
    large = low > 1000
    assert fit.risk[large] == pytest.approx((low / expected)[large], rel=0.03)
    assert fit.risk @ expected == pytest.approx(low.sum(), rel=0.01)
    assert ((fit.low > 0) & (fit.low < fit.risk) & (fit.risk < fit.high)).all()
