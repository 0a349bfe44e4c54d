"""The sections on the data and the weights."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from ..base.text import join_words
from ..preparing.matching.report import NOT_CHOSEN
from ..study import Period, Study
from ..views.charts import weights as charts
from ..views.charts.curves import curves_figure
from ..views.figure import ReportFigure, numbered
from ..views.maps.explored import mapped_areas
from ..views.maps.layers import category_layer
from ..views.maps.palettes import NEUTRAL
from ..views.study.accounting import accounting_sheets, accounting_table, accountings
from ..views.study.facts import facts, inclusion_sentences, left_out_table
from ..views.study.methods_text import data_methods, weights_methods
from ..views.study.weights import weights_facts
from ..weights.summary import weights_summary
from .section import Block, ReportTable, Section, SmallPrint

LEFT_OUT_COLOURS = {"In the study": NEUTRAL, "Left out": "#D55E00"}
LISTED_LEFT_OUT = 25


class DataSection(Section):
    title = "Data"

    def results(self) -> Iterator[Block]:
        yield inclusion_sentences(self.analysis)
        yield facts(self.analysis)
        yield from accounting_blocks(self.analysis.study())

    def appendix(self) -> Iterator[Block]:
        study = self.analysis.study()
        for number, curves in enumerate(study.train.curves):
            chart = curves_figure(curves, study.areas.named)
            caption = f"{curves.name}, {study.train.label}: the spread of the areas' curves."
            yield ReportFigure(numbered("curves", number), caption, [chart], wide=True)
        ids, everyone = study.ids, self.analysis.loaded().report.areas
        if len(everyone) > len(ids):
            kept, lost = LEFT_OUT_COLOURS
            status = pd.Series(kept, ids).reindex(everyone.ids, fill_value=lost)
            layer = category_layer(status, "Areas in the study", LEFT_OUT_COLOURS)
            caption = f"Of {len(everyone):,} areas on the map, {len(ids):,} are in the study."
            yield ReportFigure("areas", caption, [layer], everyone)
        groups = left_out_table(self.analysis).groupby(["File", "Reason"], sort=False)
        yield ReportTable(groups.size().reset_index(name="Entries"), "What was left out, and why.")
        for (file, reason), group in groups:
            if reason != NOT_CHOSEN:
                entries = join_words(map(_entry, group["Id"], group["Name"]), LISTED_LEFT_OUT)
                yield SmallPrint(f"{file}: {reason}. {entries}.")

    def tables(self) -> dict[str, pd.DataFrame]:
        faults = self.analysis.loaded().report.faults.rename(columns=str.capitalize)
        tables = {"Left out": left_out_table(self.analysis), "Reporting faults": faults}
        return accounting_sheets(self.analysis.study()) | tables

    def area_columns(self) -> dict[str, pd.Series | None]:
        study = self.analysis.study()
        return {
            "Name": study.areas.named,
            "Longitude": pd.Series(study.areas.lon, study.ids),
            "Latitude": pd.Series(study.areas.lat, study.ids),
            "Population": study.population,
            "Outcome": _known(study.train),
            "Expected": None if study.train.counts is None else study.train.counts["expected"],
            "Test outcome": study.test and _known(study.test),
            **{f"Covariate {name}": column for name, column in study.covariates.items()},
        }

    def methods(self) -> Iterable[str]:
        return data_methods(self.analysis)

    def notices(self) -> Iterable[str]:
        return self.analysis.study().notices

    def script_settings(self) -> dict[str, Any]:
        # The form says how the outcome is loaded.
        return {"data": self.settings.data, "model": {"form": self.settings.model.form}}


class WeightsSection(Section):
    title = "Spatial weights W"
    needs = DataSection
    settings_groups = ("weights",)

    def appendix(self) -> Iterator[Block]:
        weights, areas = self.analysis.weights(), self.analysis.study().areas
        summary = weights_summary(weights)
        rule = f"{weights.description}; each area's weights sum to 1"
        yield {"Rule": rule, **weights_facts(summary)}
        layer = charts.overview_layer(areas, weights, summary)
        caption = f"{layer.title}. W: {weights.description}."
        yield ReportFigure("weights", caption, [layer], mapped_areas(self.analysis))
        if charts.shows_distances(weights, summary):
            caption = "How far the areas' neighbours are from them."
        elif charts.neighbour_counts(summary).round().nunique() > 1:
            caption = "Areas by their number of neighbours. The effective number is 1 / Σ w²."
        else:
            return
        chart = charts.neighbour_histogram(areas, weights, summary)
        yield ReportFigure("neighbours", caption, [chart])

    def area_columns(self) -> dict[str, pd.Series]:
        return {"Neighbours": weights_summary(self.analysis.weights()).neighbours}

    def methods(self) -> Iterable[str]:
        return weights_methods(self.analysis)

    def notices(self) -> Iterable[str]:
        return self.analysis.weights().notices


def accounting_blocks(study: Study) -> Iterator[ReportTable]:
    for one in accountings(study):
        yield ReportTable(
            accounting_table(one), f"{one.name}, from the file to the model. {one.note}"
        )


def _known(period: Period) -> pd.Series:
    """Without the values that stand in for suppressed and unknown counts."""
    return period.outcome[period.observed.values.index]


def _entry(area_id: str, name: str) -> str:
    return " ".join(dict.fromkeys(filter(None, [area_id, name]))) or "a blank"
