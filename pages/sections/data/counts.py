"""Choices for an outcome that is modelled as counts: expected counts, strata, suppression."""

from typing import get_args

import streamlit as st

from core.base.errors import CurveMapError
from core.base.notices import notes_among, warnings_among
from core.base.text import markdown_text
from core.preparing.counts.strata_columns import strata_in_headers
from core.preparing.files import Files
from core.preparing.reshaping.filters import group_values
from core.settings.data import Totalling
from pages.widgets.controls import setting_widget
from pages.widgets.feedback import show_warnings, with_progress

from .preparing import column_or_table
from .questions import show_problem
from .state import correction, or_none, series_settings


def show_counts(files: Files, is_loaded: bool) -> None:
    st.caption(
        "For the risk map and the counts form. With nothing chosen here, an area's expected count "
        "is its population times the study's overall rate. Choose the population above."
    )
    expected, strata, reading = st.columns(3)
    with expected:
        help = "Use this if you have worked the expected counts out yourself."
        column_or_table(files, "expected", "Expected counts", None, help)
    outcome = series_settings(files)["data.outcome"]
    table = or_none(lambda: files.table(outcome, "data.outcome"))
    with strata:
        correction(
            "Standardise by",
            "data.strata",
            [*dict(group_values(table)), *strata_in_headers(table)] if table else [],
            "No strata",
            "Columns such as age group and sex, which the cases and the populations both have. "
            "Expected counts then allow for each area's make-up.",
        )
    with reading:
        setting_widget(
            st.number_input,
            "Suppressed counts are under",
            "data.outcome.suppressed_below",
            value=None,
            min_value=1,
            step=1,
            placeholder="Not known",
            help="The publisher's limit, such as 10 in CDC WONDER. A suppressed count then enters "
            "as a range; without a limit it is unknown.",
        )
        correction(
            "The outcome's series holds",
            "data.count_total",
            get_args(Totalling),
            None,
            "Left on automatic, the numbers decide, and you are asked where they cannot.",
        )
    if is_loaded:
        _show_result()


def _show_result() -> None:
    """What these choices give, so that their questions can be answered before any fit."""
    try:
        with with_progress("Working out the expected counts") as analysis:
            notices = analysis.changed("model.form", "counts").loaded().study.notices
            shown = analysis.loaded().study.notices
    except CurveMapError as problem:
        show_problem(problem)
        return
    fresh = [notice for notice in notices if notice not in shown]
    show_warnings(warnings_among(fresh))
    lines = [f"- {markdown_text(notice)}" for notice in notes_among(fresh)]
    st.markdown("\n".join(lines))
