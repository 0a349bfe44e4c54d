"""The main results: one method's β(t) and effects, then all the fits side by side."""

from contextlib import suppress

import streamlit as st

from core.analysis import Analysis
from core.analysis.analysis import LARGE
from core.analysis.steps import BOOTSTRAP, FITS
from core.base.errors import CurveMapError
from core.base.text import markdown_text
from core.models.methods import chosen_methods
from core.views.fits.betas import BetaView, beta_views
from core.views.fits.cards import cards_html, cards_key
from core.views.fits.diagnosis import shown_model
from core.views.fits.finding import explained_sentence
from core.views.fits.sentences import band_limits, band_sources, beta_caveats
from core.views.maps.explored import mapped_areas
from core.views.risk.risks import ratio_layers
from pages.shell import session
from pages.widgets.charts import show_chart
from pages.widgets.controls import control_widget, lazy_section
from pages.widgets.feedback import show_notices
from pages.widgets.map_view import show_maps
from pages.widgets.methods import method_cells

from .hints import show_hints
from .periods import show_periods


def fit_showing_cards(analysis: Analysis) -> None:
    """Where fits take seconds each, show every method's card as soon as it is fitted."""
    if analysis.has(FITS) or not (
        analysis.study().kind.is_count or len(analysis.study().ids) > LARGE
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
    show_periods(analysis)
    _show_risks(analysis)
    _show_every_method(analysis, beta_views(analysis))


def _show_every_method(analysis: Analysis, views: list[BetaView]) -> None:
    st.subheader("The methods side by side", anchor=False)
    st.html(cards_html(analysis))
    st.caption(markdown_text(cards_key(analysis.fits())))
    with st.container(horizontal=True, vertical_alignment="center"):
        control_widget("view.bands")
        overlay = control_widget("view.overlay")
        resampling = "Intervals from refitting on resampled outcomes."
        if any(model.fit.can_resample for model in analysis.fits().models.values()):
            lazy_section(st.popover, "Bootstrap", "replay", _choose_bootstrap, help=resampling)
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
    show_hints(beta_caveats(analysis))
    if analysis.is_wanted(BOOTSTRAP):
        show_notices(analysis.run(BOOTSTRAP).notices, "Notices on the bootstrap")


def _choose_bootstrap() -> None:
    st.caption(
        "Works out the intervals of the methods that use components by refitting them many "
        "times. It allows for some areas being noisier than others."
    )
    control_widget("bootstrap.draws")
    control_widget("bootstrap.seed")
    running = session.analysis().is_wanted(BOOTSTRAP)
    st.button(
        "Back to the formulas" if running else "Run the bootstrap",
        help="Switch between intervals by formula and by bootstrap.",
        on_click=session.withdraw if running else session.request,
        args=("bootstrap",),
    )
