"""Above each page of an example: what to notice there, and a link to the next page."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from core.base.text import markdown_text
from core.examples import example_of
from core.examples.tour import LINES, what_to_notice

from . import session
from .steps import is_skipped, next_step, page


@contextmanager
def tour_line(name: str) -> Iterator[None]:
    """Around a page's body. The line is written last, so that the results never wait for it."""
    example, place = example_of(session.settings()), st.container()
    if example is None or name == "simulate" or is_skipped(name, session.settings()):
        yield
        return
    with place.container(key="tour", horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(gap=None, key="tour-with-line" if name in LINES else None):
            st.markdown(f"**{markdown_text(example.question)}**")
            slot = st.empty()
        if following := next_step(name, session.analysis()):
            st.page_link(page(following), label="**Next**", icon=":material/arrow_forward:")
    yield
    if line := what_to_notice(example, name, session.analysis()):
        slot.markdown(markdown_text(line))
