"""The risk map: observed over expected, smoothed by the count model."""

import streamlit as st

from core.analysis import Analysis
from core.analysis.steps import RISK
from core.base.notices import warnings_among
from core.base.text import markdown_text
from core.export.csv import csv_bytes
from core.views.maps.explored import mapped_areas
from pages.widgets.area_table import show_area_table
from pages.widgets.controls import control_widget, request_button
from pages.widgets.feedback import errors_shown, show_notices, show_warnings, with_progress
from pages.widgets.files import offer_file
from pages.widgets.map_view import show_maps


def show_risk_if_counts(analysis: Analysis) -> None:
    """Where the outcome's file holds whole numbers, or the user has said that they are counts."""
    data = analysis.settings.data
    are_counts = analysis.study().outcome_from_counts or data.counts or data.expected is not None
    if are_counts or analysis.is_wanted(RISK):
        with errors_shown():
            _show_risk()


def _show_risk() -> None:
    st.subheader("Relative risk", anchor=False)
    help = (
        "Takes the outcome as counts, and estimates each area's risk with a Poisson model (BYM2)."
    )
    if not request_button(RISK, "Map the relative risk", help=help):
        return
    # The count model is imported only now, so that the page's first map does not wait for it.
    from core.views import tables
    from core.views.risk import risks as risk
    from pages.widgets.tables import show_table

    with with_progress("Estimating the risks") as analysis:
        risks = analysis.run(RISK)
    areas, threshold = mapped_areas(analysis), analysis.settings.risk.threshold
    # Counts keep areas that a measured outcome would leave out.
    areas = areas if risks.study.ids.isin(areas.ids).all() else risks.study.areas
    # A warning that can be acted on, such as a question on the totals, comes before the answer.
    urgent = [notice for notice in warnings_among(risks.study.notices) if notice.remedy]
    show_warnings(urgent)
    st.markdown(markdown_text(risk.risk_sentence(risks, threshold)))
    show_maps(
        areas,
        risk.ratio_layers(risks, risks.study.train.outcome_label),
        key="risk-maps",
        height=380,
    )
    st.caption(f"{risk.NOTE} Neighbours: {markdown_text(risks.neighbours)}.")
    table, (left, right) = risk.risk_table(risks, threshold), st.columns([3, 5], gap="medium")
    with left:
        show_maps(areas, [risk.exceedance_layer(risks, threshold)], key="risk-exceeds", height=320)
    with right:
        show_area_table(table, "risk")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            control_widget("risk.threshold", width=160)
            help = "Every area's count, expected count and risk with its interval, as CSV."
            offer_file("Download the risks", lambda: csv_bytes(table), "risks.csv", help)
    if len(risks.terms) > 1:
        show_table(tables.flat(risk.as_ratios(risks.coefficients[1:])))
    shown = {*urgent, *analysis.notices()}
    show_notices(
        [notice for notice in risks.notices if notice not in shown], "Notices on the counts"
    )
