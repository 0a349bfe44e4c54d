"""Delayed effects as tables in the user's units, and as JSON on the model's scale."""

from typing import Any

import numpy as np
import pandas as pd

from ...analysis.variables import time_labels
from ...models.delays.effects import BOUNDS, DelayedEffects, DelayFit
from ...models.delays.plan import DelayPlan
from ...models.delays.regression import Interval
from ..tables import flat, table_text
from . import sentences
from .scale import EffectScale, duration


def _shown(table: pd.DataFrame, scale: EffectScale, amount: float | None = None) -> pd.DataFrame:
    return scale.shown(table, amount).rename(columns={"estimate": scale.title})


def _by_method(parts: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return flat(pd.concat({name.title(): part for name, part in parts.items()}, names=["method"]))


def delay_table(effects: DelayedEffects) -> pd.DataFrame:
    scale, parts = EffectScale.of(effects.plan), {}
    for name, fit in effects.fits.items():
        table = fit.delays.rename(lambda delay: duration(effects.plan, delay))
        table.loc["Total"] = fit.total
        parts[name] = _shown(table.rename_axis("Delay"), scale)
    return _by_method(parts)


def response_table(effects: DelayedEffects) -> pd.DataFrame:
    scale, fits = EffectScale.of(effects.plan), effects.fits.items()
    return _by_method({n: _shown(fit.response.rename_axis("Value"), scale, 1) for n, fit in fits})


def others_table(effects: DelayedEffects) -> pd.DataFrame:
    """The other curves' totals, and the covariates' effects at the same time."""
    rows = []
    for method, fit in effects.fits.items():
        for name, interval in fit.others.items():
            scale = EffectScale.of(effects.plan, name)
            rows.append([method.title(), scale.name, scale.change, *map(scale.shown, interval)])
    columns = ["method", "term", "When it is", EffectScale.of(effects.plan).title, *BOUNDS[1:]]
    return flat(pd.DataFrame(rows, columns=columns))


def area_table(effects: DelayedEffects) -> pd.DataFrame:
    """By id. Empty where no difference between areas is seen."""
    areas = effects.robust.areas
    table = pd.DataFrame(columns=BOUNDS, dtype=float) if areas is None else areas
    shown = flat(_shown(table, EffectScale.of(effects.plan)).reset_index(drop=True))
    return shown.set_axis(table.index).rename_axis("Id")


def suspect_table(plan: DelayPlan) -> pd.DataFrame:
    panel, parts = plan.panel, []
    for name, cells in plan.suspect.items():
        areas, times = np.nonzero(cells)
        columns = {"Id": panel.areas.ids[areas], "Name": panel.areas.names[areas], "Curve": name}
        when = np.array(time_labels(panel.times))[times]
        parts.append(pd.DataFrame(columns | {"Time": when, "Value": panel.curves[name][cells]}))
    return pd.concat(parts, ignore_index=True)


def choices_table(plan: DelayPlan, totals: pd.DataFrame) -> pd.DataFrame:
    """`totals` is indexed by control and longest delay."""
    table = totals.rename(sentences.COMPARED_WITH, level=0)
    table = table.rename(lambda delay: duration(plan, delay), level=1)
    return flat(_shown(table.rename_axis(["Compared with", "Longest delay"]), EffectScale.of(plan)))


def caption(plan: DelayPlan) -> str:
    scale = EffectScale.of(plan)
    return (
        f"The change in “{plan.panel.outcome_name}” at each delay after one {plan.panel.unit} in "
        f"which “{scale.name}” is {scale.change}, with 95% intervals."
    )


def delays_text(effects: DelayedEffects) -> str:
    others = others_table(effects)
    parts = [
        f"{sentences.finding(effects)}\n{sentences.basis(effects)}\n{sentences.agreement(effects)}",
        table_text(caption(effects.plan), delay_table(effects)),
        table_text("Other curves and covariates", others) if len(others) else "",
        sentences.areas_sentence(effects),
        sentences.future_sentence(effects),
        sentences.attributable_sentence(effects),
    ]
    return "\n\n".join(filter(None, parts))


def _fit_summary(fit: DelayFit) -> dict[str, Any]:
    def records(table: pd.DataFrame | None) -> Any:
        return None if table is None else table.reset_index().to_dict("records")

    def bounds(interval: Interval | None) -> Any:
        return interval and interval._asdict()

    return {
        "n_rows": fit.n_rows,
        "delays": records(fit.delays),
        "total": bounds(fit.total),
        "future": bounds(fit.future),
        "response": records(fit.response),
        "attributable": bounds(fit.attributable),
        "areas": records(fit.areas),
        "others": [{"term": name, **bounds(one)} for name, one in fit.others.items()],
    }


def delays_summary(effects: DelayedEffects) -> dict[str, Any]:
    """The JSON of `delays`. The sizes are those of the classical fit."""
    plan, fit, accounting = effects.plan, effects.classical, effects.accounting
    return {
        "n_areas": fit.n_areas,
        "n_times": fit.n_times,
        "n_rows": fit.n_rows,
        "control": plan.control,
        "family": "counts" if plan.panel.is_counts else "normal",
        "time_step": plan.panel.unit,
        "reference": plan.comparison.reference,
        "finding": sentences.finding(effects),
        "notices": sentences.delay_notices(effects),
        "accounting": accounting and accounting.json(),
        "models": {name: _fit_summary(one) for name, one in effects.fits.items()},
    }
