"""Step 4: the models."""

import streamlit as st

from core.analysis.steps import FITS
from core.base.notices import warnings_among
from core.views.fits.advice import fit_notices, logarithm_offers
from core.views.fits.finding import finding_html
from pages.sections.fit.checks import show_diagnostics, show_outliers
from pages.sections.fit.choices import choose_model, offer_counts
from pages.sections.fit.effects import show_effects
from pages.sections.fit.hints import show_hints
from pages.sections.fit.overview import fit_showing_cards, show_results
from pages.sections.fit.predictions import show_predictions
from pages.sections.fit.residuals import show_residuals
from pages.shell import session
from pages.shell.frame import require_curves, run_page
from pages.widgets.controls import request_button, setting_widget
from pages.widgets.feedback import show_warnings, with_progress

SECTIONS = {
    "results": ("Results", show_results),
    "effects": ("Coefficients and effects", show_effects),
    "residuals": ("Residuals", show_residuals),
    "outliers": ("Outliers", show_outliers),
    "diagnostics": ("Diagnostics", show_diagnostics),
    "predict": ("Predict", show_predictions),
}


def body() -> None:
    # The form comes first, so that one that the data do not suit can be changed back.
    if session.settings().data.curves:
        choose_model()
    if not require_curves():
        return
    offer_counts(session.analysis())
    if not request_button(FITS, "Fit the models", help="Fit every chosen method.", primary=True):
        return
    with with_progress("Fitting the models") as analysis:
        fit_showing_cards(analysis)
        analysis.uncertainties()
        warnings = warnings_among([*analysis.notices(), *fit_notices(analysis)])
        answer = finding_html(analysis)
    st.html(answer)
    show_warnings(warnings)
    remedies = [one.remedy for one in warnings]
    show_hints(offer for offer in logarithm_offers(analysis) if offer.remedy not in remedies)
    section = setting_widget(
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
