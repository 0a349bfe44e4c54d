"""What surrounds every page: navigation, heading, prerequisites and the way on."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from core.analysis import Analysis
from core.errors import CurveMapError
from core.paths import ROOT
from core.text import markdown_text

from . import session
from .feedback import errors_shown, working


@dataclass(frozen=True)
class Step:
    title: str
    icon: str
    purpose: str


STEPS = {
    "data": Step(
        "Data",
        ":material/database:",
        "Load your areas, a curve for each and an outcome, or start from an example.",
    ),
    "weights": Step(
        "Weights",
        ":material/hub:",
        "Say which areas count as neighbours, and how much: the spatial weights W.",
    ),
    "explore": Step(
        "Explore",
        ":material/map:",
        "Map the data, and find where high or low values cluster.",
    ),
    "fit": Step(
        "Fit",
        ":material/function:",
        "Fit four models that explain each area's outcome by its curve and its neighbours.",
    ),
    "compare": Step(
        "Compare",
        ":material/leaderboard:",
        "See which model fits and predicts best, with and without the worst-fitted areas.",
    ),
}


def page(name: str) -> st.Page:
    step = STEPS[name]
    script = ROOT / "pages" / f"{name}.py"
    return st.Page(script, title=step.title, icon=step.icon, default=name == "data")


def navigate() -> None:
    """Set up the app and run the page that the address names."""
    st.set_page_config(page_icon=":material/ssid_chart:", layout="wide")
    st.session_state["navigated"] = True
    st.navigation([page(name) for name in STEPS if (ROOT / "pages" / f"{name}.py").exists()]).run()


def run_page(name: str, body: Callable[[], None]) -> None:
    """Draw a page: its heading, its body, and a link to the next step."""
    if "navigated" not in st.session_state:
        # The server's first visit to a script in pages/ bypasses app.py.
        navigate()
        return
    st.title(STEPS[name].title, anchor=False)
    st.caption(STEPS[name].purpose)
    with errors_shown():
        body()


def require_study(with_weights: bool = True) -> Analysis | None:
    """The analysis, ready up to its data or its weights; else say what is missing and link there."""
    step = "data"
    try:
        with working("Getting the data ready") as analysis:
            analysis.loaded()
            if with_weights:
                step = "weights"
                analysis.study()
    except CurveMapError as error:
        st.info(f"This page needs the {step} first. {markdown_text(error)}")
        st.page_link(page(step), label=f"Go to {STEPS[step].title}")
        return None
    return session.analysis()
