"""The home page: from files, or an example, to a study."""

import streamlit as st

from core.base.errors import CurveMapError
from core.base.notices import notes_among
from core.base.text import markdown_text
from core.examples import example_of
from core.preparing.load import Loaded
from core.settings.data import DataSettings
from pages.sections.data.cards import show_cards
from pages.sections.data.counts import show_counts
from pages.sections.data.examples import scroll_to_opened_example
from pages.sections.data.home import show_home
from pages.sections.data.matching import show_matching
from pages.sections.data.overview import load, show_fresh_start, show_obstacle
from pages.sections.data.preparing import show_more_variables, show_preparing
from pages.sections.data.reading import show_reading
from pages.sections.data.results import show_faults, show_left_out, show_study
from pages.sections.data.state import current_files
from pages.sections.data.suggestions import show_suggestions
from pages.sections.data.windows import show_windows
from pages.shell import session
from pages.shell.frame import run_page
from pages.widgets.controls import lazy_section
from pages.widgets.feedback import show_notices


def body() -> None:
    data = session.settings().data
    has_areas = data.areas.files or data.areas.built_in
    is_begun = bool(has_areas or data.curves or data.outcome)
    # Each part has a fixed place, so that nothing is redrawn when another part comes or goes.
    top, inputs, results, details = (st.container() for _ in range(4))
    if not is_begun:
        with top:
            show_home()
    with results:
        outcome = load()
    files = current_files()
    loaded = outcome if isinstance(outcome, Loaded) else None
    # The files come first only while one is still to be loaded.
    is_complete = has_areas and data.outcome and (data.curves or example_of(session.settings()))
    with details if is_complete else inputs:
        show_cards(files)
    with inputs:
        show_windows(files)
    if not is_begun:
        return
    with results:
        if isinstance(outcome, CurveMapError):
            show_obstacle(outcome, files)
        elif loaded:
            show_study(loaded)
            show_suggestions(files, loaded)
        if data.credit:
            st.caption(markdown_text(data.credit))
    with details:
        show_details(data, loaded)
        scroll_to_opened_example()


def show_details(data: DataSettings, loaded: Loaded | None) -> None:
    files, report = current_files(), loaded.report if loaded else None
    lazy_section(
        st.expander,
        "Preview the files, and correct how they are read",
        "table_view",
        lambda: show_reading(files),
    )
    if data.curves or data.outcome:
        lazy_section(
            st.expander,
            "Prepare: subset, gaps, new counts, rates, logarithm",
            "tune",
            lambda: show_preparing(files),
        )
        lazy_section(
            st.expander,
            "Covariates and more curves",
            "add_chart",
            lambda: show_more_variables(files),
        )
    if data.outcome:
        lazy_section(
            st.expander,
            "Counts: expected cases, strata, suppressed values",
            "functions",
            lambda: show_counts(files, loaded is not None),
        )
    if report and len(report.left_out):
        lazy_section(
            st.expander,
            "What was left out, and why",
            "filter_alt_off",
            lambda: show_left_out(report, "left-out"),
        )
    is_matched = report is not None and report.unmatched.empty
    if data.lookup or data.matches or ((data.curves or data.outcome) and not is_matched):
        show_matching(files, report)
    if (report and len(report.faults)) or data.leave_out:
        flagged = f": {report.faults['id'].nunique():,} flagged" if report else ""
        lazy_section(
            st.expander, f"Signs of faulty reporting{flagged}", "flag", lambda: show_faults(report)
        )
    if loaded:
        show_notices(notes_among(loaded.study.notices), "What was assumed or altered")
    lazy_section(st.expander, "Open an example, or start again", "restart_alt", show_fresh_start)


run_page("data", body)
