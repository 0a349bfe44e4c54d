"""The one place that shows what was done to the data."""

import streamlit as st

from core.base.notices import notes_among
from core.base.text import markdown_text
from core.preparing.files import Files
from core.preparing.load import Loaded
from core.preparing.matching.report import MatchReport
from core.views.study.accounting import accountings
from pages.widgets.accounting import show_accounting
from pages.widgets.controls import lazy_section
from pages.widgets.feedback import show_notices

from .matching import show_matching
from .results import show_faults, show_left_out


def account_title(loaded: Loaded) -> str:
    title, events = "What was done to the data", loaded.study.accounting
    if events is None:
        return title
    return (
        f"{title}: {events.used:,.0f} of {events.in_file:,.0f} used ({markdown_text(events.name)})"
    )


def show_account(files: Files, loaded: Loaded) -> None:
    report = loaded.report
    places = st.columns(2, gap="large")
    for number, accounting in enumerate(accountings(loaded.study)):
        with places[number]:
            show_accounting(accounting, f"accounting-{number}")
    if len(report.left_out):
        title = "What was left out, and why"
        lazy_section(
            st.expander, title, "filter_alt_off", lambda: show_left_out(report, "left-out")
        )
    show_ways_out(files, report)
    show_notices(notes_among(loaded.study.notices), "What was assumed or altered")


def show_ways_out(files: Files, report: MatchReport | None = None) -> None:
    """The matches and faults, which can be changed even while the study does not load."""
    data, is_matched = files.data, report is not None and report.unmatched.empty
    if data.lookup or data.matches or ((data.curves or data.outcome) and not is_matched):
        show_matching(files, report)
    if (report and len(report.faults)) or data.leave_out or data.frozen_unknown:
        flagged = f": {report.faults['id'].nunique():,} flagged" if report else ""
        lazy_section(
            st.expander, f"Signs of faulty reporting{flagged}", "flag", lambda: show_faults(report)
        )
