"""Errors, notices and progress, shown one way on every page."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from core.analysis import Analysis
from core.base.arrays import digest
from core.base.errors import CurveMapError
from core.base.memory import memory_errors_explained
from core.base.notices import Remedy, as_notice, notes_among, warnings_among
from core.base.text import markdown_text
from core.views.notices import by_topic, summary
from pages.shell import session

PROGRESS_DELAY_SECONDS = 0.3


@contextmanager
def errors_shown() -> Iterator[None]:
    """Show a user's error where it arises; the page goes on after the block."""
    try:
        with memory_errors_explained():
            yield
    except CurveMapError as error:
        st.error(markdown_text(error), icon=":material/error:")


@contextmanager
def with_progress(doing: str) -> Iterator[Analysis]:
    """The analysis, with a spinner and a progress bar for work that is not instant."""
    slot = st.empty()
    next_update = time.monotonic() + PROGRESS_DELAY_SECONDS

    def progress(share: float, step: str) -> None:
        nonlocal next_update
        if time.monotonic() >= next_update:
            next_update = time.monotonic() + 0.1
            slot.progress(min(max(share, 0.0), 1.0), markdown_text(step))

    try:
        with st.spinner(doing, show_time=True), memory_errors_explained():
            yield session.analysis(progress)
    finally:
        # The page goes on using the analysis, and nothing would clear a later bar.
        next_update = math.inf
        slot.empty()


def show_notices(notices: Iterable[str], title: str = "Notices") -> None:
    """Warnings in plain view, and the rest folded away under a line that sums them up."""
    everything = list(notices)
    show_warnings(warnings_among(everything))
    if rest := notes_among(everything):
        with st.expander(summary(title, rest), icon=":material/info:"):
            for topic, of_topic in by_topic(rest).items():
                lines = [f"- {markdown_text(notice)}" for notice in of_topic]
                st.markdown("\n".join([f"**{topic}**", *lines] if topic else lines))


def show_warnings(warnings: Iterable[str]) -> None:
    """A guess is asked as a question. Other warnings share a box and a row of remedies."""
    plain = []
    for notice in map(as_notice, dict.fromkeys(warnings)):
        if notice.remedy and notice.remedy.confirmation:
            st.warning(f"{markdown_text(notice)} **Which is right?**", icon=":material/help:")
            with st.container(horizontal=True):
                offer_remedy(notice.remedy.confirmation, f"confirm-{digest(notice)}")
                offer_remedy(notice.remedy, f"remedy-{digest(notice)}")
        else:
            plain.append(notice)
    if not plain:
        return
    lines = [f"{'- ' * (len(plain) > 1)}{markdown_text(notice)}" for notice in plain]
    st.warning("\n".join(lines), icon=":material/warning:")
    if remedies := {repr(one.remedy): (one.remedy, one) for one in plain if one.remedy}:
        with st.container(horizontal=True):
            for remedy, notice in remedies.values():
                offer_remedy(remedy, f"remedy-{digest(notice)}")


def offer_remedy(remedy: Remedy, key: str) -> None:
    st.button(markdown_text(remedy.label), key=key, on_click=session.apply, args=(remedy,))
