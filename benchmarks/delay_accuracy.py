"""How often the intervals of delayed effects cover the truth, and the checks give false alarms.

python -m benchmarks.delay_accuracy [--runs N] [--seed N] [words in a scenario's name]
python -m benchmarks.delay_accuracy Brazil      # needs CURVEMAP_SHARED
"""

import argparse
import time
from collections import defaultdict
from dataclasses import replace

import numpy as np

from core.analysis import Analysis
from core.analysis.delays import loaded_panel
from core.base.threads import one_thread
from core.models.delays.effects import Estimation
from core.models.delays.plan import plan_delays
from core.weights.neighbours import build_neighbours

from .delay_studies import COVARIATE_EFFECT, OTHER_TOTAL, Scenario, brazil_settings, simulate

MONTHS = Scenario("month", 120, 6, "season")
WEEKS = Scenario("week", 104, 8, "time")
DAYS = Scenario("day", 730, 21, "month", side=5, mean_count=5)
SCENARIOS = {
    "months, by season": MONTHS,
    "months, 4 years": replace(MONTHS, length=48),
    "weeks, by season": Scenario("week", 313, 8, "season", side=5),
    "weeks, by time": WEEKS,
    "days, 21 delays": DAYS,
    "days, spline": replace(DAYS, bend=True, length=365),
    "days, rain": replace(DAYS, rain=True, length=365, max_delay=7),
    "rare events": replace(WEEKS, mean_count=0.3),
    "two curves and a covariate": replace(WEEKS, more=True),
    "not counts, 5% faulty": replace(WEEKS, normal=True, faulty_outcomes=0.05),
    "1% of curves faulty": replace(MONTHS, faulty_curves=0.01),
    "5% of both faulty": replace(MONTHS, faulty_curves=0.05, faulty_outcomes=0.05),
    "no effect": replace(WEEKS, total=0.0),
    "west to east": replace(MONTHS, side=11, length=180, gradient=0.3),
    "a shared cause": replace(WEEKS, total=0.0, shared_cause=1.0),
    "weeks, 12 years": Scenario("week", 626, 8, "season", side=5),
    "900 areas, 52 weeks": replace(WEEKS, length=52, side=30),
    "900 areas, 48 months": replace(MONTHS, length=48, side=30),
}
WRONG_YEARS = [
    *((shift, 0, 19) for shift in range(2, 19)),
    *((shift, first, n) for n in (3, 6) for first in range(1, 20 - n, n) for shift in (5, 9, 13)),
]
"""By how many years the weather is moved, and the window's first year and length."""
CHECKS_EVERY = 4
"""The future, the map and the bend take most of the time, so only every fourth run has them."""


def textbook_half_width(estimation: Estimation) -> float:
    """Of the classical total, by the quasi-Poisson formula."""
    design, (weights, scores) = estimation.design, estimation.fit.working()
    freedom = design.used.sum() - design.absorber.controls.n_effects(design.used) - design.size
    dispersion = (scores[design.used] ** 2 / weights[design.used]).sum() / freedom
    contrast = np.pad(estimation.by_delay.sum(axis=0), (0, design.size - estimation.term.size))
    information = design.absorber.information(design.columns, weights)
    return 1.96 * np.sqrt(dispersion * contrast @ np.linalg.solve(information, contrast))


def wrong_years() -> None:
    """Brazil's dengue with the temperatures of other years, where any effect is a false alarm."""
    alarms = defaultdict(list)
    for column in ("tmin", "tmax"):
        analysis = Analysis(brazil_settings(column))
        panel = loaded_panel(analysis)
        links = build_neighbours(panel.areas, analysis.settings.weights).raw
        for shift, first, years in WRONG_YEARS:
            kept = (panel.times.year - panel.times.year[0] - first).isin(range(years))
            curves = {column: np.roll(panel.curves[column], 12 * shift, 1)}
            rolled = replace(panel, curves=curves, outcome=np.where(kept, panel.outcome, np.nan))
            plan = plan_delays(rolled, links, analysis.settings.delays)
            for method in ("classical", "robust"):
                estimation = Estimation(plan, method == "robust")
                total = estimation.jackknife().interval(estimation.by_delay.sum(axis=0))
                alarms[years, method].append(total.excludes_zero)
                if method == "classical":
                    half_width = textbook_half_width(estimation)
                    alarms[years, "textbook"].append(abs(total.estimate) > half_width)
    for (years, name), raised in alarms.items():
        print(f"Brazil, {years} wrong years, {name}: {sum(raised)} false alarms in {len(raised)}")


def measure(scenario: Scenario, seed: int, robust: bool) -> dict[str, float]:
    simulated = simulate(scenario, seed)
    plan = plan_delays(simulated.panel, simulated.links, scenario.settings)
    estimation = Estimation(plan, robust)
    spread, design = estimation.jackknife(), estimation.design
    at_reference, at_value = scenario.response(
        np.array([plan.comparison.reference, plan.comparison.value])
    )
    truth = at_value - at_reference

    def covers(intervals: object, true: object) -> float:
        _, low, high = np.moveaxis(np.asarray(intervals), -1, 0)
        return float(np.mean((low <= true) & (true <= high)))

    total = spread.interval(estimation.by_delay.sum(axis=0))
    figures = {
        "bias": total.estimate - truth,
        "±": total.high - total.estimate,
        "total": covers(total, truth),
        "delays": covers(spread.intervals(estimation.by_delay), truth * scenario.by_delay),
    }
    if not robust:
        figures["textbook"] = abs(figures["bias"]) <= textbook_half_width(estimation)
    if scenario.more:
        others = list(estimation.others(spread).values())
        figures["others"] = covers(others, np.array([OTHER_TOTAL, COVARIATE_EFFECT]))
    if not scenario.normal:
        effect = simulated.effect[:, design.times] - simulated.strength[:, None] * at_reference
        attributable = (design.outcome * -np.expm1(-effect)).sum()
        figures["attributable"] = covers(estimation.attributable(spread), attributable)
    if robust and seed % CHECKS_EVERY == 0:
        future, areas = estimation.future(), estimation.areas(spread)
        figures["suspect"] = float(plan.suspect["x"].mean())
        figures["future alarm"] = future is not None and future.excludes_zero
        figures["map"] = areas is not None
        if not scenario.bend:
            figures["bend"] = estimation.misses_bend()
        if areas is not None and scenario.gradient:
            figures["correlation"] = np.corrcoef(areas["estimate"], simulated.strength)[0, 1]
            figures["areas"] = covers(areas, truth * simulated.strength)
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--runs", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if "Brazil" in arguments.words:
        wrong_years()
    for number, (name, scenario) in enumerate(SCENARIOS.items()):
        if arguments.words and not any(word in name for word in arguments.words):
            continue
        runs = arguments.runs // (4 if scenario.gradient or scenario.shared_cause else 1)
        first = 10_000 * number + arguments.seed
        for method in ("classical", "robust"):
            started, figures = time.process_time(), defaultdict(list)
            for seed in range(first, first + runs):
                for key, value in measure(scenario, seed, method == "robust").items():
                    figures[key].append(value)
            means = ", ".join(f"{key} {np.mean(values):.3f}" for key, values in figures.items())
            ideal = 1.96 * np.std(figures["bias"])
            seconds = time.process_time() - started
            print(f"{name}, {method}: {means}, ideal ± {ideal:.3f} ({seconds:.0f} s)", flush=True)


if __name__ == "__main__":
    with one_thread():
        main()
