"""The Explore page's maps, charts and table."""

from contextlib import suppress

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.analysis import Analysis
from core.analysis.clusters import Clusters, chosen_variable, drawn_curves, moran_over_time
from core.analysis.steps import RISK
from core.analysis.variables import time_labels
from core.base.errors import CurveMapError
from core.base.text import count_noun, markdown_text
from core.export.csv import csv_bytes
from core.views.charts.cluster_curves import CAPTION, cluster_curves_figure
from core.views.charts.curves import curves_figure
from core.views.charts.moran import MAX_POINTS, moran_figure, moran_over_time_figure, moran_points
from core.views.clusters.curves import cluster_curves, contrast
from core.views.clusters.sentences import cluster_notices, meaning, permutations_text, ranks_hint
from core.views.clusters.variable_sentences import explanation, impossible_values, rates_hint
from core.views.maps.animation import frame_positions
from core.views.maps.explored import (
    cluster_layer,
    mapped_areas,
    mapped_variables,
    outcome_animation,
    second_map,
    significance_layer,
    variable_maps,
)
from pages.shell import session
from pages.widgets.area_table import show_area_table
from pages.widgets.charts import show_chart
from pages.widgets.feedback import show_warnings, with_progress
from pages.widgets.files import offer_file
from pages.widgets.map_view import send_curves, show_linked_chart, show_maps

CHART_HEIGHT = 340
RISK_OR_CLUSTER = (
    "This is another question than the risk map's: whether an area's neighbours are unusually high "
    "or low. An area can have a raised risk without lying in a cluster."
)
COLUMNS = {
    "Value": st.column_config.NumberColumn(format="%.6g"),
    "Neighbours' mean": st.column_config.NumberColumn(
        format="%.6g", help="The neighbours' values, averaged with the weights W."
    ),
    "Rank": st.column_config.NumberColumn(format="%.6g"),
    "Neighbours' mean rank": st.column_config.NumberColumn(format="%.0f"),
    "p": st.column_config.NumberColumn(format="%.2g", help="Two-sided, before any correction."),
    "Adjusted p": st.column_config.NumberColumn(
        format="%.2g", help="After the correction; this is compared with the significance level."
    ),
}


def _heading(title: str) -> None:
    st.markdown(f"**{markdown_text(title)}**")


def show_variable_maps() -> None:
    with with_progress("Drawing the maps") as analysis:
        maps, outcome = variable_maps(analysis), outcome_animation(analysis)
    if outcome and st.toggle(
        "Play the outcome beside it",
        key="play-outcome",
        help="The second map then shows the outcome at each time.",
    ):
        maps = [maps[second_map(analysis) == "window" and analysis.settings.moran.window == "test"]]
        maps.append(outcome)
    variable = chosen_variable(analysis)
    frames = frame_positions(variable.curves) if variable.at_one_time else np.zeros(1, dtype=int)

    def save_time(frame: int) -> None:
        session.change("moran.time", time_labels(variable.curves.times)[frames[frame]])

    show_maps(
        mapped_areas(analysis),
        maps,
        key="explore_maps",
        height=380 if len(maps) > 1 else 460,
        frame=int(np.abs(frames - variable.position).argmin()) if variable.at_one_time else 0,
        on_frame=save_time,
    )
    notes = [explanation(variable), rates_hint(analysis)]
    if variable.at_one_time and len(frames) < len(variable.curves.t):
        notes.append(f"The slider has {len(frames):,} of the {len(variable.curves.t):,} times.")
    # The container exists even when empty, so that the elements below it are not drawn again.
    with st.container():
        if note := " ".join(filter(None, notes)):
            st.caption(f":material/lightbulb: {markdown_text(note)}")
        for one in mapped_variables(analysis):
            show_warnings(impossible_values(one, analysis.settings.data))


def show_curves(analysis: Analysis) -> None:
    variable = chosen_variable(analysis)
    columns = st.columns([3, 2] if variable.at_one_time else 1, gap="medium")
    with columns[0]:
        curves = drawn_curves(analysis)
        _heading(f"Curves, {variable.period.label}")
        selected = analysis.settings.view.selected
        figure = curves_figure(curves, analysis.study().areas.named, selected, CHART_HEIGHT)
        show_linked_chart(figure, "explore_curves")
    if not variable.at_one_time:
        return
    with columns[1]:
        ranks = ", on ranks" if analysis.settings.moran.ranks else ""
        _heading(f"{curves.name}: clustering over time{ranks}")
        with with_progress("Computing Moran's I at each time") as busy:
            lines = moran_over_time(busy)
        marked = variable.curves.times[variable.position]
        show_chart(moran_over_time_figure(lines, marked, CHART_HEIGHT), "explore_over_time")


def prepare_for_clicks(analysis: Analysis) -> None:
    """It sends every curve, so it comes last on the page."""
    with suppress(CurveMapError):  # `show_curves` has said what is wrong.
        send_curves(drawn_curves(analysis), analysis.study().areas.named, "explore_curves")


def show_clusters(analysis: Analysis, tested: Clusters) -> DeltaGenerator:
    """The finding and its map. Returns the place beside the map."""
    result, settings = tested.result, analysis.settings
    with st.container():
        st.markdown(markdown_text(meaning(result, analysis.study().area_noun)))
        if analysis.has(RISK):
            st.caption(RISK_OR_CLUSTER)
        show_warnings(cluster_notices(tested))
        if hint := ranks_hint(result):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(f":material/lightbulb: {markdown_text(hint)}", width="content")
                st.button(
                    "Test the ranks",
                    type="primary",
                    on_click=session.change,
                    args=("moran.ranks", True),
                    help="Replace each value by its rank, and test again.",
                )
    left, right = st.columns([3, 2], gap="medium")
    with left:
        draw = cluster_layer if settings.maps.local == "clusters" else significance_layer
        show_maps(mapped_areas(analysis), [draw(tested)], key="explore_clusters", height=380)
    st.caption(
        f"W: {markdown_text(analysis.weights().description)}. Two-sided p-values from "
        f"{permutations_text(result)}, seed {settings.moran.seed}. "
        "The slope of the line is global Moran's I."
        + (" The scatter plot is thinned where it is dense." if len(result.z) > MAX_POINTS else "")
    )
    return right


def show_scatter(analysis: Analysis, tested: Clusters) -> None:
    _heading("Moran scatter plot")
    names, selected = analysis.study().areas.named, analysis.settings.view.selected
    figure = moran_figure(tested.result, names, selected)
    show_linked_chart(figure, "explore_scatter", moran_points(tested.result))


def show_cluster_curves(analysis: Analysis, tested: Clusters) -> None:
    with st.container():
        if curves := cluster_curves(analysis, tested):
            _heading("The curves behind the clusters")
            st.markdown(markdown_text(contrast(curves)), help=CAPTION)
            show_chart(cluster_curves_figure(curves), "explore_cluster_curves")


def show_table(analysis: Analysis, tested: Clusters) -> None:
    table = tested.findings_first()
    # Sending every row again would slow each click on a map.
    selected = table[table.index.isin(analysis.settings.view.selected)]
    title = (
        count_noun(len(selected), "selected area") if len(selected) else "All areas, findings first"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{title}**", width="stretch")
        help = "Every area's value, local statistic, p-values and cluster, as CSV."
        offer_file("Download all areas", lambda: csv_bytes(tested.table()), "local_moran.csv", help)
    local = {
        f"Local {tested.result.statistic.symbol}": st.column_config.NumberColumn(format="%.4g")
    }
    rows, key = (selected, "explore-selected") if len(selected) else (table, "explore")
    show_area_table(rows, key, COLUMNS | local)
