"""The count model's parts, each against a direct calculation."""

import numpy as np
import pytest
from scipy import sparse, stats
from scipy.special import logsumexp

from core.models.bym2 import car_structure
from core.models.bym2.columns import prepare_columns
from core.models.bym2.laplace import Conditional, find_mode
from core.models.bym2.likelihood import Counts
from core.models.bym2.marginals import LogRiskMixture, Marginals
from core.models.bym2.predictive import count_quantiles, normal_scores, tail
from core.models.bym2.spatial import SpatialCovariance
from tests.models.test_bym2 import dense_covariance, lattices, weights_of


def test_variances_are_scaled_in_each_part_and_islands_are_standard():
    links = lattices(22, 3, 1, 2, 1)
    structure = car_structure(weights_of(links))
    assert structure.variances == pytest.approx(dense_covariance(links).diagonal(), rel=1e-8)
    assert np.flatnonzero(structure.islands).tolist() == [493, 498]


def test_links_are_made_mutual_and_unweighted():
    links = lattices(5)
    one_way = sparse.csr_array(sparse.triu(links))
    one_way.data *= np.arange(1, one_way.nnz + 1)
    found, wanted = (car_structure(weights_of(each)).precision for each in (one_way, links))
    assert found.toarray() == pytest.approx(wanted.toarray())


@pytest.mark.parametrize("irregular", [False, True])
def test_spatial_covariance_is_the_dense_one(irregular):
    random = np.random.default_rng(0)
    links = lattices(20, 3, 1)
    if irregular:
        links = sparse.triu(sparse.random_array(links.shape, density=0.02, rng=random), 1)
        links = sparse.csr_array((links + links.T) > 0, dtype=float)
    information = 10 ** random.uniform(-2, 3, 410)
    information[400:409] = 0
    prior = dense_covariance(links)
    wanted = np.linalg.solve(np.eye(410) + prior * information, prior)
    found = SpatialCovariance(car_structure(weights_of(links)))
    found.update(information)
    assert found.variances() == pytest.approx(wanted.diagonal(), rel=1e-5)
    assert found.times(np.arange(410.0)) == pytest.approx(wanted @ np.arange(410), abs=1e-3)


@pytest.mark.parametrize(
    ("low", "high", "mean"),
    [(0, 4, 0.01), (0, 4, 3), (0, 4, 900), (1, 9, 2), (0, 999, 1020), (0, 999, 4000)]
    + [(10, np.inf, mean) for mean in (0.1, 12)]
    + [(500, np.inf, 1), (7, 7, 3)],
)
def test_derivatives_of_an_interval_likelihood(low, high, mean):
    counts, step = np.arange(low, min(high, 3000) + 1), 2e-3
    logs = [logsumexp(stats.poisson.logpmf(counts, mean * np.exp(step * i))) for i in range(-3, 4)]
    powers = np.polynomial.polynomial.polyfit(np.arange(-3, 4), logs, 6) / step ** np.arange(7)
    likelihood = Counts(np.array([low * 1.0]), np.array([high * 1.0]), np.array([mean * 1.0]))
    value, slope, curvature, third = np.ravel(likelihood.expand(np.zeros(1)))
    assert [slope, -curvature / 2, third / 6] == pytest.approx(powers[1:4], rel=1e-3, abs=1e-4)
    assert likelihood.expand(np.array([step])).value - value == pytest.approx(logs[4] - logs[3])


def test_left_out_moments_are_those_of_a_fit_without_the_area():
    random = np.random.default_rng(0)
    spatial = SpatialCovariance(car_structure(weights_of(lattices(6, 2, 1))))
    expected = random.uniform(20, 200, 41)
    observed = random.poisson(expected * np.exp(0.3 * random.normal(size=41))).astype(float)
    fixed = np.column_stack([np.ones(41), random.normal(size=41)])

    def moments(unknown):
        hidden = np.arange(41) == unknown
        counts = Counts(observed * ~hidden, np.where(hidden, np.inf, observed), expected)
        columns = prepare_columns(counts, fixed, None, None)
        given = Conditional(counts, columns, spatial, 0.06, np.full(41, 0.03))
        mode, _ = find_mode(given, np.zeros(41))
        return mode.moments(0.03)

    whole = moments(None)
    for area in (0, 14, 37, 40):
        without = moments(area)
        assert whole.left_out_means[area] == pytest.approx(without.means[area], abs=0.003)
        assert whole.left_out_variances[area] == pytest.approx(without.variances[area], rel=0.01)


@pytest.mark.parametrize("spread", [0.02, 0.3, 1.5])
@pytest.mark.parametrize("mean", [0.2, 6, 400])
def test_the_predictive_distribution(mean, spread):
    normals = np.linspace(-9, 9, 20001)
    shares = stats.norm.pdf(normals) / stats.norm.pdf(normals).sum()

    def chance(counts):
        return stats.poisson.cdf(counts[:, None], mean * np.exp(spread * normals)) @ shares

    counts = np.round(mean * np.array([0, 0.5, 1, 1.2, 6]))
    centres, spreads = np.full(5, np.log(mean)), np.full(5, spread)
    assert tail(counts, centres, spreads) == pytest.approx(chance(counts), abs=2e-4)
    wanted = np.clip(stats.norm.ppf((chance(counts) + chance(counts - 1)) / 2), -4.5, 4.5)
    found = normal_scores(counts, counts, centres, spreads)
    assert np.clip(found, -4.5, 4.5) == pytest.approx(np.nan_to_num(wanted, nan=4.5), abs=0.02)
    for level in (0.025, 0.975):
        short, enough = chance(count_quantiles(level, centres[:1], spreads[:1]) - [1, 0])
        assert short - 1e-5 < level < enough + 1e-5


def test_a_skewed_mixture_has_the_moments_it_was_given():
    skews = np.array([-0.8, 0.0, 0.5])
    mixture = LogRiskMixture(np.ones(1), [Marginals(np.full(3, 2.0), np.full(3, 0.5), skews, 0.0)])
    edges = np.linspace(-8, 12, 2001)
    shares = -np.diff([mixture.above(edge) for edge in edges], axis=0)
    scores = ((edges[1:] + edges[:-1]) / 2 - 2) / 0.5
    found = scores ** np.arange(1, 4)[:, None] @ shares
    assert found == pytest.approx(np.array([[0, 0, 0], [1, 1, 1], skews]), abs=1e-3)
    assert mixture.above(mixture.quantile(0.9)[0])[0] == pytest.approx(0.1)
