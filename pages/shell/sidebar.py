"""The list of steps, saying which are done and with what."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.analysis import Analysis
from core.analysis.delays import DELAYS
from core.analysis.steps import FITS, VALIDATION
from core.base.text import count_noun, markdown_text

from . import session
from .steps import STEPS, page


def _done(analysis: Analysis) -> dict[str, str]:
    done = {}
    if analysis.has_study():
        study = analysis.loaded().study
        done["data"] = f"{count_noun(len(study.ids), 'area')}; {study.train.outcome.name}"
    if analysis.has_weights():
        done["weights"] = analysis.weights().description
    explored = st.session_state.get("explored")
    if "weights" in done and explored == _exploration(analysis):
        done["explore"] = "Maps and clusters"
    if analysis.has(FITS):
        from core.models.forms.form import COMPONENTS

        models = analysis.fits().models
        counts = " or ".join(
            map(str, sorted({m.fit.design.components or 0 for m in models.values()} - {0}))
        )
        done["fit"] = count_noun(len(models), "model") + (
            counts and f", {COMPONENTS.symbol} = {counts}"
        )
        tested = analysis.study().test
        untested = "On unseen regions" if analysis.has(VALIDATION) else "On the training window"
        done["compare"] = f"Tested on {tested.label}" if tested else untested
    if analysis.has(DELAYS):
        plan = analysis.run(DELAYS).plan
        done["delays"] = f"Up to {count_noun(plan.max_delay, plan.panel.unit)}"
    return done


def _exploration(analysis: Analysis) -> tuple[str, str]:
    return analysis.settings.data.digest, analysis.settings.weights.digest


def note_explored() -> None:
    st.session_state["explored"] = _exploration(session.analysis())


def step_links() -> dict[str, DeltaGenerator]:
    """Draw the links, and return the place under each for its state."""
    slots = {}
    with st.sidebar.container(key="steps", gap=None):
        for name in STEPS:
            st.page_link(page(name), icon=STEPS[name].icon, width="stretch")
            # The last state stands in during a long run, so that the links do not move.
            words = st.session_state.get("steps_done", {}).get(name)
            slots[name] = _state(st.container(), words)
    return slots


def show_states(slots: dict[str, DeltaGenerator]) -> None:
    done = st.session_state["steps_done"] = _done(session.analysis())
    for name, slot in slots.items():
        _state(slot, done.get(name))


def _state(place: DeltaGenerator, words: str | None) -> DeltaGenerator:
    return place.caption(f":green[✓] {markdown_text(words)}") if words else place.empty()
