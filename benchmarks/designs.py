"""Simulated studies beyond the paper's design: rough curves, other β(t), forms and faults."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from core.base.arrays import Floats
from core.models.data import build_model_data
from core.models.designs.coordinates import build_coordinates
from core.models.designs.design import durations
from core.models.evaluation.periods import clear_stretches, period_effects
from core.models.evaluation.simulation import ORDERS, SHAPES, T, line_weights
from core.models.fitting import Fits, Model, fit_all
from core.models.uncertainty import Estimated, simultaneous_factor
from core.settings.model import ModelSettings, PeriodSettings
from core.settings.weights import WeightsSettings
from core.solvers import solver_for
from core.study import Areas, Curves, Period, Study
from core.views.fits.periods import spans
from core.weights.build import build_weights
from core.weights.matrix import Weights

RHO = 0.5
BETAS = {
    "sine": np.sin(2 * np.pi * T),
    "bump": 1.5 * np.exp(-(((T - 0.6) / 0.08) ** 2) / 2),
    "step": 1.0 * (T > 0.495),
    "zero": 0 * T,
}
QUARTERS = [range(25), range(25, 50), range(50, 75), range(75, 101)]


@dataclass(frozen=True)
class Scenario:
    """Its defaults are the paper's design, without outliers."""

    methods: tuple[str, ...] = ("FPC", "RFPC", "FGP", "RFGP")
    rough: bool = False
    """Curves from an Ornstein-Uhlenbeck process, which have no low rank."""
    beta: str = "sine"
    outliers: float = 0.0
    """As in the paper: a shifted curve, and an error 10 too high, which spills over."""
    misreported: float = 0.0
    """Outcomes recorded 10 too high, which their neighbours never feel."""
    form: str = "lag"
    nearest: bool = False
    """W is the 6 nearest of scattered points, in place of 1 / |i − j|."""
    areas: int = 250


@cache
def _places(size: int, nearest: bool) -> tuple[Areas, Weights]:
    ids = line_weights(size).ids
    areas = Areas(ids, ids, *10 * np.random.default_rng(0).random((2, size)))
    choice = WeightsSettings(kind="knn", neighbours=6)
    return areas, build_weights(areas, choice) if nearest else line_weights(size)


@cache
def _rough_shapes() -> Floats:
    return np.asarray(6 * np.linalg.cholesky(np.exp(-np.abs(T[:, None] - T) / 0.1)).T, float)


def draw(scenario: Scenario, run: int) -> tuple[Study, Weights]:
    """In the Durbin form, the neighbours' function is half of β(t)."""
    random, size = np.random.default_rng([1, run]), scenario.areas
    areas, weights = _places(size, scenario.nearest)
    shapes = _rough_shapes() if scenario.rough else 4 * ORDERS[:, None] ** -1.5 * SHAPES
    values, errors = random.normal(size=(size, len(shapes))) @ shapes, random.normal(size=size)
    order = random.permutation(size)
    planted = order[: round(size * scenario.outliers)]
    values[planted] += SHAPES.sum(axis=0)
    errors[planted] += 10
    signal, solve = (
        np.asarray(np.trapezoid(values * BETAS[scenario.beta], T)),
        solver_for(weights).solve,
    )
    if scenario.form == "error":
        y = signal + solve(RHO, errors)
    else:
        y = solve(
            RHO, signal + errors + (weights.lag(signal) / 2 if scenario.form == "durbin" else 0)
        )
    y[order[::-1][: round(size * scenario.misreported)]] += 10
    curves = Curves("X", areas.ids, T, pd.Index(T), values)
    return Study(areas, Period("0 to 1", (curves,), pd.Series(y, areas.ids, name="y"))), weights


def fit(scenario: Scenario, run: int) -> Fits:
    study, weights = draw(scenario, run)
    settings = ModelSettings(methods=scenario.methods, form=scenario.form)
    settings = settings if scenario.rough else settings.changed("components", 3)
    coordinates = build_coordinates(study.train.curves, settings)
    return fit_all(study, build_model_data(study, coordinates, weights, settings))


def _covered(found: Estimated, truth: Floats | float) -> float:
    return float(np.mean((found.low <= truth) & (truth <= found.high)))


def names_a_period(model: Model) -> bool:
    periods = [[*spans(one, PeriodSettings()).values()] for one in model.fit.data.curves]
    stretches = clear_stretches([(model.fit, model.uncertainty)], periods)
    return any(not one.only_as_a_whole for one in stretches)


def _assess(scenario: Scenario, model: Model) -> dict[str, float]:
    truth, found = BETAS[scenario.beta], model.uncertainty
    if model.fit.failure:
        return {"converged": 0.0}
    beta, rho = found.betas[0], found.parameters[0]
    multiplier = {"lag": 1 / (1 - RHO), "durbin": 1.5 / (1 - RHO), "error": 1}[scenario.form]
    quarters = np.array([(durations(T) * truth)[span].sum() for span in QUARTERS])
    return {
        "converged": float(model.fit.converged),
        "ise": float(np.trapezoid((beta.value - truth) ** 2, T)),
        "rho": float(rho.value),
        "sigma": model.fit.values[1],
        "width": float(np.mean(beta.high - beta.low)),
        "band": _covered(beta, truth),
        "whole band": float(
            np.all(np.abs(beta.value - truth) <= simultaneous_factor([beta]) * beta.se)
        ),
        "rho covered": _covered(rho, RHO),
        "quarters": _covered(
            period_effects(model.fit, found, 0, QUARTERS, 1)["Total"], multiplier * quarters
        ),
        "named": float(names_a_period(model)),
    }


def one_run(scenario: Scenario, run: int) -> pd.DataFrame:
    models = fit(scenario, run).models
    return pd.DataFrame({name: _assess(scenario, one) for name, one in models.items()}).T


def summary(runs: list[pd.DataFrame]) -> pd.DataFrame:
    """By method: medians of the errors, estimates and widths, and means of the shares."""
    table, medians = pd.concat(runs), ("ise", "rho", "sigma", "width")
    rules = {name: "median" if name in medians else "mean" for name in table}
    return table.groupby(level=0, sort=False).agg(rules)


ROBUST = Scenario(("RFPC", "RFPLS", "RFGP"))
SCENARIOS = {
    **{
        f"the paper's, {share:.0%} outliers": Scenario(outliers=share)
        for share in (0, 0.1, 0.2, 0.3)
    },
    **{
        f"rough curves, a {beta}": Scenario(rough=True, beta=beta)
        for beta in ("sine", "bump", "step")
    },
    **{f"the paper's curves, a {beta}": Scenario(beta=beta) for beta in ("bump", "step")},
    "5% misreported": Scenario(misreported=0.05),
    "5% misreported, 6 nearest": Scenario(misreported=0.05, nearest=True),
    "5% misreported, error form": replace(ROBUST, misreported=0.05, nearest=True, form="error"),
    "β = 0": Scenario(("FGP", "RFGP"), beta="zero"),
    "β = 0, rough curves, 10% outliers": Scenario(("FGP", "RFGP"), True, "zero", 0.1),
    "40 areas": Scenario(areas=40, nearest=True),
    **{
        f"{form} form, 6 nearest, {share:.0%} outliers": replace(
            ROBUST if share else Scenario(), form=form, outliers=share, nearest=True
        )
        for form in ("error", "durbin")
        for share in (0, 0.1)
    },
}
