"""Timed jobs on delayed effects, each in a process of its own: its processor seconds and memory."""

import json
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from core.analysis import Analysis
from core.analysis.delays import DELAYS, loaded_panel
from core.base.threads import one_thread
from core.models.delays.effects import Estimation, estimate_delays
from core.models.delays.plan import plan_delays
from core.settings import Settings
from core.weights.neighbours import build_neighbours

from .delay_studies import Scenario, brazil_settings, simulate
from .jobs import Times, peak_gigabytes
from .studies import covid_settings


def _seconds(work: Callable[[], object], repeats: int = 1) -> float:
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        seconds.append(time.process_time() - started)
    return float(np.median(seconds))


def _whole(settings: Settings) -> Times:
    """From the loaded series: neighbours, screening, both methods, intervals, checks and map."""
    analysis = Analysis(settings)
    loading = _seconds(lambda: loaded_panel(analysis))
    return {"loading": loading, "seconds": _seconds(lambda: analysis.run(DELAYS))}


def brazil() -> Times:
    return _whole(brazil_settings())


def counties() -> Times:
    settings = covid_settings().changed("data.train", None).changed("data.test", None)
    return _whole(settings.changed("delays", {"every": "week", "log_rates": True}))


def days() -> Times:
    scenario = Scenario("day", 3652, 21, "month", side=32, mean_count=5, bend=True)
    simulated = simulate(replace(scenario, total=0.1), 0, count=1000)
    given = (simulated.panel, simulated.links, scenario.settings)
    return {"seconds": _seconds(lambda: estimate_delays(plan_delays(*given)))}


def one_fit() -> Times:
    """Brazil's classical fit, and pyfixest's of the same rows if that is installed."""
    settings = brazil_settings()
    panel = loaded_panel(Analysis(settings))
    plan = plan_delays(panel, build_neighbours(panel.areas, settings.weights).raw, settings.delays)
    times = {"seconds": _seconds(lambda: Estimation(plan, robust=False), 5)}
    try:
        from pyfixest import fepois
    except ImportError:
        return times
    ours = Estimation(plan, robust=False)
    design = ours.design
    area, when = np.nonzero(design.used)
    dates = plan.panel.times[design.times][when]
    rows = pd.DataFrame(design.columns[area, :, when]).add_prefix("x")
    formula = f"y ~ {' + '.join(rows)} | area_year + area_month"
    rows = rows.assign(
        y=design.outcome[area, when],
        people=np.asarray(design.offset)[area, when],
        area_year=10_000 * area + dates.year,
        area_month=100 * area + dates.month,
    )
    warnings.simplefilter("ignore")
    gap = np.abs(fepois(formula, rows, offset="people").coef() - ours.fit.coefficients).max()
    rival = _seconds(lambda: fepois(formula, rows, offset="people"), 3)
    return times | {"pyfixest": rival, "gap": float(gap)}


if __name__ == "__main__":
    with one_thread():
        result = globals()[sys.argv[1]]()
    print(json.dumps({"gigabytes": peak_gigabytes(), **result}))
