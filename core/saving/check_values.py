"""A few numbers from each stage of an analysis, by which a reopened study is checked."""

import math
from collections.abc import Callable, Collection
from contextlib import suppress

import numpy as np

from ..analysis import Analysis
from ..analysis.delays import DELAYS
from ..base.errors import CurveMapError
from ..base.text import format_number, join_words

Numbers = dict[str, float | None]
# Another processor or library moves the last digits. This is too small to show in four digits.
TOLERANCE = 5e-5


def _data(analysis: Analysis) -> dict[str, float]:
    study = analysis.loaded().study
    numbers: dict[str, float] = {"the number of areas": len(study.ids)}
    for window, period in zip(("training", "test"), study.periods, strict=False):
        numbers[f"the {window} outcome's mean size"] = period.outcome.abs().mean()
        for place, curves in enumerate(period.curves, 1):
            numbers[f"the mean size of {window} curve {place}"] = np.abs(curves.values).mean()
    return numbers


def _weights(analysis: Analysis) -> dict[str, float]:
    outcome = analysis.study().train.outcome.to_numpy(float)
    gaps = outcome - analysis.weights().lag(outcome)
    return {"the outcome's mean distance from its neighbours'": np.abs(gaps).mean()}


def _fits(analysis: Analysis) -> dict[str, float]:
    study, numbers = analysis.study(), dict[str, float]()
    for name, model in analysis.fits().models.items():
        numbers |= {f"{name}'s {one.symbol}": x for one, x in model.fit.parameters.items()}
        numbers[f"{name}'s MSE"] = (model.residuals**2).mean()
        if study.test is not None:
            errors = study.periods[-1].observed.values - model.predicted
            numbers[f"{name}'s MSPE"] = (errors**2).mean()
    return numbers


def _delays(analysis: Analysis) -> dict[str, float]:
    # The robust fit stops at a looser tolerance than this check's.
    total = analysis.run(DELAYS).classical.total
    return {"the total delayed effect": total.estimate, "its upper limit": total.high}


STAGES: dict[str, Callable[[Analysis], dict[str, float]]] = {
    "data": _data,
    "weights": _weights,
    "fits": _fits,
    "delays": _delays,
}


def check_values(analysis: Analysis, stages: Collection[str]) -> dict[str, Numbers]:
    """The numbers of each stage, up to the first that fails. Their names are saved in files."""
    values: dict[str, Numbers] = {}
    with suppress(CurveMapError):
        for stage in (stage for stage in STAGES if stage in stages):
            numbers = STAGES[stage](analysis).items()
            values[stage] = {name: float(x) if math.isfinite(x) else None for name, x in numbers}
    return values


def differences(saved: dict[str, Numbers], now: dict[str, Numbers]) -> str:
    """What has changed, in words; empty if nothing has."""
    return join_words(
        (
            f"{name} was {_text(before)} and is now {_text(after)}"
            for stage, numbers in saved.items()
            for name, before in numbers.items()
            if not _agree(name, before, after := now.get(stage, {}).get(name))
        ),
        most=4,
    )


def _agree(name: str, before: float | None, after: float | None) -> bool:
    if before is None or after is None or name == "the number of areas":
        return before == after
    slack = TOLERANCE if name.endswith("ρ") else 0
    return math.isclose(before, after, rel_tol=TOLERANCE, abs_tol=slack)


def _text(value: float | None) -> str:
    if value is None:
        return "not available"
    return f"{value:,.0f}" if value.is_integer() else format_number(value, 6)
