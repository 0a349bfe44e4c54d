"""Each approximate solver against dense linear algebra."""

import pickle
from functools import cache, partial

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from core.base.errors import CurveMapError
from core.models.forms.estimators import Regression, huber_m, maximum_likelihood
from core.settings.weights import WeightsSettings
from core.solvers import choose_solver, solver_for, symmetric
from core.solvers.exact import ExactSolver
from core.solvers.factorised import FactorisedSolver
from core.solvers.symmetric import SymmetricSolver
from core.study import Areas
from core.weights.build import build_weights
from core.weights.matrix import Weights

pytestmark = pytest.mark.slow

SIZE = 900
KINDS = {
    "inverse-distance": ({}, SymmetricSolver),
    "steep": ({"power": 3}, SymmetricSolver),
    "wide-band": ({"kind": "band", "band_km": 900}, SymmetricSolver),
    "asymmetric": ({"kind": "knn", "neighbours": 5}, FactorisedSolver),
    "one-neighbour": ({"kind": "knn", "neighbours": 1}, FactorisedSolver),
    "islands": ({"kind": "band", "band_km": 70}, FactorisedSolver),
}


@cache
def pair(kind):
    """The same W twice: with its own solver, and with the exact one."""
    random = np.random.default_rng(5)
    ids = pd.Index([f"{number:04d}" for number in range(SIZE)])
    areas = Areas(ids, ids, 25 * random.random(SIZE) ** 1.5, 35 + 15 * random.random(SIZE))
    weights = build_weights(areas, WeightsSettings(**KINDS[kind][0]))
    exact = Weights(weights.ids, weights.raw, "")
    exact.__dict__["_cached"] = {choose_solver: ExactSolver(exact)}
    assert isinstance(solver_for(weights), KINDS[kind][1])
    return weights, exact


def rhos(exact):
    return [0.99 * solver_for(exact).lower_bound, -0.6, -0.01, 0.0, 0.3, 0.5, 0.8, 0.97, 0.999]


def test_the_exact_solver_follows_the_definitions():
    _, exact = pair("asymmetric")
    system = np.eye(SIZE) - 0.6 * exact.toarray()
    multiplier = exact.toarray() @ np.linalg.inv(system)
    solver = solver_for(exact)
    assert solver.log_determinant(0.6) == pytest.approx(np.linalg.slogdet(system)[1])
    assert solver.trace(0.6) == pytest.approx(np.trace(multiplier))
    assert solver.trace_of_square(0.6) == pytest.approx(np.trace(multiplier @ multiplier))
    assert solver.trace_of_square(0.6) + solver.asymmetry(0.6) == pytest.approx(
        (multiplier**2).sum()
    )


