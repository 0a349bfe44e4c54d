"""The fits side by side."""

from contextlib import suppress

import streamlit as st

from core.analysis import Analysis
from core.analysis.analysis import LARGE
from core.analysis.steps import BOOTSTRAP, FITS
from core.base.errors import CurveMapError
from core.base.text import markdown_text
from core.models.methods import chosen_methods
from core.views.betas import beta_views
from core.views.cards import cards_html
from core.views.charts.fits import observed_figure, observed_scatter
from core.views.diagnosis import observed_and_modelled, residual_layers, shown_model
from core.views.finding import explained_sentence
from core.views.fit_sentences import band_limits, band_sources, beta_caveats
from core.views.maps.explored import mapped_areas
from core.views.risk import ratio_layers
from pages.shell import session
from pages.widgets.charts import show_chart
from pages.widgets.controls import lazy_section, setting_widget
from pages.widgets.feedback import show_notices
from pages.widgets.map_view import show_linked_chart, show_maps
from pages.widgets.methods import method_cells

from .periods import show_periods

WINDOWS = {"train": "Training window", "test": "Test window"}


def fit_showing_cards(analysis: Analysis) -> None:
    """Where fits take seconds each, show every method's card as soon as it is fitted."""
    if analysis.has(FITS) or not (
        analysis.settings.data.counts or len(analysis.study().ids) > LARGE
    ):
        return
    names, slot = [one.name for one in chosen_methods(analysis.settings.model)], st.empty()
    for count in range(1, len(names) + 1):

        def progress(share: float, doing: str, count: int = count) -> None:
            # The earlier methods are kept, so only the last stretch of the bar is new work.
            own = max(0.0, share * (count + 2) - count) / 2
            analysis.progress((count - 1 + own) / len(names), doing)

        some = Analysis(
            analysis.settings.changed("model.methods", names[:count]).changed("view.requested", ()),
            analysis.cache,
            progress,
        )
        with suppress(CurveMapError):  # The whole set of fits reports it.
            slot.html(cards_html(some))
    slot.empty()


def _show_risks(analysis: Analysis) -> None:
    if risks := (fit := shown_model(analysis).fit).risks:
        st.subheader("Relative risk", anchor=False)
        st.markdown(markdown_text(explained_sentence(fit)))
        layers = ratio_layers(risks, f"Under {fit.method.name}", unexplained=True)
        show_maps(mapped_areas(analysis), layers, key="fitted-risk-maps", height=380)


def show_results(analysis: Analysis) -> None:
    _show_betas(analysis)
    show_periods(analysis)
    _show_risks(analysis)
    study, selected = analysis.study(), analysis.settings.view.selected
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.subheader("Observed against fitted", anchor=False)
        window = "train" if study.test is None else _choose_window()
    observed, modelled = observed_and_modelled(analysis, window)
    title = "Fitted" if window == "train" else "Predicted"
    for column, name in method_cells(modelled):
        scatter = observed_scatter(observed, modelled[name], study.areas.named, title)
        with column:
            show_linked_chart(
                observed_figure(name, scatter, selected),
                f"fitted-{name}",
                scatter.places(),
                lasso_in_view=False,
            )
    if analysis.settings.data.counts:
        st.caption(markdown_text(f"These are rates: {observed.name}."))
    if scatter.x_axis.unit is not None:
        st.caption("The outcome is very skewed, so these axes are logarithmic except near zero.")
    st.subheader("Residuals", anchor=False)
    st.caption(f"Observed minus {title.lower()}, on one scale. Above zero, the model is too low.")
    layers = residual_layers(analysis, window)
    across = 3 if len(layers) > 4 else 2
    show_maps(mapped_areas(analysis), layers, key="residual-maps", height=330, columns=across)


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
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("β(t): when the curve matters", anchor=False)
        setting_widget(
            st.toggle,
            "95% bands",
            "view.bands",
            help="Where a band stays clear of zero, the curve at that time goes with the outcome.",
        )
        overlay = setting_widget(
            st.toggle, "Overlay", "view.overlay", help="All methods in one chart."
        )
        resampling = "Intervals from refitting on resampled outcomes."
        if any(model.fit.can_resample for model in analysis.fits().models.values()):
            lazy_section(st.popover, "Bootstrap", "replay", _choose_bootstrap, help=resampling)
    views = beta_views(analysis)
    for number, view in enumerate(views):
        if len(views) > 1:
            st.markdown(f"**{markdown_text(view.title)}**")
        if overlay:
            show_chart(view.overlay(), f"beta-{number}")
        for column, name in () if overlay else method_cells(view.bands):
            with column:
                show_chart(view.panel(name), f"beta-{number}-{name}")
        st.caption(markdown_text(view.caption))
    st.caption(markdown_text(band_limits(analysis)), help=markdown_text(band_sources(analysis)))
    for caveat in beta_caveats(analysis):
        st.markdown(f":material/lightbulb: {markdown_text(caveat)}")
    if analysis.is_wanted(BOOTSTRAP):
        show_notices(analysis.run(BOOTSTRAP).notices, "Notices on the bootstrap")


def _choose_bootstrap() -> None:
    st.caption(
        "Refits every model with components many times, components included. It allows for areas "
        "of unequal variance, and for PLS components that depend on the outcome."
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
