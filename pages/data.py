"""The home page: from files, or an example, to a study."""

import streamlit as st

from core.base.errors import CurveMapError
from core.base.text import markdown_text
from core.examples import example_of
from core.preparing.files import Files
from core.preparing.load import Loaded
from core.settings.data import DataSettings
from pages.sections.data.account import account_title, show_account, show_ways_out
from pages.sections.data.cards import show_cards
from pages.sections.data.counts import show_counts
from pages.sections.data.examples import scroll_to_opened_example
from pages.sections.data.home import show_home
from pages.sections.data.overview import load, show_fresh_start, show_obstacle
from pages.sections.data.preparing import show_more_variables, show_preparing
from pages.sections.data.reading import show_reading
from pages.sections.data.results import show_study
from pages.sections.data.state import current_files
from pages.sections.data.suggestions import show_suggestions
from pages.sections.data.windows import show_windows
from pages.shell import session
from pages.shell.frame import run_page
from pages.widgets.controls import lazy_section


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
    files = current_files()
    if loaded:
        lazy_section(
            st.expander, account_title(loaded), "checklist", lambda: show_account(files, loaded)
        )
    else:
        show_ways_out(files)
    lazy_section(
        st.expander,
        "Preview the files, and correct how they are read",
        "table_view",
        lambda: show_reading(files),
    )
    if data.curves or data.outcome:
        lazy_section(
            st.expander,
            "Prepare: subset, gaps, rates, expected counts, covariates",
            "tune",
            lambda: _show_choices(files, loaded is not None),
        )
    lazy_section(st.expander, "Open an example, or start again", "restart_alt", show_fresh_start)


def _show_choices(files: Files, is_loaded: bool) -> None:
    show_preparing(files)
    if files.data.outcome:
        title = "Counts: expected cases, strata, suppressed values"
        lazy_section(st.expander, title, "functions", lambda: show_counts(files, is_loaded))
    title = "Covariates and more curves"
    lazy_section(st.expander, title, "add_chart", lambda: show_more_variables(files))


run_page("data", body)
