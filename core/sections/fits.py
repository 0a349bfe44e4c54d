"""The section on the fitted models."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from ..analysis import Analysis
from ..analysis.steps import BOOTSTRAP, FITS
from ..base.errors import CurveMapError
from ..base.text import join_words
from ..models.methods import in_rows
from ..views import tables
from ..views.charts import fits as charts
from ..views.figure import THINNED, ReportFigure, numbered
from ..views.fits import diagnosis, sentences
from ..views.fits.advice import error_form_offers, fit_notices, logarithm_offers
from ..views.fits.betas import beta_views
from ..views.fits.cards import cards_html, cards_key
from ..views.fits.data_tables import beta_table, comparison_with_convergence, model_columns
from ..views.fits.finding import (
    explained_sentence,
    finding,
    finding_basis,
    leading_method,
    variable_names,
)
from ..views.fits.methods_text import models_methods
from ..views.fits.period_chart import period_charts
from ..views.fits.periods import period_grids, period_notices
from ..views.fits.summary import comparison_summary
from ..views.fits.text import comparison_text
from ..views.maps.explored import mapped_areas
from ..views.risk.risks import ratio_layers
from .section import LISTED_AREAS, Block, Html, ReportTable, Section, SmallPrint

SCRIPT = """
comparison = core.compare(settings)
for name, model in comparison["models"].items():
    state = "" if model["converged"] else " (not converged)"
    print(f"{name}: NUMBERS{state}")
    for window in ("train", "test"):
        for score in model[window] or []:
            print(f"  {window}, {100 * score['trim']:g}% trimmed: MSE = {score['mse']:.6g}")
