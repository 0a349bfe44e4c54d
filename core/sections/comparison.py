"""The sections that compare the methods: as fitted, in other forms, and on held-out regions."""

from collections.abc import Iterator

import pandas as pd

from ..analysis.steps import COMPONENT_SEARCH, FORM_COMPARISON, SENSITIVITY, VALIDATION
from ..base.text import EVERY, join_words, percent
from ..models.evaluation.margins import REGIONS
from ..models.evaluation.scores import MEASURES
from ..settings.model import CompareSettings
from ..views.charts import comparison as charts
from ..views.comparison import grids
from ..views.comparison.errors import TABLE_NOTE, measure_meanings, remarks
from ..views.comparison.forms import TESTS_NOTE, forms_sentence, score_test_table
from ..views.comparison.verdict import margin_grid, validation_sentence, verdict
from ..views.figure import ReportFigure
from ..views.fits import diagnosis, sentences
from .fits import StepOnFits, doubts
from .section import Block, Html, ReportTable, SmallPrint


class ComparisonSection(StepOnFits):
    title = "Comparison"

    def finding(self) -> str:
        return verdict(self.analysis)

    def results(self) -> Iterator[Block]:
        analysis, table = self.analysis, self.analysis.comparison()
        yield ReportTable(*margin_grid(analysis))
        yield Html(grids.comparison_html(analysis))
        yield SmallPrint(
            f"{measure_meanings(table)} {TABLE_NOTE} {analysis.study().kind.scale_note}"
        )
        yield from remarks(table, analysis.fits())

    def appendix(self) -> Iterator[Block]:
        analysis = self.analysis
        panels = [
            charts.trimming_figure(
                *diagnosis.observed_and_modelled(analysis, window),
                MEASURES[window]["mse"],
                max(self.settings.compare.trims),
            )
            for window in list(MEASURES)[: len(analysis.study().periods)]
        ]
        caption = f"Error against the share of worst-fitted areas left out.{doubts(analysis)}"
        yield ReportFigure("trimming", caption, panels)

    def methods(self) -> Iterator[str]:
        form, test = self.analysis.fits().form, self.analysis.study().test
        trims = join_words(map(percent, sorted(set(self.settings.compare.trims))), EVERY)
        yield f"Fitted and predicted values were {form.prediction}, which uses no observed outcome."
        yield (
            "Methods were compared by mean squared error, R² and squared correlation on the "
            f"training window{f' and on a test window ({test.label})' if test else ''}, after "
            f"dropping {trims} of each method's largest squared errors."
        )
        yield self.analysis.study().kind.scale_note
        yield (
            "A method was called best only where every other's error exceeded its own by a 95% "
            f"interval from a jackknife over {REGIONS} compact regions."
        )


class FormsSection(StepOnFits):
    title = "In other forms"
    step = FORM_COMPARISON

    def results(self) -> Iterator[Block]:
        forms = self.analysis.run(FORM_COMPARISON)
        yield forms_sentence(forms)
        yield Html(grids.forms_html(self.analysis))
        yield ReportTable(score_test_table(forms), TESTS_NOTE)

    def methods(self) -> Iterator[str]:
        yield "The lag, error and Durbin forms were compared by AIC and Rao's score tests."


class SensitivitySection(StepOnFits):
    title = "Under other weights"
    step = SENSITIVITY

    def results(self) -> Iterator[Block]:
        yield sentences.sensitivity_sentence(self.analysis)
        yield Html(grids.sensitivity_html(self.analysis))

    def methods(self) -> Iterator[str]:
        without = self.analysis.fits().form.without_weights
        yield f"All were refitted under other weights, and with {without}."


class _OnRegions(StepOnFits):
    def seeds(self) -> dict[str, int]:
        return {"Cross-validation regions": self.settings.compare.seed}


class ValidationSection(_OnRegions):
    title = "On held-out regions"
    step = VALIDATION

    def results(self) -> Iterator[Block]:
        yield validation_sentence(self.analysis)
        yield Html(grids.validation_html(self.analysis))

    def appendix(self) -> Iterator[Block]:
        layer = diagnosis.region_layer(self.analysis.run(VALIDATION).blocks)
        caption = "The regions of the cross-validation."
        yield ReportFigure("regions", caption, [layer], self.analysis.study().areas)

    def area_columns(self) -> dict[str, pd.Series]:
        return {"Held-out region": self.analysis.run(VALIDATION).blocks}

    def methods(self) -> Iterator[str]:
        without, compare = self.analysis.fits().form.without_weights, self.settings.compare
        yield f"They were cross-validated, also with {without}, over {_regions(compare)}."


class ComponentSearchSection(_OnRegions):
    title = "The number of components"
    step = COMPONENT_SEARCH

    def results(self) -> Iterator[Block]:
        trim = grids.single_trim(self.analysis)
        if not (errors := self.analysis.run(COMPONENT_SEARCH).errors_by_count(trim)).empty:
            caption = f"Cross-validated error by number of components, {percent(trim)} trimmed."
            yield ReportFigure("components", caption, [charts.component_search_figure(errors)])

    def methods(self) -> Iterator[str]:
        yield f"Other numbers of components were tried over {_regions(self.settings.compare)}."


def _regions(compare: CompareSettings) -> str:
    return f"{compare.folds} compact regions (k-means, seed {compare.seed}), each held out once"
