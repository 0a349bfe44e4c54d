"""The section on delayed effects."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from ..analysis.delays import DELAYS, other_totals
from ..models.delays.effects import DelayedEffects
from ..views.delays import charts, sentences, tables
from ..views.figure import ReportFigure
from .section import LISTED_AREAS, Block, ReportTable, Section

SCRIPT = """
delays = core.delays(settings)
print(delays["finding"])
print_notices(delays)
"""


class DelaysSection(Section):
    title = "Delayed effects"
    step = DELAYS
    json_key = "delays"
    settings_groups = ("delays",)

    @property
    def effects(self) -> DelayedEffects:
        return self.analysis.run(DELAYS)

    def compute(self) -> None:
        other_totals(self.analysis)

    def question(self) -> str:
        panel = self.effects.plan.panel
        return f"How long after “{panel.plain_name()}” does “{panel.outcome_name}” change?"

    def finding(self) -> str:
        return sentences.finding(self.effects)

    def basis(self) -> str:
        return sentences.basis(self.effects)

    def results(self) -> Iterator[Block]:
        effects = self.effects
        yield sentences.agreement(effects)
        by_delay = [charts.delay_figure(effects)]
        yield ReportFigure("delays", tables.caption(effects.plan), by_delay, wide=True, leads=True)
        panels = [charts.response_figure(effects), charts.heat_figure(effects)]
        yield ReportFigure("delay-response", charts.response_caption(effects), panels)
        yield sentences.areas_sentence(effects)
        if effects.robust.areas is not None:
            layer, areas = charts.area_layer(effects), effects.plan.panel.areas
            yield ReportFigure("delay-areas", f"{layer.title}.", [layer], areas, leads=True)

    def appendix(self) -> Iterator[Block]:
        effects, sheets = self.effects, self.tables()
        yield ReportTable(sheets["Effects by delay"], tables.caption(effects.plan))
        yield ReportTable(sheets["Delays, other terms"], "The other curves and the covariates.")
        yield sentences.future_sentence(effects)
        yield sentences.attributable_sentence(effects)
        yield ReportTable(sheets["Delays, other choices"], "The robust total under other choices.")
        yield ReportTable(
            sheets["Suspect curve values"], "Suspect values of the curves.", LISTED_AREAS
        )

    def tables(self) -> dict[str, pd.DataFrame]:
        effects, plan = self.effects, self.effects.plan
        return {
            "Effects by delay": tables.delay_table(effects),
            "Effects by value": tables.response_table(effects),
            "Delays, other terms": tables.others_table(effects),
            "Delays, other choices": tables.choices_table(plan, other_totals(self.analysis)),
            "Suspect curve values": tables.suspect_table(plan),
        }

    def area_columns(self) -> dict[str, pd.Series]:
        table = tables.area_table(self.effects).add_prefix("Delayed total: ")
        return dict(table.items()) if len(table) else {}

    def methods(self) -> Iterable[str]:
        return sentences.methods(self.effects)

    def notices(self) -> Iterable[str]:
        return sentences.delay_notices(self.effects)

    def json(self) -> dict[str, Any]:
        return tables.delays_summary(self.effects)

    def text(self) -> str:
        return tables.delays_text(self.effects)

    def script(self) -> str:
        return SCRIPT
