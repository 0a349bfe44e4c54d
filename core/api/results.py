"""What `analyse` gives: the results as data frames, Plotly figures and a libpysal Graph."""

from __future__ import annotations

from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import plotly.graph_objects as go

from ..analysis import Analysis
from ..base.cache import cached_property
from ..base.notices import notes_among
from ..base.paths import ASSETS
from ..base.text import chart_text
from ..models.evaluation.outliers import outlier_table
from ..options.wording import Keywords
from ..reading.tables.frames import holds_row_numbers, is_unnamed_numbers
from ..reading.values.ids import match_ids
from ..saving.writing import write_study
from ..sections import ANALYSED
from ..sections.contents import gather
from ..views import tables
from ..views.charts import comparison, fits
from ..views.comparison import grids
from ..views.comparison.verdict import verdict
from ..views.fits.betas import beta_frames, beta_views
from ..views.fits.cards import cards_html
from ..views.fits.diagnosis import forecast_table, observed_and_modelled
from ..views.fits.finding import finding
from ..views.fits.periods import period_table
from ..views.fits.summary import comparison_summary

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from libpysal.graph import Graph


@dataclass(frozen=True, eq=False)
class ModelResult:
    """One method's fit. A number that the method or the form does not have is None.

    For counts, β(t), coefficients and effects are logarithms of rate ratios.
    """

    rho: float | None
    phi: float | None
    sigma: float
    components: int | None
    converged: bool
    beta: pd.DataFrame = field(repr=False)
    """Indexed by time: `beta`, its `se`, its 95% band `low` and `high`, and the `curve`."""
    coefficients: pd.DataFrame = field(repr=False)
    """Indexed by term: `estimate`, `se`, `low` and `high`."""
    effects: pd.DataFrame = field(repr=False)
    """The same columns, indexed by term and kind of effect."""
    periods: pd.DataFrame = field(repr=False)
    """The same columns, for a curve that is higher by `amount` during each `period`."""
    outliers: pd.Index = field(repr=False)
    """The ids of the areas whose outcome is far from the model."""


