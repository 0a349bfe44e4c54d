"""Step 2: the spatial weights W."""

import streamlit as st

from core.weights.files import FORMS
from core.weights.summary import weights_summary
from pages.sections.weights.choices import choose_island_rule, choose_weights
from pages.sections.weights.picture import offer_files, show_picture
from pages.shell.frame import require_study, run_page
from pages.widgets.feedback import show_notices, with_progress


def body() -> None:
    ready = require_study(with_weights=False)
    if ready is None:
        return
    areas = ready.loaded().study.areas
    controls = choose_weights(areas)
    choices = ready.settings.weights
    if choices.kind == "file" and choices.file is None:
        st.info(FORMS)
        return
    with with_progress("Building the weights") as analysis:
        weights, summary = analysis.weights(), weights_summary(analysis.weights())
    if len(summary.islands) or choices.islands != "keep":
        with controls:
            choose_island_rule()
    show_picture(areas, weights, summary)
    show_notices(weights.notices)
    offer_files(weights, summary)


run_page("weights", body)
