"""Charts that arrive together with a changed map hold the browser up before it paints the map."""

import time

import streamlit as st

RECOLOURING_SECONDS, NEW_OUTLINES_SECONDS = 0.2, 0.6


def note_map(key: str, look: tuple[str, ...], has_new_outlines: bool) -> None:
    """Call on sending a map. `look` changes with its colours."""
    looks = st.session_state.setdefault("map_looks", {})
    if has_new_outlines or looks.get(key, look) != look:
        seconds = NEW_OUTLINES_SECONDS if has_new_outlines else RECOLOURING_SECONDS
        st.session_state["maps_painted_by"] = time.monotonic() + seconds
    looks[key] = look


def let_maps_paint() -> None:
    """Call before sending a chart."""
    time.sleep(max(0.0, st.session_state.get("maps_painted_by", 0.0) - time.monotonic()))
