"""Intervals from refitting, components included, on outcomes that each fit resamples."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...base.arrays import Floats
from ...base.errors import CurveMapError
from ...base.parallel import repeat
from ...base.progress import Progress, silent
from ...base.text import join_words
from ...settings.model import BootstrapSettings
from ..fitting import Fits, fit_method
from ..forms.form import Fit
from ..uncertainty import Estimated, IntervalSource, Uncertainty

BATCH = 8
MIN_SUCCESS = 0.8
SOURCE = IntervalSource(
    "bootstrap",
    "wild bootstrap, which allows unequal variances, redoes the components and assumes symmetric "
    "errors",
)


@dataclass(frozen=True, eq=False)
class Bootstrap:
    uncertainties: dict[str, Uncertainty]
    notices: tuple[str, ...]


def bootstrap(
    fits: Fits, settings: BootstrapSettings, progress: Progress = silent, workers: int | None = None
) -> Bootstrap:
    free = {name: one.fit for name, one in fits.models.items() if one.fit.can_resample}
    usable = {name: fit for name, fit in free.items() if fit.converged}
    notices = [f"{n} did not converge, so it has no bootstrap." for n in free if n not in usable]
    if kept := join_words(name for name in fits.models if name not in free):
        notices.append(f"{kept}: the posterior intervals stay, as they need no bootstrap.")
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
    fixed, redrawn = fit.data.settings.changed("components", fit.design.components), []
    for draw in draws:
        with suppress(CurveMapError):
            data = replace(fit.resample(np.random.default_rng([seed, draw])), settings=fixed)
            if not (again := fit_method(fit.form, fit.method, data)).failure:
                redrawn.append(np.vstack(again.reporting_maps()) @ again.values)
    return redrawn


def _summary(fit: Fit, draws: Floats) -> Uncertainty:
    values = [rows @ fit.values for rows in fit.reporting_maps()]
    root = (draws - draws.mean(axis=0)).T / np.sqrt(len(draws) - 1)
    roots = np.split(root, np.cumsum([len(part) for part in values[:-1]]))
    return Uncertainty.from_parts(SOURCE, list(map(Estimated, values, roots)), fit.sides)
