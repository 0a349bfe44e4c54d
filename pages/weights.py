"""Step 2: the spatial weights W."""

import streamlit as st

from core.base.notices import notes_among, warnings_among
from core.views.fits.finding import answer_html
from core.views.study.weights import weights_sentence
from core.weights.files import FORMS
from core.weights.summary import weights_summary
from pages.sections.weights.choices import KINDS, choose_weights
from pages.sections.weights.picture import show_details, show_picture
from pages.shell.frame import require_study, run_page
from pages.widgets.controls import control_widget
from pages.widgets.feedback import show_notices, show_warnings, with_progress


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
    if choices.kind != "automatic" and (len(summary.islands) or choices.islands != "keep"):
        with controls:
            control_widget("weights.islands")
    st.html(answer_html(weights_sentence(summary), KINDS[choices.kind][1]))
    show_warnings(warnings_among(weights.notices))
    show_picture(areas, weights, summary)
    show_notices(notes_among(weights.notices))
    show_details(weights, summary)


run_page("weights", body)