@pytest.mark.parametrize("kind", KINDS)
def test_bounds_determinants_and_traces(kind):
    weights, exact = pair(kind)
    fast, slow = solver_for(weights), solver_for(exact)
    assert fast.lower_bound == pytest.approx(slow.lower_bound, rel=1e-5)
    for rho in rhos(exact):
        curvature = abs(slow.trace_of_square(rho))
        assert fast.log_determinant(rho) == pytest.approx(slow.log_determinant(rho), abs=3e-3)
        # An error in the trace moves ρ by at most that error over the curvature.
        assert fast.trace(rho) == pytest.approx(slow.trace(rho), abs=1e-4 * curvature)
        assert fast.trace_of_square(rho) == pytest.approx(slow.trace_of_square(rho), rel=2e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_the_traces_behind_a_standard_error_move_it_by_under_one_percent(kind):
    weights, exact = pair(kind)
    for rho in rhos(exact):
        fast, slow = (
            2 * solver.trace_of_square(rho) + solver.asymmetry(rho)
            for solver in (solver_for(weights), solver_for(exact))
        )
        assert np.sqrt(fast) == pytest.approx(np.sqrt(slow), rel=0.01), rho


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("transposed", [False, True])
def test_solves(kind, transposed):
    weights, exact = pair(kind)
    values = np.random.default_rng(1).normal(size=(SIZE, 2))
    for rho in rhos(exact):
        wanted = solver_for(exact).solve(rho, values, transposed)
        limit = 1e-7 * np.abs(wanted).max()
        assert solver_for(weights).solve(rho, values, transposed) == pytest.approx(
            wanted, abs=limit
        )
        one = solver_for(weights).solve(rho, values[:, 0], transposed)
        assert one == pytest.approx(wanted[:, 0], abs=limit)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("share", [-0.97, 0.4, 0.995])
def test_both_estimators_find_the_exact_rho(kind, share):
    weights, exact = pair(kind)
    rho = share if share > 0 else -share * solver_for(exact).lower_bound
    random = np.random.default_rng(2)
    design = np.column_stack([np.ones(SIZE), random.normal(size=SIZE)])
    y = solver_for(exact).solve(rho, design @ [1, 2] + random.standard_t(4, SIZE))
    for estimator in (maximum_likelihood, partial(huber_m, constants=(1.4, 2.4, 1.65))):
        fast, slow = (estimator(Regression(y, design, w)) for w in (weights, exact))
        assert fast.failure == slow.failure == ""
        assert fast.rho == pytest.approx(slow.rho, abs=1e-4)
        assert fast.sigma == pytest.approx(slow.sigma, rel=1e-4)


@pytest.mark.parametrize("kind", ["inverse-distance", "steep"])
def test_the_path_for_very_many_areas_is_accurate_or_says_how_far_off(kind, monkeypatch):
    monkeypatch.setattr(symmetric, "MAX_FOR_ALL_EIGENVALUES", 0)
    monkeypatch.setattr(symmetric, "LARGE_SKETCH", (32, 8, 256))
    weights, exact = pair(kind)
    solver = SymmetricSolver(weights)
    assert (solver.rho_error() > 0) == (kind == "steep")
    assert solver.lower_bound == pytest.approx(solver_for(exact).lower_bound, rel=1e-4)
    for rho in (-0.9, 0.3, 0.9):
        shift = (solver.trace(rho) - solver_for(exact).trace(rho)) / solver_for(
            exact
        ).trace_of_square(rho)
        assert abs(shift) < max(1e-4, solver.rho_error())


@pytest.mark.parametrize("kind", KINDS)
def test_solving_for_several_rhos_at_once(kind):
    weights, exact = pair(kind)
    several, values = (
        np.array([-0.3, 0, 0.5, 0.999]),
        np.random.default_rng(1).normal(size=(SIZE, 4)),
    )
    wanted = solver_for(exact).solve_each(several, values)
    assert solver_for(weights).solve_each(several, values) == pytest.approx(wanted, abs=1e-6)


def test_a_used_solver_can_go_to_a_worker():
    weights, _ = pair("asymmetric")
    wanted = solver_for(weights).solve(0.99, np.ones(SIZE))
    assert solver_for(pickle.loads(pickle.dumps(weights))).solve(
        0.99, np.ones(SIZE)
    ) == pytest.approx(wanted)


def test_weights_without_links_are_refused():
    weights = Weights(pd.Index(list("abc")), sparse.csr_array((3, 3)), "")
    with pytest.raises(CurveMapError, match="No area has a neighbour"):
        _ = solver_for(weights)


@pytest.mark.parametrize("kind", ["inverse-distance", "asymmetric"])
def test_a_subset_is_standardised_again(kind):
    weights, _ = pair(kind)
    kept = np.flatnonzero(np.random.default_rng(3).random(SIZE) < 0.7)
    part = weights.toarray()[np.ix_(kept, kept)]
    sums = part.sum(axis=1, keepdims=True)
    wanted = part / np.where(sums > 0, sums, 1)
    np.testing.assert_allclose(weights.subset(weights.ids[kept]).toarray(), wanted, atol=1e-14)
