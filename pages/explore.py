"""Explore: maps of the data, their curves, and where values cluster."""

import streamlit as st

from core.analysis.clusters import clusters
from pages.sections.explore import choices, results, risk
from pages.shell.frame import require_study, run_page
from pages.widgets.feedback import errors_shown, with_progress


def body() -> None:
    analysis = require_study()
    if analysis is None:
        return
    has_curves = bool(analysis.study().train.curves)
    if not has_curves:  # The risks are then the study's main result.
        risk.show_risk_if_counts(analysis)
    choices.show_map_choices(analysis)
    results.show_variable_maps()
    curves_place = st.container()
    if has_curves:
        risk.show_risk_if_counts(analysis)

    st.subheader("Clusters", anchor=False)
    choices.show_test_choices(analysis)
    tested = None
    with errors_shown():
        with with_progress("Testing for clusters") as busy:
            tested = clusters(busy)
        scatter_place = results.show_clusters(analysis, tested)
    # Charts are sent after the maps, since drawing one keeps the browser from painting a map.
    if has_curves:
        with curves_place, errors_shown():
            results.show_curves(analysis)
    if tested:
        with scatter_place:
            results.show_scatter(analysis, tested)
        results.show_cluster_curves(analysis, tested)
        results.show_table(analysis, tested)
    if has_curves:
        results.prepare_for_clicks(analysis)


run_page("explore", body)
