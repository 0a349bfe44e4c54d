"""Scatter plots with a point for each area, light enough for thousands of areas."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ...base.arrays import Floats, Integers
from ...base.text import chart_text
from .moran import NAMED_POINTS, thinned
from .skewed_axis import Axis
from .style import SELECTED, translucent

MAX_POINTS = 600
FAR_LARGER = 25


def axis_for(values: Floats) -> Axis:
    """Linear for typical values, and compressed beyond them where a few are far larger."""
    sizes = np.abs(values[values != 0])
    if not len(sizes) or sizes.max() < FAR_LARGER * np.median(sizes):
        return Axis()
    return Axis(10.0 ** np.round(np.log10(np.median(sizes))))


@dataclass(frozen=True, eq=False)
class ScatterData:
    """The points of a scatter plot, one for each area, with the axes that they are drawn on."""

    x: pd.Series
    y: pd.Series
    """Both indexed by id, and named for the hover label."""
    names: pd.Series
    x_axis: Axis
    y_axis: Axis

    def places(self) -> pd.DataFrame:
        """Where each area is drawn, or would be if no points were thinned out."""
        x, y = self.x_axis.place(self.x.to_numpy()), self.y_axis.place(self.y.to_numpy())
        return pd.DataFrame({"x": x, "y": y}, self.x.index)

    def dots(self, colour: str, among: pd.Series | None = None, name: str = "") -> go.Scatter:
        rows = np.arange(len(self.x)) if among is None else np.flatnonzero(among)
        marker = {"color": translucent(colour, 0.7), "size": 5 if len(self.x) > 500 else 7}
        return self._trace(rows, name=name, showlegend=bool(name), marker=marker)

    def rings(self, selected: Collection[str]) -> go.Scatter:
        rows = np.flatnonzero(self.x.index.isin(selected))
        few = len(rows) <= NAMED_POINTS
        line = {"color": SELECTED, "width": 2.5 if few else 1}
        marker = {"color": translucent(SELECTED, 0.15), "size": 13 if few else 7, "line": line}
        return self._trace(rows, name="Selected", showlegend=False, marker=marker)

    def _trace(self, rows: Integers, **look: object) -> go.Scatter:
        x, y = self.places().to_numpy()[rows].T
        drawn = thinned(x, y, np.zeros(len(rows), np.intp), MAX_POINTS)
        rows = rows[drawn]
        ids = self.x.index[rows]
        labels = [chart_text(name) for name in self.names.reindex(ids).tolist()]
        values = (column.to_numpy()[rows].tolist() for column in (self.x, self.y))
        return go.Scatter(
            x=x[drawn],
            y=y[drawn],
            mode="markers",
            customdata=np.array([ids.tolist(), labels, *values], dtype=object).T,
            hovertemplate=(
                f"<b>%{{customdata[1]}}</b><br>{self.x.name}: %{{customdata[2]:,.4~r}}"
                f"<br>{self.y.name}: %{{customdata[3]:,.4~r}}<extra></extra>"
            ),
            **look,
        )

    def label_axes(self, figure: go.Figure) -> go.Figure:
        figure.layout.xaxis.title.text += self.x_axis.title_suffix
        figure.layout.yaxis.title.text += self.y_axis.title_suffix
        return figure.update_layout(
            xaxis=self.x_axis.ticks(self.x.min(), self.x.max()),
            yaxis=self.y_axis.ticks(self.y.min(), self.y.max()),
        )
