"""The section on predictions from new curves."""

from collections.abc import Iterable, Iterator

import pandas as pd

from ..base.text import count_noun
from ..views.figure import ReportFigure
from ..views.fits.diagnosis import forecast_layers, forecast_table
from .fits import FitsSection
from .section import LISTED_AREAS, Block, ReportTable, Section


class ForecastSection(Section):
    title = "Predictions from new curves"
    needs = FitsSection
    settings_groups = ("new_data",)

    def is_wanted(self) -> bool:
        return bool(self.settings.new_data.curves)

    def compute(self) -> None:
        self.analysis.forecast()

    def results(self) -> Iterator[Block]:
        caption = "The outcome as predicted from the new curves, on one scale."
        areas, table = self.analysis.forecast().areas, forecast_table(self.analysis)
        yield ReportFigure("predictions", caption, forecast_layers(self.analysis), areas)
        first = table.columns[1]
        highest = table.sort_values(first, ascending=False, kind="stable").reset_index()
        yield ReportTable(highest, f"Predictions, from the highest under {first}.", LISTED_AREAS)

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"Predictions": forecast_table(self.analysis).reset_index()}

    def methods(self) -> Iterator[str]:
        areas = count_noun(len(self.analysis.forecast().areas), "area")
        yield f"The fitted models predicted the outcome from new curves of {areas}."

    def notices(self) -> Iterable[str]:
        return self.analysis.forecast().notices
