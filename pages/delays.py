"""Delays: how long after a curve rises the outcome changes, by how much, and where."""

import streamlit as st

from core.analysis.delays import DELAYS
from core.base.errors import CurveMapError
from core.examples import EXAMPLES
from core.preparing.panel import NoSeries
from pages.sections.data.questions import show_problem
from pages.sections.delays.results import show_results
from pages.shell import session
from pages.shell.frame import run_page, send_back
from pages.widgets.controls import control_widget, lazy_section
from pages.widgets.feedback import with_progress


def body() -> None:
    answer, choices, rest = (st.container() for _ in range(3))
    data = session.settings().data
    if data.curves and data.outcome:
        with choices:
            lazy_section(st.expander, "Change the delay, shape or controls", "tune", _show_choices)
    try:
        with answer, with_progress("Estimating the delays") as analysis:
            effects = analysis.run(DELAYS)
    except CurveMapError as error:
        session.withdraw(DELAYS.name)
        with answer:
            _show_obstacle(error)
        return
    session.request(DELAYS.name)
    show_results(effects, answer, rest)


def _show_choices() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        for path, control in session.settings().controls("delays").items():
            widget = st.selectbox if control.choices else None
            control_widget(path, widget, width=290 if path == "delays.control" else 190)


def _show_obstacle(error: CurveMapError) -> None:
    data = session.settings().data
    if isinstance(error, NoSeries) or not data.outcome:
        send_back("data", str(error))
        st.button(
            "Open the simulated epidemic",
            on_click=lambda: session.start(EXAMPLES["simulated"].settings()),
            help="Weekly cases and deaths with a known delay, in place of the current work.",
            type="primary",
        )
    else:
        show_problem(error)


run_page("delays", body)
