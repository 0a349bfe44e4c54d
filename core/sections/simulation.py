"""The section on a Monte Carlo study."""

from collections.abc import Iterator

import pandas as pd

from ..analysis.steps import MONTE_CARLO
from ..base.text import percent
from ..models.forms.form import COMPONENTS
from ..views.figure import SIMULATED, ReportFigure
from ..views.simulation import monte_carlo_figures, summary_text
from .section import Block, ReportTable, Section


class SimulationSection(Section):
    title = "Monte Carlo study"
    step = MONTE_CARLO

    def results(self) -> Iterator[Block]:
        runs, design = self.analysis.run(MONTE_CARLO), self.settings.simulation
        yield "These samples are simulated, and owe nothing to the data above."
        caption = (
            f"{design.runs:,} simulated samples of {design.areas:,} areas, with "
            f"{percent(design.outliers)} outliers and {COMPONENTS.symbol} = {design.components}. "
            "Dotted lines mark the truth."
        )
        yield ReportFigure(
            "monte-carlo", caption, monte_carlo_figures(runs, design), label=SIMULATED
        )
        caption = "Medians of errors and estimates, and mean shares, over the runs."
        yield ReportTable(summary_text(runs), caption)

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"Monte Carlo (simulated)": self.analysis.run(MONTE_CARLO)}

    def seeds(self) -> dict[str, int]:
        return {"Monte Carlo study": self.settings.simulation.seed}
