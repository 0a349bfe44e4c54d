"""Step 4: the four models."""

import streamlit as st

from core.models.cautions import cautions
from pages.common.controls import bound, folded, requested
from pages.common.feedback import show_warnings, working
from pages.common.fit_page.checks import show_diagnostics, show_outliers
from pages.common.fit_page.choices import choose_model
from pages.common.fit_page.effects import show_effects
from pages.common.fit_page.overview import show_cards, show_results
from pages.common.fit_page.predictions import show_predictions
from pages.common.frame import require_curves, run_page

SECTIONS = {
    "results": ("Results", show_results),
    "effects": ("Coefficients and effects", show_effects),
    "outliers": ("Outliers", show_outliers),
    "diagnostics": ("Diagnostics", show_diagnostics),
    "predict": ("Predict", show_predictions),
}


def body() -> None:
    if not require_curves():
        return
    folded(st.expander, "Model settings", "instant_mix", choose_model)
    fit_help = "Fit FPC, FPLS and their robust versions, RFPC and RFPLS, which resist outliers."
    if not requested("fits", "Fit the four models", help=fit_help, primary=True):
        return
    with working("Fitting the models") as analysis:
        analysis.uncertainties()
        warnings = cautions(analysis.fits(), analysis.progress)
    show_cards(analysis)
    show_warnings(warnings)
    section = bound(
        st.segmented_control,
        "Show",
        "view.fit_section",
        help="Which results of the fits to look at.",
        options=list(SECTIONS),
        format_func=lambda name: SECTIONS[name][0],
        required=True,
        label_visibility="collapsed",
    )
    SECTIONS[section][1](analysis)


run_page("fit", body)
