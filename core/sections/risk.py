"""The section on smoothed relative risks."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from ..analysis import Analysis
from ..analysis.steps import RISK
from ..base.text import EVERY, join_words
from ..models.risk import DESCRIPTION, PRIORS, RiskMap
from ..views.figure import ReportFigure
from ..views.risk import risks
from ..views.study.accounting import accounting_sheets
from ..views.study.methods_text import expected_methods
from ..views.tables import flat
from .section import LISTED_AREAS, Block, ReportTable, Section
from .study import accounting_blocks

SCRIPT = """
risks = core.risk(settings)
print(f"Risk map: sigma = {risks['sigma']:.6g}, phi = {risks['phi']:.6g}")
print_notices(risks)
"""


class RiskSection(Section):
    title = "Relative risk"
    step = RISK
    json_key = "risk"
    settings_groups = ("risk",)

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis)
        self.threshold = self.settings.risk.threshold

    @property
    def risk_map(self) -> RiskMap:
        return self.analysis.run(RISK)

    def question(self) -> str:
        return f"Where is the risk of “{self.risk_map.study.train.outcome.name}” raised?"

    def finding(self) -> str:
        return risks.risk_sentence(self.risk_map, self.threshold)

    def results(self) -> Iterator[Block]:
        risk_map, study = self.risk_map, self.risk_map.study
        layers = risks.ratio_layers(risk_map, study.train.outcome_label)
        yield ReportFigure("risk", risks.NOTE, layers, study.areas, leads=True)
        areas, ratios, *_ = self.tables().values()
        yield ReportTable(areas, "Areas by the lower limit of their risk.", LISTED_AREAS)
        yield ReportTable(ratios[1:], "Rate ratios of the covariates.")

    @property
    def _has_other_study(self) -> bool:
        """The section on the data accounts for a measured outcome, and not for these counts."""
        return not self.analysis.study().kind.is_count

    def appendix(self) -> Iterator[Block]:
        layer = risks.exceedance_layer(self.risk_map, self.threshold)
        yield ReportFigure("exceedance", f"{layer.title}.", [layer], self.risk_map.study.areas)
        if self._has_other_study:
            yield from accounting_blocks(self.risk_map.study)

    def tables(self) -> dict[str, pd.DataFrame]:
        accounts = accounting_sheets(self.risk_map.study, "Risk map, ")
        return {
            "Risk map": risks.risk_table(self.risk_map, self.threshold).reset_index(),
            "Risk map's rate ratios": flat(risks.as_ratios(self.risk_map.coefficients)),
            **(accounts if self._has_other_study else {}),
        }

    def area_columns(self) -> dict[str, pd.Series]:
        columns = risks.risk_columns(self.risk_map, self.threshold)
        return dict(columns.add_prefix("Risk map: ").items())

    def methods(self) -> Iterator[str]:
        covariates = join_words(self.risk_map.study.covariates.columns, EVERY)
        yield (
            f"Relative risks{covariates and f', given {covariates},'} were mapped with "
            f"{DESCRIPTION} ({self.risk_map.neighbours}). Estimation was by {PRIORS}."
        )
        yield expected_methods(self.settings.data)

    def notices(self) -> Iterable[str]:
        return self.risk_map.notices

    def json(self) -> dict[str, Any]:
        return risks.risk_summary(self.risk_map, self.threshold)

    def script(self) -> str:
        return SCRIPT