print_notices(comparison)
"""


class FitsSection(Section):
    title = "Fits"
    step = FITS
    settings_groups = ("model", "periods", "bootstrap", "compare")

    def is_wanted(self) -> bool:
        return True  # So that the files say why they have no models.

    def compute(self) -> None:
        if not self.analysis.study().train.curves:
            raise CurveMapError("The study has no curves, so there are no models to compare.")
        if not self.analysis.is_wanted(FITS):
            raise CurveMapError("The models have not been fitted yet.")
        self.analysis.fits()

    def question(self) -> str:
        curves, outcome = variable_names(self.analysis)
        return f"Is there a link between {' or '.join(curves)} and {outcome}, and at which times?"

    def finding(self) -> str:
        return finding(self.analysis)

    def basis(self) -> str:
        return finding_basis(self.analysis)

    def results(self) -> Iterator[Block]:
        analysis, shown = self.analysis, diagnosis.shown_model(self.analysis).fit
        for grid, caption in period_grids(analysis, shown.method.name):
            yield ReportTable(grid, caption)
        yield from error_form_offers(analysis)
        yield Html(cards_html(analysis))
        yield SmallPrint(sentences.method_key(analysis.fits().models))
        yield SmallPrint(cards_key(analysis.fits()))
        leading = leading_method(analysis.fits()) or shown.method.name
        for number, (chart, caption) in enumerate(period_charts(analysis, leading)):
            caption += doubts(analysis)
            yield ReportFigure(numbered("finding", number), caption, [chart], wide=True, leads=True)
        if shown.risks:
            layers = ratio_layers(shown.risks, f"Under {shown.method.name}", unexplained=True)
            areas = mapped_areas(analysis)
            yield ReportFigure("fitted-risk", explained_sentence(shown), layers, areas, leads=True)

    def _names(self) -> list[str]:
        return [name for row in in_rows(self.analysis.fits().models) for name in row]

    def _betas(self) -> Iterator[ReportFigure]:
        analysis, names = self.analysis, self._names()
        for number, view in enumerate(beta_views(analysis)):
            panels = [view.overlay()] if self.settings.view.overlay else [*map(view.panel, names)]
            notes = [sentences.band_limits(analysis), sentences.band_sources(analysis)]
            notes = [view.caption, *notes * view.with_bands, *sentences.beta_caveats(analysis)]
            caption = " ".join(notes) + doubts(analysis)
            yield ReportFigure(numbered("beta", number), caption, panels, wide=True)

    def appendix(self) -> Iterator[Block]:
        analysis = self.analysis
        yield from self._betas()
        yield ReportTable(tables.coefficients(analysis), "Coefficients.")
        caption = f"Effects, with intervals by formula. {analysis.fits().form.effects_note}"
        yield ReportTable(tables.effects(analysis), caption)
        yield from self._residuals()
        yield from self._outliers()

    def _residuals(self) -> Iterator[ReportFigure]:
        analysis, study = self.analysis, self.analysis.study()
        shown, maps = self._names().index(diagnosis.shown_model(analysis).fit.method.name), []
        words = {"train": "fitted", "test": "predicted"}
        for (window, word), period in zip(words.items(), study.periods, strict=False):
            observed, modelled = diagnosis.observed_and_modelled(analysis, window)
            scatters = {
                name: charts.observed_scatter(
                    observed, modelled[name], study.areas.named, word.title()
                )
                for name in self._names()
            }
            panels = [charts.observed_figure(name, scatter) for name, scatter in scatters.items()]
            notes = " ".join([THINNED, *charts.axis_notes(scatters.values())])
            caption = f"Observed against {word} {observed.name}, {period.label}. {notes}"
            yield ReportFigure(f"observed-{word}", caption + doubts(self.analysis), panels)
            caption = f"Observed minus {word}, {period.label}. Above zero, the model is too low."
            layer = diagnosis.residual_layers(analysis, window)[shown]
            maps += [ReportFigure(f"residuals-{window}", caption, [layer], mapped_areas(analysis))]
        yield from maps

    def _outliers(self) -> Iterator[Block]:
        fit, areas = diagnosis.shown_model(self.analysis).fit, mapped_areas(self.analysis)
        try:
            left_over = fit.form.residual and sentences.innovation_sentence(
                diagnosis.innovation_moran(self.analysis, fit)
            )
        except CurveMapError as error:
            left_over = str(error)
        yield f"{sentences.outlier_sentence(fit)} {left_over or ''}"
        name = fit.method.name
        caption = (
            f"Outliers under {name}. A vertical outlier has a usual curve and an unusual outcome. "
            "A leverage point has an unusual curve: good if its outcome fits, bad if not."
        )
        chart = charts.outlier_figure(fit, charts.outlier_scatter(fit, areas.named))
        yield ReportFigure("outliers", f"{caption} {THINNED}", [chart])
        layer = diagnosis.outlier_layer(fit)
        yield ReportFigure("outlier-map", f"Outliers under {name}.", [layer], areas)
        caption = f"Q-Q plot for {name}. Normal errors follow the dotted line."
        chart = charts.quantile_figure(name, charts.quantile_scatter(fit, areas.named))
        yield ReportFigure("quantiles", caption, [chart])
        if fit.design.variance_shares:
            caption = f"Scree plot. {name} uses as many components as there are coloured bars."
            yield ReportFigure("scree", caption, [charts.scree_figure(fit)])
        unusual = diagnosis.unusual_areas(fit, areas.named).reset_index()
        yield ReportTable(unusual, "Unusual areas, by size of residual.", LISTED_AREAS)

    def tables(self) -> dict[str, pd.DataFrame]:
        return tables.result_tables(self.analysis) | {
            "Comparison": comparison_with_convergence(self.analysis),
            "Beta": beta_table(self.analysis),
        }

    def area_columns(self) -> dict[str, pd.Series | None]:
        return model_columns(self.analysis)

    def methods(self) -> Iterable[str]:
        return models_methods(self.analysis)

    def notices(self) -> Iterable[str]:
        return [
            *fit_notices(self.analysis),
            *logarithm_offers(self.analysis),
            *period_notices(self.analysis),
        ]

    def seeds(self) -> dict[str, int]:
        return {"Permutations": self.settings.moran.seed}

    def json(self) -> dict[str, Any]:
        return comparison_summary(self._with_possible_forecast())

    def text(self) -> str:
        return comparison_text(self._with_possible_forecast())

    def _with_possible_forecast(self) -> Analysis:
        try:
            if self.settings.new_data.curves:
                self.analysis.forecast()
        except CurveMapError:
            return self.analysis.changed("new_data", {})
        return self.analysis

    def script(self) -> str:
        keys = (parameter.key for parameter in self.analysis.fits().form.parameters)
        return SCRIPT.replace("NUMBERS", ", ".join(f"{k} = {{model['{k}']:.6g}}" for k in keys))


class StepOnFits(Section):
    """A further step on the fits. The JSON, the script and the fits' tables have its results."""

    needs = FitsSection

    def notices(self) -> Iterable[str]:
        return self.analysis.run(self.step).notices if self.step else ()


class BootstrapSection(StepOnFits):
    title = "Bootstrap"
    step = BOOTSTRAP

    def seeds(self) -> dict[str, int]:
        return {"Bootstrap": self.settings.bootstrap.seed}


def doubts(analysis: Analysis) -> str:
    """The end of a caption, where some fit is not to be trusted."""
    doubtful = analysis.fits().unconverged
    return f" {join_words(doubtful)} did not converge." if doubtful else ""
