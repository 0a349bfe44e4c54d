"""The long Monte Carlo studies behind docs/accuracy.md."""

import argparse
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from core.base.arrays import Floats
from core.base.parallel import repeat
from core.base.progress import silent
from core.models.data import build_model_data
from core.models.designs.coordinates import build_coordinates
from core.models.evaluation import simulation
from core.models.evaluation.bootstrap import bootstrap
from core.models.fitting import fit_all
from core.models.forms.form import Fit
from core.models.methods import METHODS
from core.models.uncertainty import Uncertainty
from core.settings.model import (
    BootstrapSettings,
    CountSimulationSettings,
    ModelSettings,
    SimulationSettings,
)
from core.study import Areas, Curves, Period, Study
from core.views.simulation import summary_text

from . import controls, designs
from . import counts as count_model
from .clusters import WEIGHTS, false_alarms

COEFFICIENT = 1.0


def expressible_beta(fit: Fit, signal: Floats) -> Floats:
    """The β(t) in the span of the fit's components that best reproduces the true signal."""
    columns = fit.design.columns(fit.data.curves)
    coefficients = np.linalg.lstsq(np.hstack([columns, fit.data.controls]), signal)[0]
    return fit.design.shapes[0] @ coefficients[: columns.shape[1]]


def one_run(design: SimulationSettings, draws: int, run: int) -> list[dict[str, object]]:
    sample = simulation.simulate(design, run, COEFFICIENT)
    fits = simulation.fit_sample(sample, design)
    values = sample.study.train.curves[0].values
    signal = np.asarray(np.trapezoid(values * simulation.TRUE_BETA, simulation.T))
    found: dict[str, Uncertainty] = {name: m.uncertainty for name, m in fits.models.items()}
    if draws:
        settings = BootstrapSettings(draws=draws, seed=run)
        found = bootstrap(fits, settings, workers=1).uncertainties
    rows: list[dict[str, object]] = []
    for name, uncertainty in found.items():
        fit, band = fits.models[name].fit, uncertainty.betas[0]
        target = expressible_beta(fit, signal)
        covered = simulation.coverage(fit, uncertainty, [design.rho, COEFFICIENT], sample.beta)
        expressible = np.mean((band.low <= target) & (target <= band.high))
        rows.append({"method": name, **covered, "expressible_beta_covered": expressible})
    return rows


def coverage_table(design: SimulationSettings, draws: int) -> str:
    runs = repeat(partial(one_run, design, draws), range(design.runs), silent, "")
    table = pd.DataFrame([row for rows in runs for row in rows])
    return table.groupby("method", sort=False).mean().map("{:.1%}".format).to_string()


def paper(arguments: argparse.Namespace) -> None:
    """The paper's four methods on its design."""
    for share in (0.0, 0.1):
        design = SimulationSettings(outliers=share, runs=arguments.runs or 1000)
        print(f"\n{share:.0%} outliers, {design.runs} runs")
        print(summary_text(simulation.monte_carlo(design)).to_string(index=False))
        print(f"\nWith a covariate, intervals by formula\n{coverage_table(design, 0)}", flush=True)
        if arguments.bootstrap_runs:
            fewer = design.changed("runs", arguments.bootstrap_runs)
            print(f"\nBy bootstrap, {fewer.runs} runs of {arguments.draws} draws")
            print(coverage_table(fewer, arguments.draws), flush=True)


def smooth(arguments: argparse.Namespace) -> None:
    """FGP and RFGP beside the methods with components, and the error and Durbin forms."""
    for title, scenario in designs.SCENARIOS.items():
        runs = repeat(partial(designs.one_run, scenario), range(arguments.runs or 200), silent, "")
        print(
            f"\n{title}, {len(runs)} runs\n{designs.summary(runs).round(3).to_string()}", flush=True
        )


def null_rates(arguments: argparse.Namespace) -> None:
    """How often a period is named with real weekly case rates, where they have no bearing."""
    data = count_model.counties(count_model.STATES)
    ids, t, settings = (
        data.weights.ids,
        np.linspace(0, 1, 52),
        ModelSettings(methods=("FGP", "RFGP")),
    )
    curves = (Curves("X", ids, t, pd.Index(t), data.curves),)
    areas, coordinates = (
        Areas(ids, ids, *np.zeros((2, len(ids)))),
        build_coordinates(curves, settings),
    )
    outcomes: dict[str, Callable[[np.random.Generator], Floats]] = {
        "normal errors": lambda random: random.normal(size=len(ids)),
        "rates of rare events": lambda random: (
            random.poisson(data.population * 150e-5) / data.population
        ),
    }
    for title, draw in outcomes.items():
        named = []
        for run in range(arguments.runs or 100):
            study = Study(
                areas, Period("", curves, pd.Series(draw(np.random.default_rng(run)), ids))
            )
            models = fit_all(
                study, build_model_data(study, coordinates, data.weights, settings)
            ).models
            named.append({name: designs.names_a_period(one) for name, one in models.items()})
        print(f"\nβ = 0, {title}\n{pd.DataFrame(named).mean().to_string()}", flush=True)


def counts(arguments: argparse.Namespace) -> None:
    """The six methods on Simulate's counts; then the count model on seven states' counties."""
    for share in (0.0, 0.05):
        design = SimulationSettings(
            outliers=share, runs=arguments.runs or 40, counts=CountSimulationSettings()
        )
        runs = simulation.monte_carlo(design, methods=tuple(METHODS))
        print(f"\nCounts, {share:.0%} faulty, {design.runs} runs")
        print(f"{summary_text(runs).to_string(index=False)}", flush=True)
    for table in (
        count_model.risk_table,
        count_model.band_table,
        count_model.fault_table,
        count_model.suppression_table,
    ):
        print(f"\n{table.__doc__}\n{table().round(3).to_string()}", flush=True)


def dengue(arguments: argparse.Namespace) -> None:
    """The finding's negative control, and the same with an effect planted."""
    for planted, shifts in ((0, controls.SHIFTS), (controls.PLANTED, [7]), (0.5, [7])):
        rows = {shift: controls.dengue_table(shift, planted) for shift in shifts}
        table = pd.DataFrame(rows).rename_axis(columns="shift").to_string()
        print(f"\nOf 38 runs, with an effect of {planted} standard deviations\n{table}", flush=True)


def margins(arguments: argparse.Namespace) -> None:
    """The interval for the ratio of two methods' errors, on a map 10 degrees wide."""
    tables = {
        case: controls.margin_coverage(*case, arguments.runs or 1000)
        for case in product((150, 1000), (0.01, 0.5, 1.5), (1, 1.5), (0, 0.1))
    }
    print(
        pd.concat(tables, names=["areas", "reach", "ratio", "trim"]).unstack().round(3).to_string()
    )


def clusters(arguments: argparse.Namespace) -> None:
    """The local tests' false alarms, for each way of permuting."""
    cases = product(("moran", "geary"), WEIGHTS)
    rows = {case: false_alarms(*case, arguments.runs or 1000) for case in cases}
    print(pd.DataFrame(rows).T.round(4).to_string())


def main() -> None:
    parts = {
        part.__name__: part
        for part in (paper, smooth, null_rates, counts, dengue, margins, clusters)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="run this part alone")
    parser.add_argument("--runs", type=int)
    parser.add_argument("--bootstrap-runs", type=int, default=200)
    parser.add_argument("--draws", type=int, default=99)
    arguments = parser.parse_args()
    for name in arguments.only or parts:
        parts[name](arguments)


if __name__ == "__main__":
    main()
