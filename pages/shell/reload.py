"""Getting the work back after a reload or a lost connection.

Each session keeps its work under a random token, which only its own browser tab is told.
"""

import streamlit as st

from core.base.paths import ASSETS
from core.settings import Settings

from . import session
from .session_store import KEPT_HOURS

KEY = "tab-token"
SCRIPT = (ASSETS / "reload.js").read_text("utf-8")
STYLE = f".st-key-{KEY} {{ display: none; }}"


def keep_across_reloads() -> None:
    """Call on every run, before the page is drawn."""
    work = session.workspace()
    claim = st.session_state.get(KEY, {}).get("claim")
    # After a lost connection the browser repeats what it said to the session before.
    if isinstance(claim, dict) and claim.get("token") == work.token and not work.has_claimed:
        work.has_claimed = True
        _restore(work, str(claim.get("earlier")))
    has_work = session.keep(work.settings)
    tab = st.components.v2.component("curvemap_token", js=SCRIPT, css=STYLE, isolate_styles=False)
    tab(
        key=KEY,
        data={"token": work.token, "answered": work.has_claimed, "has_work": has_work},
        on_claim_change=lambda: None,
    )


def _restore(work: session.Workspace, token: str) -> None:
    if work.settings != Settings():
        return
    if found := session.SESSION_STORE.claim(token):
        work.settings, work.cache = found
    else:
        st.toast(
            f"This tab's earlier work is no longer held. It is kept for up to {KEPT_HOURS} hours, "
            "while the server runs. Open your saved study, or load the files again.",
            icon=":material/history:",
            duration="long",
        )
