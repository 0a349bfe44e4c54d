"""Each number and direction in a sentence about fits or risks, worked out afresh."""

import re
from dataclasses import replace

import numpy as np
import pytest

from core.analysis import Analysis
from core.analysis.steps import FORM_COMPARISON, SENSITIVITY, VALIDATION
from core.models.evaluation.outliers import outlier_table
from core.models.evaluation.simulation import simulate
from core.models.evaluation.validation import AS_FITTED, WITHOUT_WEIGHTS
from core.models.risk import fit_risk
from core.settings.model import SimulationSettings
from core.views.comparison.errors import remarks
from core.views.comparison.forms import forms_sentence
from core.views.comparison.verdict import validation_sentence
from core.views.fits import sentences
from core.views.risk.risks import risk_sentence
from tests.models.studies import small_analysis, small_settings
from tests.statistics.test_cluster_sentences import chequerboard


@pytest.fixture(scope="module")
def analysis():
    return Analysis(small_settings().changed("model.methods", ["FPC", "RFPC"]), workers=1)


def numbers(sentence):
    return [float(one) for one in re.findall(r"(?<![\w.])-?\d+(?:\.\d+)?", sentence)]


def trimmed_error(analysis, predicted):
    """Without the worst 16 of the 160 areas."""
    return np.sort((analysis.study().train.outcome - predicted) ** 2)[:144].mean()


def test_cross_validation(analysis, monkeypatch):
    validation, y = analysis.run(VALIDATION), analysis.study().train.outcome
    spatial, plain = (
        trimmed_error(analysis, validation.predictions[variant, "RFPC"])
        for variant in (AS_FITTED, WITHOUT_WEIGHTS)
    )
    sentence = validation_sentence(analysis)
    assert numbers(sentence) == pytest.approx([10, spatial, 0, plain], rel=1e-3)
    assert "lowest error in held-out regions is RFPC's" in sentence
    errors = validation.predictions[AS_FITTED, "RFPC"] - y
    for factor, words in [(2, "neighbours help."), (0.5, "neighbours do not help.")]:
        monkeypatch.setitem(validation.predictions, (WITHOUT_WEIGHTS, "RFPC"), y + factor * errors)
        assert validation_sentence(analysis).endswith(f"with these weights {words}")

    others = validation.blocks.map(lambda block: y[validation.blocks != block].mean())
    assert validation.baseline(0)["MSPE"].item() == pytest.approx(((y - others) ** 2).mean())


def test_other_weights(analysis):
    outcomes = analysis.run(SENSITIVITY).outcomes
    error, method, label = min(
        (trimmed_error(analysis, outcome.fitted), method, label)
        for label, methods in outcomes.items()
        for method, outcome in methods.items()
    )
    rhos = [one[method].spatial for name, one in outcomes.items() if not name.startswith("None")]
    assert sentences.sensitivity_sentence(analysis) == (
        f"The lowest MSE, {error:#.4g}, comes from {method} and “{label}”. The choice of W moves "
        f"{method}'s ρ between {min(rhos):.3f} and {max(rhos):.3f}."
    )


def test_the_favoured_form_and_its_lead_over_the_next(analysis):
    comparison = analysis.run(FORM_COMPARISON)
    likelihoods = {"Spatial lag": -110.0, "Spatial error": -100.0, "Durbin": -101.0}
    outcomes = {
        label: {"FPC": replace(comparison.outcomes[label]["FPC"], log_likelihood=value)}
        for label, value in likelihoods.items()
    }
    # Durbin has three more coefficients: its AIC is behind by 2 × (1 + 3).
    assert forms_sentence(replace(comparison, outcomes=outcomes)).startswith(
        "The data favour Spatial error: its AIC under FPC is the lowest, by 8.0."
    )


def test_the_least_ratio_of_classical_to_robust_spread():
    fits = small_analysis().fits()
    sigma = {name: model.fit.estimate.sigma for name, model in fits.models.items()}
    least = min(sigma[one] / sigma[other] for one in ("FPC", "FPLS") for other in ("RFPC", "RFPLS"))
    assert f"at least {least:.1f} times" in " ".join(remarks(small_analysis().comparison(), fits))


def test_outliers_are_counted_by_kind_and_by_weight(analysis):
    fit = analysis.fits().models["RFPC"].fit
    # Huber's weight is under a half beyond twice his constant. 9.348 is χ²'s 97.5% point for K = 3.
    outlying, light = (np.abs(fit.residuals) > limit for limit in (2.5, 2 * 1.4))
    scores = fit.design.columns(fit.data.curves)
    offsets = np.abs(scores - np.median(scores, axis=0))
    squares = ((offsets / (1.4826 * np.median(offsets, axis=0))) ** 2).sum(axis=1)
    assert scores.shape[1] == 3 and ((squares > 7.815) & (squares < 9.348)).any()
    assert outlier_table(fit)["distance"].to_numpy() == pytest.approx(np.sqrt(squares))
    far = squares > 9.348
    kinds = [outlying & ~far, ~outlying & far, outlying & far, light]
    assert numbers(sentences.outlier_sentence(fit)) == [160, *np.sum(kinds, axis=1)]


def test_what_is_left_unexplained_is_called_alike_or_opposite():
    opposite = chequerboard("moran")
    said = sentences.innovation_sentence
    assert "opposite in neighbouring areas (p = 0.010, 199 permutations)" in said(opposite)
    assert "alike in neighbouring areas (p = 0.050" in said(replace(opposite, overall=0.3, p=0.05))
    assert said(replace(opposite, p=0.06)).startswith("No clustering is evident")


@pytest.mark.parametrize("threshold", [1, 1.2])
def test_the_risk_map(threshold):
    sample = simulate(SimulationSettings(areas=101, outliers=0, counts={}))
    risks = fit_risk(sample.study, sample.weights)
    posterior = risks.posterior
    # The probability is 95% or more where the posterior's 5% point is above the threshold.
    above = (posterior.log_risks.quantile(0.05) > np.log(threshold)).sum()
    assert 0 < above < (posterior.log_risks.quantile(0.1) > np.log(threshold)).sum()
    ordered, top = np.sort(posterior.risk), posterior.risk.argmax()
    low, high = (float(f"{one:.2g}") for one in ordered[[5, 95]])
    highest = posterior.risk[top], 95, posterior.low[top], posterior.high[top]
    assert numbers(risk_sentence(risks, threshold)) == pytest.approx(
        [above, 101, threshold, 95, low, high, top, *highest], abs=0.005
    )
