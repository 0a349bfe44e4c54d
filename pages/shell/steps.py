"""The pages, in order."""

from dataclasses import dataclass

import streamlit as st

from core.analysis import Analysis
from core.base.paths import ROOT
from core.settings import Settings


@dataclass(frozen=True)
class PageStep:
    title: str
    icon: str
    purpose: str


STEPS = {
    "data": PageStep(
        "Data",
        ":material/database:",
        "Areas, a curve for each and an outcome: from an example, or from your own files.",
    ),
    "weights": PageStep(
        "Weights",
        ":material/hub:",
        "Say which areas count as neighbours, and how much: the spatial weights W.",
    ),
    "explore": PageStep(
        "Explore",
        ":material/map:",
        "Map the data, and find where high or low values cluster.",
    ),
    "fit": PageStep(
        "Fit",
        ":material/function:",
        "Fit models that explain each area's outcome by its curve and its neighbours.",
    ),
    "compare": PageStep(
        "Compare",
        ":material/leaderboard:",
        "See which model fits and predicts best, with and without the worst-fitted areas.",
    ),
    "delays": PageStep(
        "Delays",
        ":material/timelapse:",
        "For an outcome over time: how long after the curve rises it changes, how much, and where.",
    ),
    "share": PageStep(
        "Share",
        ":material/ios_share:",
        "Save the study to reopen it later, or take away its report, tables, maps and figures.",
    ),
    "simulate": PageStep(
        "Simulate",
        ":material/casino:",
        "See how outliers mislead each method, on made-up data whose true β(t) is known.",
    ),
}


def is_skipped(name: str, settings: Settings) -> bool:
    """A study without curves has no models to fit or compare, and no delays."""
    return name in ("fit", "compare", "delays") and not settings.data.curves


def next_step(name: str, analysis: Analysis) -> str | None:
    """The page to go on to. Share is the last of a study's pages."""
    order = list(STEPS)
    later = order[order.index(name) + 1 : order.index("share") + 1]
    if "delays" in later and analysis.has_study() and analysis.loaded().study.train.series is None:
        later.remove("delays")
    return next((step for step in later if not is_skipped(step, analysis.settings)), None)


def page(name: str) -> st.Page:
    step = STEPS[name]
    script = ROOT / "pages" / f"{name}.py"
    # A page given a Material icon fetches it from the web as the tab's icon; links draw it locally.
    return st.Page(script, title=step.title, default=name == "data")
