"""Advice that is worth a line in plain view, though it is no warning."""

from collections.abc import Iterable

import streamlit as st

from core.base.arrays import digest
from core.base.notices import as_notice
from core.base.text import markdown_text
from pages.widgets.feedback import offer_remedy


def show_hints(hints: Iterable[str]) -> None:
    for hint in map(as_notice, hints):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/lightbulb: {markdown_text(hint)}", width="stretch")
            if hint.remedy:
                offer_remedy(hint.remedy, f"hint-{digest(hint)}")
