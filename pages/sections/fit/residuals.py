"""How close each method comes to the observed outcome, and where it misses."""

import streamlit as st

from core.analysis import Analysis
from core.base.text import markdown_text
from core.views.charts.fits import axis_notes, observed_figure, observed_scatter
from core.views.fits.diagnosis import observed_and_modelled, residual_layers
from core.views.fits.sentences import method_key
from core.views.maps.explored import mapped_areas
from pages.widgets.controls import control_widget
from pages.widgets.map_view import show_linked_chart, show_maps
from pages.widgets.methods import method_cells


def show_residuals(analysis: Analysis) -> None:
    study, selected = analysis.study(), analysis.settings.view.selected
    window = analysis.settings.view.residual_window if study.test else "train"
    word = "fitted" if window == "train" else "predicted"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"Observed against {word}", anchor=False)
        if study.test:
            control_widget("view.residual_window", label_visibility="collapsed")
    observed, modelled = observed_and_modelled(analysis, window)
    scatters = {
        name: observed_scatter(observed, values, study.areas.named, word.title())
        for name, values in modelled.items()
    }
    rates = [f"These are rates: {observed.name}."] if study.kind.is_count else []
    notes = [*rates, *axis_notes(scatters.values()), method_key(scatters)]
    st.caption(markdown_text(" ".join(["A perfect fit would follow the dotted line.", *notes])))
    for column, name in method_cells(scatters):
        figure, places = observed_figure(name, scatters[name], selected), scatters[name].places()
        with column:
            show_linked_chart(figure, f"{word}-{name}", places, lasso_in_view=False)
    st.subheader("Where the models miss", anchor=False)
    st.caption(f"A residual is observed minus {word}. Above zero, the model is too low.")
    layers = residual_layers(analysis, window)
    across = 3 if len(layers) > 4 else 2
    show_maps(mapped_areas(analysis), layers, key="residual-maps", height=330, columns=across)
