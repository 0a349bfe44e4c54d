"""Steps that the data call for, each one click away."""

import streamlit as st

from core.base.notices import Remedy
from core.base.text import markdown_text
from core.preparing.files import Files
from core.preparing.load import Loaded
from core.preparing.transforming.suggestions import suggestions
from pages.shell import session


def show_suggestions(files: Files, loaded: Loaded) -> None:
    offers = files.cache.get(
        "suggestions", files.data.digest, lambda: list(suggestions(files, loaded))
    )
    if not offers:
        return
    with st.container(border=True, gap="xsmall", key="suggestions"):
        for reason, offer in offers:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button(
                    offer.label,
                    key=f"suggestion-{'-'.join(offer.changes)}",
                    icon=":material/lightbulb:",
                    on_click=_accept,
                    args=(offer,),
                    width=260,
                    help="You can undo this under Prepare.",
                )
                st.markdown(markdown_text(reason))


def _accept(offer: Remedy) -> None:
    for path, value in offer.changes.items():
        session.change(path, value)
