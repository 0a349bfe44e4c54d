"""What surrounds every page: navigation, heading, prerequisites and the link to the next page."""

from collections.abc import Callable
from functools import cache

import streamlit as st

from core.analysis import Analysis
from core.base.errors import CurveMapError
from core.base.paths import ASSETS
from core.base.text import markdown_text
from pages.widgets.charts import keep_chart_zoom
from pages.widgets.feedback import errors_shown, with_progress

from . import session, sidebar
from .memory import collect_garbage_when_due
from .reload import sync_session_store
from .saved_study import offer_opening, show_outcome_of_opening
from .steps import STEPS, next_step, page
from .tour import tour_line
from .upload_store import unused_files_freed


@cache
def _styles() -> str:
    sheets = ((ASSETS / name).read_text("utf-8") for name in ("pages.css", "scores.css"))
    return f"<style>{''.join(sheets)}</style>"


def navigate() -> None:
    """Set up the app and run the page that the address names."""
    st.session_state["navigated"] = True
    current = st.navigation([page(name) for name in STEPS], position="hidden")
    st.set_page_config(
        f"{current.title} · CurveMap", str(ASSETS / "icon.svg"), "wide", initial_sidebar_state=225
    )
    st.logo(str(ASSETS / "logo.svg"), size="large", icon_image=str(ASSETS / "icon.svg"))
    st.html(_styles())
    with unused_files_freed(), errors_shown():
        sync_session_store()
        keep_chart_zoom()
        current.run()
    collect_garbage_when_due()


def run_page(name: str, body: Callable[[], None]) -> None:
    """Draw a page: its heading, its body, and a link to the next step."""
    if "navigated" not in st.session_state:
        # The server's first visit to a script in pages/ bypasses app.py.
        navigate()
        return
    slots = sidebar.step_links()
    with st.sidebar:
        offer_opening()
    _heading(name)
    with tour_line(name), st.container(key=f"page-{name}"), errors_shown():
        show_outcome_of_opening()
        body()
    if name == "explore":
        sidebar.note_explored()
    sidebar.show_states(slots)
    if following := next_step(name, session.analysis()):
        with st.container(horizontal_alignment="right"):
            label = f"**Next: {STEPS[following].title}**"
            st.page_link(page(following), label=label, icon=":material/arrow_forward:")


def _heading(name: str) -> None:
    data = session.settings().data
    with st.container(gap=None):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.title(STEPS[name].title, anchor=False, width="content")
            if name != "simulate" and data.title:
                # st.badge would escape the brackets a second time.
                st.markdown(f":gray-badge[{markdown_text(data.title)}]", width="content")
            if name != "simulate" and data.simulated:
                st.badge("Simulated data", icon=":material/science:", color="orange")
        st.caption(STEPS[name].purpose)


def send_back(step: str, reason: str) -> None:
    """Say why this page cannot be shown, and link to the earlier step that will fix it."""
    st.info(markdown_text(reason), icon=":material/info:")
    st.page_link(page(step), label=f"**Go to {STEPS[step].title}**", icon=STEPS[step].icon)


def require_study(with_weights: bool = True) -> Analysis | None:
    """The analysis, with its data and weights loaded; or None, after saying what is missing."""
    step = "data"
    try:
        with with_progress("Getting the data ready") as analysis:
            analysis.loaded()
            if with_weights:
                step = "weights"
                analysis.study()
    except CurveMapError as error:
        send_back(step, f"This page needs the {step} first. {error}")
        return None
    return session.analysis()


def require_curves() -> bool:
    analysis = require_study()
    if analysis and not analysis.study().train.curves:
        send_back(
            "explore",
            "This study has no curves, so it has no models to fit or compare. Its maps and "
            "clusters are on Explore. To fit models, add a file of curves on the Data page.",
        )
        return False
    return analysis is not None
