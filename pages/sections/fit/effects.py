"""Coefficients and spatial effects, with their intervals."""

import streamlit as st

from core.analysis import Analysis
from core.base.text import join_words, markdown_text
from core.views import tables
from core.views.charts.fits import effects_figure
from core.views.fits.advice import error_form_offers
from core.views.fits.cards import cards_key
from core.views.fits.sentences import method_key
from pages.widgets.charts import show_chart
from pages.widgets.feedback import with_progress
from pages.widgets.tables import show_table

from .checks import choose_model_shown
from .hints import show_hints


def show_effects(analysis: Analysis) -> None:
    form = analysis.fits().form
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Effects", anchor=False)
        fit = choose_model_shown(analysis)
    st.caption(
        "Each is for a rise of 1, and for a curve over the whole window; Results has the effects "
        f"by period. {form.effects_note} These intervals are by formula, not by bootstrap."
    )
    with with_progress("Computing the effects") as busy:
        effects = tables.effects(busy)
    show_table(effects[effects["Method"] == fit.method.name].drop(columns="Method"))
    show_hints(error_form_offers(analysis))
    uncertainty = analysis.fits().models[fit.method.name].uncertainty
    # With one kind of effect, the chart would only repeat β(t).
    for number, curves in enumerate(() if form.gives_ratios else fit.data.curves):
        figure = effects_figure(
            curves, fit.effects([side.betas[number] for side in uncertainty.sides], uncertainty)
        )
        show_chart(figure, f"effects-{number}")

    symbols = join_words(one.symbol for one in form.parameters)
    st.subheader(f"{symbols} under each method", anchor=False)
    show_table(tables.estimates(analysis))
    st.caption(markdown_text(f"{cards_key(analysis.fits())} {method_key(analysis.fits().models)}"))
    st.subheader("Coefficients", anchor=False)
    if not analysis.fits().data.terms:
        st.caption("To adjust for confounders, add covariates on the Data page.")
    show_table(tables.coefficients(analysis))
