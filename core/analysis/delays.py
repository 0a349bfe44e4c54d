"""The delayed effects of one `Settings`. They rest on a `Panel`, and need no `Study`."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import TYPE_CHECKING

from ..settings import Settings
from ..study.panel import Panel
from ..weights.neighbours import build_neighbours
from .analysis import Analysis, Step

if TYPE_CHECKING:
    import pandas as pd

    from ..models.delays.effects import DelayedEffects


def _panel_inputs(settings: Settings) -> Hashable:
    unused = {"title", "credit", "counts", "test", "summary"}
    delays = settings.delays.model_dump_json(include={"family", "every", "log_rates", "week_dates"})
    return settings.data.model_dump_json(exclude=unused), delays


def loaded_panel(analysis: Analysis) -> Panel:
    from ..preparing.panel import load_panel

    settings, cache = analysis.settings, analysis.cache
    return cache.get(
        "panel",
        _panel_inputs(settings),
        lambda: load_panel(settings.data, settings.delays, cache, analysis.progress),
    )


def _delays(analysis: Analysis) -> DelayedEffects:
    from ..models.delays.effects import estimate_delays
    from ..models.delays.plan import plan_delays

    panel, choice = loaded_panel(analysis), analysis.settings.weights
    weights = analysis.cache.get(
        "delay neighbours",
        (panel.areas.digest, choice.digest),
        lambda: build_neighbours(panel.areas, choice, analysis.progress, "The analysis of delays"),
    )
    panel = replace(panel.subset(weights.ids), notices=(*panel.notices, *weights.notices))
    plan = plan_delays(panel, weights.raw, analysis.settings.delays)
    return estimate_delays(plan, analysis.progress)


def _inputs(settings: Settings) -> Hashable:
    return _panel_inputs(settings), settings.weights.digest, settings.delays


DELAYS = Step("delays", "delays", _delays, _inputs, needs_study=False)


def other_totals(analysis: Analysis) -> pd.DataFrame:
    """The robust total under the other controls, and with a longer delay."""
    from ..models.delays.effects import totals_otherwise

    return analysis.cache.get(
        "other totals",
        _inputs(analysis.settings),
        lambda: totals_otherwise(analysis.run(DELAYS), analysis.progress),
    )
