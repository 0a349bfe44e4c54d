"""Restoring the work after a reload or a lost connection.

Each session is stored under a random token, which only its own browser tab is told. After a
reload, the tab sends that token to its new session.
"""

import streamlit as st

from core.base.paths import ASSETS
from core.settings import new_study

from . import session
from .session_store import EXPIRY_HOURS

KEY = "tab-token"
SCRIPT = (ASSETS / "reload.js").read_text("utf-8")
STYLE = f".st-key-{KEY} {{ display: none; }}"


def sync_session_store() -> None:
    """Restore the tab's earlier session once, and store this one. Call it before every page."""
    work = session.workspace()
    request = st.session_state.get(KEY, {}).get("claim")
    # After a lost connection the browser repeats the request that it sent to the session before.
    is_for_this_session = isinstance(request, dict) and request.get("token") == work.token
    if is_for_this_session and not work.restore_attempted:
        work.restore_attempted = True
        _restore(work, str(request.get("earlier")))
    has_work = session.set_settings(work.settings)
    tab = st.components.v2.component("curvemap_token", js=SCRIPT, css=STYLE, isolate_styles=False)
    tab(
        key=KEY,
        data={"token": work.token, "answered": work.restore_attempted, "has_work": has_work},
        on_claim_change=lambda: None,
    )


def _restore(work: session.Workspace, token: str) -> None:
    if work.settings != new_study():
        return
    if restored := session.SESSION_STORE.restore(token):
        work.settings, work.cache = restored
    else:
        st.toast(
            f"This tab's earlier work is no longer held. It is kept for up to {EXPIRY_HOURS} "
            "hours, while the server runs. Open your saved study, or load the files again.",
            icon=":material/history:",
            duration="long",
        )
