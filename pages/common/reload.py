"""Getting the work back after a reload or a lost connection.

Each session keeps its work under a random ticket, which only its own browser tab is told.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from core.saving.cloakroom import KEPT_HOURS
from core.settings import Settings

from . import session

KEY = "tab-ticket"
# sessionStorage belongs to one tab, and outlives its reloads. The earlier ticket stays there until
# the server has answered for it, so that a second reload in the meantime loses nothing.
SCRIPT = """
export default function ({ data, setStateValue }) {
  const name = "curvemap-ticket";
  try {
    const earlier = sessionStorage.getItem(name);
    if (earlier && earlier !== data.ticket && !data.answered) {
      setStateValue("claim", { earlier, ticket: data.ticket });
    } else if (data.has_work) {
      sessionStorage.setItem(name, data.ticket);
    } else {
      sessionStorage.removeItem(name);
    }
  } catch {
    // A browser that forbids storage still gets the dashboard.
  }
}
"""
STYLE = f".st-key-{KEY} {{ display: none; }}"


def _component() -> Callable[..., Any]:
    return st.components.v2.component("curvemap_ticket", js=SCRIPT, css=STYLE, isolate_styles=False)


def keep_across_reloads() -> None:
    """Call on every run, before the page is drawn."""
    work = session.workspace()
    claim = st.session_state.get(KEY, {}).get("claim")
    # After a lost connection the browser repeats what it said to the session before.
    if isinstance(claim, dict) and claim.get("ticket") == work.ticket and not work.has_claimed:
        work.has_claimed = True
        _restore(work, str(claim.get("earlier")))
    has_work = session.keep(work.settings)
    _component()(
        key=KEY,
        data={"ticket": work.ticket, "answered": work.has_claimed, "has_work": has_work},
        on_claim_change=lambda: None,
    )


def _restore(work: session.Workspace, ticket: str) -> None:
    if work.settings != Settings():
        return
    if found := session.CLOAKROOM.claim(ticket):
        work.settings, work.cache = found
    else:
        st.toast(
            f"This tab's earlier work is no longer held. It is kept for up to {KEPT_HOURS} hours, "
            "while the server runs. Open your saved study, or load the files again.",
            icon=":material/history:",
            duration="long",
        )
