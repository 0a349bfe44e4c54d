"""Which figures an analysis has, by section, with their captions."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ..analysis.clusters import Clusters
from ..analysis.contents import SIMULATED, Contents
from ..analysis.steps import COMPONENT_SEARCH, MONTE_CARLO, RISK, VALIDATION
from ..analysis.variables import Variable
from ..base.text import join_words, percent
from ..models.evaluation.scores import MEASURES
from ..models.forms.form import COMPONENTS
from ..models.methods import in_rows
from ..views.charts import comparison, fits
from ..views.charts.cluster_curves import CAPTION, cluster_curves_figure
from ..views.charts.curves import curves_figure
from ..views.charts.moran import moran_figure
from ..views.charts.weights import (
    neighbour_counts,
    neighbour_histogram,
    overview_layer,
    shows_distances,
)
from ..views.clusters.curves import cluster_curves, contrast
from ..views.comparison.grids import single_trim
from ..views.fits import diagnosis
from ..views.fits.betas import beta_views
from ..views.fits.finding import explained_sentence
from ..views.fits.sentences import band_limits, band_sources, beta_caveats
from ..views.maps.explored import cluster_layer, mapped_areas, significance_layer, variable_layers
from ..views.maps.layers import category_layer
from ..views.maps.palettes import NEUTRAL
from ..views.risk.risks import NOTE, exceedance_layer, ratio_layers
from ..views.simulation import monte_carlo_figures
from ..weights.summary import weights_summary
from .drawing import ReportFigure

THINNED = "Points that would overlap may be drawn once."
LEFT_OUT_COLOURS = {"In the study": NEUTRAL, "Left out": "#D55E00"}


def report_figures(contents: Contents) -> dict[str, list[ReportFigure]]:
    found = {"data": _data(contents), "weights": _weights(contents)}
    if contents.clusters:
        found["maps"] = _maps(contents, contents.clusters.variable)
        found["clusters"] = _clusters(contents, contents.clusters)
    if contents.has(RISK):
        found["risk"] = _risk(contents)
    if contents.fits:
        found |= {"fits": _fits(contents), "outliers": _outliers(contents)}
        found |= {"comparison": _comparison(contents), "validation": _validation(contents)}
    if contents.forecast:
        layers = diagnosis.forecast_layers(contents.analysis)
        caption = "The outcome as predicted from the new curves, on one scale."
        found["forecast"] = iter(
            [ReportFigure("predictions", caption, layers, contents.forecast.areas)]
        )
    label = contents.labels.get("Data", "")
    labelled = {
        section: [replace(figure, label=label) for figure in own] for section, own in found.items()
    }
    if contents.has(MONTE_CARLO):
        labelled["simulation"] = [_monte_carlo(contents)]
    return labelled


def _numbered(name: str, number: int) -> str:
    return f"{name}-{number + 1}" if number else name


def _data(contents: Contents) -> Iterator[ReportFigure]:
    study, everyone = contents.analysis.study(), contents.analysis.loaded().report.areas
    for number, curves in enumerate(study.train.curves):
        chart = curves_figure(curves, study.areas.named)
        caption = f"{curves.name}, {study.train.label}: the spread of the areas' curves."
        yield ReportFigure(_numbered("curves", number), caption, [chart], wide=True)
    if len(everyone) > len(study.ids):
        kept, lost = LEFT_OUT_COLOURS
        status = pd.Series(kept, study.ids).reindex(everyone.ids, fill_value=lost)
        layer = category_layer(status, "Areas in the study", LEFT_OUT_COLOURS)
        caption = f"Of {len(everyone):,} areas on the map, {len(study.ids):,} are in the study."
        yield ReportFigure("areas", caption, [layer], everyone)


def _weights(contents: Contents) -> Iterator[ReportFigure]:
    analysis = contents.analysis
    summary, areas = weights_summary(analysis.weights()), analysis.study().areas
    layer = overview_layer(areas, analysis.weights(), summary)
    yield ReportFigure(
        "weights",
        f"{layer.title}. W: {analysis.weights().description}.",
        [layer],
        mapped_areas(analysis),
    )
    if shows_distances(analysis.weights(), summary):
        caption = "How far the areas' neighbours are from them."
    elif neighbour_counts(summary).round().nunique() > 1:
        caption = "Areas by their number of neighbours. The effective number is 1 / Σ w²."
    else:
        return
    chart = neighbour_histogram(areas, analysis.weights(), summary)
    yield ReportFigure("neighbours", caption, [chart])


def _maps(contents: Contents, variable: Variable) -> Iterator[ReportFigure]:
    layers = variable_layers(contents.analysis)
    caption = join_words(dict.fromkeys(layer.title for layer in layers)) + "."
    yield ReportFigure("maps", caption, layers, mapped_areas(contents.analysis), wide=True)


def _clusters(contents: Contents, found: Clusters) -> Iterator[ReportFigure]:
    areas, title = mapped_areas(contents.analysis), found.title
    caption = f"Local clusters of {title}. {found.result.statistic.kinds_note}"
    yield ReportFigure("clusters", caption, [cluster_layer(found)], areas, wide=True)
    caption = f"Moran scatter plot of {title}. The line's slope is global Moran's I. {THINNED}"
    yield ReportFigure("moran-scatter", caption, [moran_figure(found.result, areas.named)])
    caption = "The areas that pass the test, by their unadjusted p."
    yield ReportFigure("significance", caption, [significance_layer(found)], areas)
    if curves := cluster_curves(contents.analysis, found):
        chart = cluster_curves_figure(curves)
        yield ReportFigure("cluster-curves", f"{contrast(curves)} {CAPTION}", [chart], wide=True)


def _risk(contents: Contents) -> Iterator[ReportFigure]:
    found, areas = contents.analysis.run(RISK), contents.analysis.run(RISK).study.areas
    yield ReportFigure("risk", NOTE, ratio_layers(found, found.study.train.outcome_label), areas)
    layer = exceedance_layer(found, contents.settings.risk.threshold)
    yield ReportFigure("exceedance", f"{layer.title}.", [layer], areas, wide=True)


def _doubts(contents: Contents) -> str:
    doubtful = contents.analysis.fits().unconverged
    return f" {join_words(doubtful)} did not converge." if doubtful else ""


def _windows(contents: Contents) -> list[str]:
    return list(MEASURES)[: len(contents.analysis.study().periods)]


def _fits(contents: Contents) -> Iterator[ReportFigure]:
    analysis, doubts = contents.analysis, _doubts(contents)
    study, models = analysis.study(), analysis.fits().models
    names = [name for row in in_rows(models) for name in row]
    for number, view in enumerate(beta_views(analysis)):
        panels = (
            [view.overlay()]
            if contents.settings.view.overlay
            else [view.panel(name) for name in names]
        )
        bands = [band_limits(analysis), band_sources(analysis)] if view.with_bands else []
        caption = " ".join([view.caption, *bands, *beta_caveats(analysis)]) + doubts
        yield ReportFigure(_numbered("beta", number), caption, panels, wide=True)
    if risks := (shown := diagnosis.shown_model(analysis).fit).risks:
        layers = ratio_layers(risks, f"Under {shown.method.name}", unexplained=True)
        yield ReportFigure("fitted-risk", explained_sentence(shown), layers, mapped_areas(analysis))
    for window, period in zip(_windows(contents), study.periods, strict=True):
        observed, modelled = diagnosis.observed_and_modelled(analysis, window)
        word = "fitted" if window == "train" else "predicted"
        scatters = {
            name: fits.observed_scatter(observed, modelled[name], study.areas.named, word.title())
            for name in names
        }
        charts = [fits.observed_figure(name, scatter) for name, scatter in scatters.items()]
        notes = " ".join([THINNED, *fits.axis_notes(scatters.values())])
        caption = f"Observed against {word} {observed.name}, {period.label}. {notes}{doubts}"
        yield ReportFigure(f"observed-{word}", caption, charts)
        caption = (
            f"Observed minus {word}, {period.label}. Above zero, the model is too low.{doubts}"
        )
        layers = diagnosis.residual_layers(analysis, window)
        yield ReportFigure(f"residuals-{window}", caption, layers, mapped_areas(analysis))


def _outliers(contents: Contents) -> Iterator[ReportFigure]:
    fit, areas = diagnosis.shown_model(contents.analysis).fit, mapped_areas(contents.analysis)
    name = fit.method.name
    caption = (
        f"Outliers under {name}. A vertical outlier has a usual curve and an unusual outcome. A "
        f"leverage point has an unusual curve: good if its outcome fits, bad if not. {THINNED}"
    )
    yield ReportFigure(
        "outliers", caption, [fits.outlier_figure(fit, fits.outlier_scatter(fit, areas.named))]
    )
    yield ReportFigure(
        "outlier-map", f"Outliers under {name}.", [diagnosis.outlier_layer(fit)], areas
    )
    chart = fits.quantile_figure(name, fits.quantile_scatter(fit, areas.named))
    yield ReportFigure(
        "quantiles", f"Q-Q plot for {name}. Normal errors follow the dotted line.", [chart]
    )
    if fit.design.variance_shares:
        caption = f"Scree plot. {name} uses as many components as there are coloured bars."
        yield ReportFigure("scree", caption, [fits.scree_figure(fit)])


def _comparison(contents: Contents) -> Iterator[ReportFigure]:
    charts = [
        comparison.trimming_figure(
            *diagnosis.observed_and_modelled(contents.analysis, window),
            MEASURES[window]["mse"],
            max(contents.settings.compare.trims),
        )
        for window in _windows(contents)
    ]
    caption = f"Error against the share of worst-fitted areas left out.{_doubts(contents)}"
    yield ReportFigure("trimming", caption, charts)


def _validation(contents: Contents) -> Iterator[ReportFigure]:
    analysis = contents.analysis
    if contents.has(VALIDATION):
        layer = diagnosis.region_layer(analysis.run(VALIDATION).blocks)
        yield ReportFigure(
            "regions", "The regions of the cross-validation.", [layer], analysis.study().areas
        )
    if contents.has(COMPONENT_SEARCH):
        trim = single_trim(analysis)
        if not (errors := analysis.run(COMPONENT_SEARCH).errors_by_count(trim)).empty:
            caption = f"Cross-validated error by number of components, {percent(trim)} trimmed."
            yield ReportFigure("components", caption, [comparison.component_search_figure(errors)])


def _monte_carlo(contents: Contents) -> ReportFigure:
    runs, design = contents.analysis.run(MONTE_CARLO), contents.settings.simulation
    caption = (
        f"{design.runs:,} simulated samples of {design.areas:,} areas, with "
        f"{percent(design.outliers)} outliers and {COMPONENTS.symbol} = {design.components}. "
        "Dotted lines mark the truth."
    )
    return ReportFigure("monte-carlo", caption, monte_carlo_figures(runs, design), label=SIMULATED)
