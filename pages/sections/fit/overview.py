"""The fits side by side."""

import streamlit as st

from core.analysis import Analysis
from core.analysis.steps import BOOTSTRAP
from core.base.text import markdown_text
from core.views.cards import cards_html
from core.views.charts.fits import beta_figure, observed_figure, observed_scatter
from core.views.diagnosis import observed_and_modelled, residual_layers
from core.views.fit_sentences import band_assumptions, beta_caveats
from core.views.maps.explored import mapped_areas
from pages.shell import session
from pages.widgets.charts import show_chart
from pages.widgets.controls import lazy_section, setting_widget
from pages.widgets.feedback import show_notices
from pages.widgets.map_view import show_linked_chart, show_maps

WINDOWS = {"train": "Training window", "test": "Test window"}


def show_cards(analysis: Analysis) -> None:
    st.html(cards_html(analysis))


def show_results(analysis: Analysis) -> None:
    _show_betas(analysis)
    study, selected = analysis.study(), analysis.settings.view.selected
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.subheader("Observed against fitted", anchor=False)
        window = "train" if study.test is None else _choose_window()
    observed, modelled = observed_and_modelled(analysis, window)
    title = "Fitted" if window == "train" else "Predicted"
    for column, (name, values) in zip(st.columns(len(modelled)), modelled.items(), strict=True):
        scatter = observed_scatter(observed, values, study.areas.named, title)
        with column:
            show_linked_chart(
                observed_figure(name, scatter, selected),
                f"fitted-{name}",
                scatter.places(),
                lasso_in_view=False,
            )
    if scatter.x_axis.unit is not None:
        st.caption("The outcome is very skewed, so these axes are logarithmic except near zero.")
    st.subheader("Residuals", anchor=False)
    st.caption(f"Observed minus {title.lower()}, on one scale. Above zero, the model is too low.")
    show_maps(
        mapped_areas(analysis), residual_layers(analysis, window), key="residual-maps", height=330
    )


def _choose_window() -> str:
    return setting_widget(
        st.segmented_control,
        "Window",
        "view.residual_window",
        help="The window the models were fitted to, or the later one that they predict.",
        options=list(WINDOWS),
        format_func=WINDOWS.get,
        required=True,
        label_visibility="collapsed",
    )


def _show_betas(analysis: Analysis) -> None:
    models, uncertainties = analysis.fits().models, analysis.uncertainties()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("β(t): how the curve bears on the outcome", anchor=False)
        banded = setting_widget(
            st.toggle,
            "95% bands",
            "view.bands",
            help="Where a band stays clear of zero, the curve at that time goes with the outcome.",
        )
        resampling = "Intervals from refitting on resampled outcomes."
        lazy_section(st.popover, "Bootstrap", "replay", _choose_bootstrap, help=resampling)
    for number, curves in enumerate(analysis.study().train.curves):
        betas = {name: model.fit.betas()[number] for name, model in models.items()}
        bands = {name: found.betas[number] for name, found in uncertainties.items() if banded}
        show_chart(beta_figure(curves, betas, bands), f"beta-{number}")
    st.caption(
        f"Click a method in the legend to hide it. {markdown_text(band_assumptions(analysis))}"
    )
    for caveat in beta_caveats(analysis):
        st.markdown(f":material/lightbulb: {markdown_text(caveat)}")
    if analysis.is_wanted(BOOTSTRAP):
        show_notices(analysis.run(BOOTSTRAP).notices, "Notices on the bootstrap")


def _choose_bootstrap() -> None:
    st.caption(
        "Refits every model many times, components included. It allows for areas of unequal "
        "variance, and for PLS components that depend on the outcome."
    )
    setting_widget(
        st.number_input,
        "Draws",
        "bootstrap.draws",
        help="More draws give steadier intervals and take longer.",
        min_value=19,
        max_value=9999,
        step=100,
    )
    setting_widget(
        st.number_input,
        "Seed",
        "bootstrap.seed",
        help="The same seed gives the same intervals.",
        min_value=0,
    )
    running = session.analysis().is_wanted(BOOTSTRAP)
    st.button(
        "Back to the formulas" if running else "Run the bootstrap",
        help="Switch between intervals by formula and by bootstrap.",
        on_click=session.withdraw if running else session.request,
        args=("bootstrap",),
    )