class Results:
    """The results of `analyse`. Areas are labelled as in the GeoDataFrame that was given."""

    def __init__(self, analysis: Analysis, ids: pd.Index, words: Keywords) -> None:
        self._analysis, self._ids, summary = analysis, ids, comparison_summary(analysis)
        self.notices: list[str] = [str(one) for one in summary["notices"]]
        self.warnings: list[str] = words.warnings(summary["notices"])
        """The notices that say the results may mislead, each with the keywords of its remedy."""
        self._notes = notes_among(summary["notices"])
        self.finding: str = finding(analysis)
        self.failures: dict[str, str] = summary["failures"]
        self.accounting: dict[str, Any] | None = summary.get("accounting")
        """For counts, the events from the file to the model, as in the JSON."""
        self.models = {name: self._model(name, one) for name, one in summary["models"].items()}
        self.scores: pd.DataFrame = analysis.comparison()

    def _model(self, name: str, summary: dict[str, Any]) -> ModelResult:
        fit = self._analysis.fits().models[name].fit
        return ModelResult(
            phi=summary.get("phi"),
            **{key: summary[key] for key in ("rho", "sigma", "components", "converged")},
            beta=pd.concat(beta_frames(self._analysis, name))
            .drop(columns="t")
            .rename(columns={"estimate": "beta"}),
            coefficients=pd.DataFrame(summary["coefficients"]).set_index("term"),
            effects=pd.DataFrame(summary["effects"]).set_index(["term", "effect"]),
            periods=period_table(self._analysis, name),
            outliers=self._ids[outlier_table(fit)["outlying"].to_numpy()],
        )

    @cached_property
    def areas(self) -> GeoDataFrame:
        """A GeoDataFrame in WGS 84, with each model's fitted values and residuals."""
        contents = gather(self._analysis, ANALYSED)
        return geo_frame(self._analysis, contents.area_table().drop(columns="Id"), self._ids)

    @cached_property
    def weights(self) -> Graph:
        """The row-standardised W, as a libpysal Graph."""
        from ..weights.graphs import to_graph

        return to_graph(self._analysis.weights(), self._ids)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By title: the estimates, and the results of each further step that was asked for."""
        by_title = tables.result_tables(self._analysis)
        if self._analysis.settings.new_data.curves:
            by_title["Predictions"] = forecast_table(self._analysis).reset_index()
        return by_title

    @cached_property
    def figures(self) -> dict[str, go.Figure]:
        """The dashboard's charts by name, such as "beta" and "outliers-RFPC"."""
        analysis, charts = self._analysis, {}
        names, trim = analysis.study().areas.named, max(analysis.settings.compare.trims)
        for number, view in enumerate(beta_views(analysis)):
            key = f"beta-{number + 1}" if number else "beta"
            charts[key] = view.overlay().update_layout(
                title={"text": chart_text(view.caption), "font_size": 11, "y": 0.99}
            )
            charts |= {f"{key}-{name}": view.panel(name) for name in view.bands}
        observed, fitted = observed_and_modelled(analysis, "train")
        charts["trimming"] = comparison.trimming_figure(observed, fitted, "MSE", trim)
        for name, model in analysis.fits().models.items():
            points = fits.observed_scatter(observed, fitted[name], names, "Fitted")
            charts[f"observed-{name}"] = fits.observed_figure(name, points)
            charts[f"outliers-{name}"] = fits.outlier_figure(
                model.fit, fits.outlier_scatter(model.fit, names)
            )
        return {name: one.update_layout(template="plotly_white") for name, one in charts.items()}

    def save(self, path: str | Path) -> None:
        """Write a `.curvemap` file, with the data in it, which opens in the dashboard."""
        write_study(self._analysis, Path(path))

    def _sentences(self) -> list[str]:
        grave = (f"Warning: {one}" for one in self.warnings)
        return [self.finding, verdict(self._analysis), *self._notes, *grave]

    def __repr__(self) -> str:
        shown = (tables.as_text(self.tables[title]) for title in ("Estimates", "Comparison"))
        return "\n\n".join(
            [*(one.to_string(index=False) for one in shown), "\n".join(self._sentences())]
        )

    def _repr_html_(self) -> str:
        lines = "".join(f"<li>{escape(line)}</li>" for line in self._sentences())
        style = (ASSETS / "scores.css").read_text("utf-8")
        cards, scores = cards_html(self._analysis), grids.comparison_html(self._analysis)
        return f"<style>{style}</style>{cards}<br>{scores}<ul>{lines}</ul>"


def callers_ids(analysis: Analysis, areas: Any) -> pd.Index:
    """The study's ids as the user's frame of areas has them, where they need not be text."""
    ids = analysis.study().ids
    if not isinstance(areas, pd.DataFrame):
        return ids
    column = analysis.loaded().settled.areas.id_column
    labels = keys = pd.Index(areas[column]) if column in areas else areas.index
    if analysis.settings.data.areas.id_column is None and not holds_row_numbers(areas.index):
        labels = areas.index if is_unnamed_numbers(areas.index) else keys
    matched = pd.Series(labels, match_ids(ids, pd.Index(keys.astype(str))))
    matched = matched[~matched.index.duplicated()].reindex(range(len(ids)))
    return ids if matched.isna().any() else pd.Index(matched, name=labels.name)


def geo_frame(analysis: Analysis, table: pd.DataFrame, ids: pd.Index) -> GeoDataFrame:
    """`table`, which has the study's areas in order, with their shapes or points."""
    from geopandas import GeoDataFrame, points_from_xy

    areas = analysis.study().areas
    shapes = points_from_xy(areas.lon, areas.lat) if areas.shapes is None else areas.shapes
    return GeoDataFrame(table, geometry=shapes, crs=4326).set_axis(ids)
