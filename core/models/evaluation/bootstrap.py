"""A wild bootstrap that redoes the components."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.errors import CurveMapError
from ...base.parallel import repeat
from ...base.progress import Progress, silent
from ...settings.model import BootstrapSettings
from ...solvers import solver_for
from ..fit import Fit, fit_method
from ..results import Fits
from ..robust import huber_weights
from ..uncertainty import Z_95, Band, Uncertainty, scalar_estimates

BATCH = 8
MIN_SUCCESS = 0.8


@dataclass(frozen=True, eq=False)
class Bootstrap:
    uncertainties: dict[str, Uncertainty]
    notices: tuple[str, ...]


def bootstrap(
    fits: Fits, settings: BootstrapSettings, progress: Progress = silent, workers: int | None = None
) -> Bootstrap:
    """Each area keeps its curve and the size of its own innovation, and gets a random sign."""
    usable = {name: model.fit for name, model in fits.models.items() if model.fit.converged}
    notices = [
        f"{n} did not converge, so it has no bootstrap." for n in fits.models if n not in usable
    ]
    batches = [range(i, min(i + BATCH, settings.draws)) for i in range(0, settings.draws, BATCH)]
    work = partial(_batch, list(usable.values()), settings.seed)
    results = repeat(work, batches, progress, "Refitting on resampled outcomes", workers)
    uncertainties = {}
    for number, (name, fit) in enumerate(usable.items()):
        draws = [draw for result in results for draw in result[number]]
        enough = len(draws) >= MIN_SUCCESS * settings.draws
        if enough:
            uncertainties[name] = _summary(fit, np.array(draws))
        if lost := settings.draws - len(draws):
            outcome = "they are left out" if enough else "too many for bootstrap intervals"
            notices.append(f"{name}: {lost} of {settings.draws} draws did not converge; {outcome}.")
    return Bootstrap(uncertainties, tuple(notices))


def _batch(fits: list[Fit], seed: int, draws: range) -> list[list[Floats]]:
    return [_redraw(fit, seed, draws) for fit in fits]


def _redraw(fit: Fit, seed: int, draws: range) -> list[Floats]:
    problem, estimate = fit.problem, fit.estimate
    assert problem.weights is not None
    fixed = replace(problem, settings=problem.settings.changed("components", fit.components.count))
    mean, sizes = fit.design @ estimate.theta, _unshrunk(fit)
    found = []
    for draw in draws:
        flips = np.random.default_rng([seed, draw]).choice([-1.0, 1.0], len(mean))
        y = solver_for(problem.weights).solve(estimate.rho, mean + sizes * flips)
        try:
            again = fit_method(
                fit.method, replace(fixed, outcome=pd.Series(y, problem.outcome.index))
            )
        except CurveMapError:
            continue
        if not again.estimate.problem:
            found.append(np.concatenate([scalar_estimates(again), *again.betas()]))
    return found


def _unshrunk(fit: Fit) -> Floats:
    """The innovations, enlarged for the pull that each area has on its own fit."""
    innovations = fit.estimate.innovations
    weights = np.ones(len(innovations))
    if fit.method.robust:
        weights = huber_weights(innovations / fit.estimate.sigma, fit.problem.settings.huber[0])
    leverage = (np.linalg.qr(fit.design * np.sqrt(weights)[:, None])[0] ** 2).sum(axis=1)
    return innovations / np.sqrt(np.maximum(1 - leverage, 0.05))


def _summary(fit: Fit, draws: Floats) -> Uncertainty:
    betas = fit.betas()
    ends = np.cumsum([len(scalar_estimates(fit)), *(len(beta) for beta in betas[:-1])])
    scalars, *curves = np.split(draws.std(axis=0, ddof=1), ends)
    bands = (Band(b - Z_95 * se, b + Z_95 * se) for b, se in zip(betas, curves, strict=True))
    return Uncertainty(scalars, tuple(bands), "bootstrap")
