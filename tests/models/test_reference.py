"""Agreement with tests/data/small/expected.json. Its README says how the numbers were made."""

import numpy as np
import pytest

from core.solvers import solver_for
from tests.models.studies import EXPECTED, WEIGHTS, small_analysis

CLASSICAL, ROBUST = ("FPC", "FPLS"), ("RFPC", "RFPLS")
pytestmark = pytest.mark.parametrize("weights", WEIGHTS)


def fit_of(weights, method):
    return small_analysis(weights).fits().models[method].fit


@pytest.mark.parametrize("method", CLASSICAL + ROBUST)
def test_direct(weights, method):
    expected, fit = EXPECTED["weights"][weights]["direct"][method], fit_of(weights, method)
    rho, sigma, scores = (0.01, 0.02, 0.05) if method in ROBUST else (1e-4, 1e-4, 1e-3)
    assert fit.converged
    assert fit.design.components == EXPECTED["components"]
    assert fit.data.coordinates.bases[0].size == EXPECTED["basis_size"]
    assert fit.estimate.rho == pytest.approx(expected["rho"], abs=rho)
    assert fit.estimate.sigma == pytest.approx(expected["sigma"], rel=sigma)
    assert fit.betas()[0][::10] == pytest.approx(list(expected["beta"].values()), rel=scores)
    table = small_analysis(weights).comparison()
    for row in expected["scores"]:
        found = table.loc[(row["trim"], method), ["MSE", "R²", "Corr²"]].tolist()
        assert found == pytest.approx([row["mse"], row["r2"], row["corr2"]], rel=scores)


@pytest.mark.parametrize("method", CLASSICAL)
def test_spatialreg(weights, method):
    expected = EXPECTED["weights"][weights]["spatialreg"][method]
    model = small_analysis(weights).fits().models[method]
    estimate, solver = model.fit.estimate, solver_for(small_analysis(weights).weights())
    assert estimate.rho == pytest.approx(expected["rho"], abs=1e-4)
    assert estimate.sigma == pytest.approx(expected["sigma"], rel=1e-4)
    assert model.uncertainty.parameters.se[0] == pytest.approx(expected["rho_se"], rel=1e-4)
    direct, indirect, total = model.fit.multipliers[0][0]
    assert direct == pytest.approx(expected["direct_multiplier"], rel=1e-4)
    assert total == pytest.approx(expected["total_multiplier"], rel=1e-4)
    assert direct + indirect == pytest.approx(total, rel=1e-12)
    normal = -len(model.fitted) / 2 * (np.log(2 * np.pi * estimate.sigma**2) + 1)
    assert normal + solver.log_determinant(estimate.rho) == pytest.approx(
        expected["log_likelihood"]
    )


def test_the_authors_package_roughly(weights):
    for method, expected in EXPECTED["weights"][weights]["rfsac"].items():
        assert fit_of(weights, method).estimate.rho == pytest.approx(expected["rho"], abs=0.02)
        assert fit_of(weights, method).estimate.sigma == pytest.approx(expected["sigma"], rel=0.04)


def test_the_first_robust_direction_climbs_high_enough(weights):
    scales = fit_of(weights, "RFPC").data.coordinates.pursuit.scales(1)
    assert scales[0] >= 0.995 * EXPECTED["rfpc_m_scales"][0]
