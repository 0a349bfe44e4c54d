"""The main results: one method's β(t) and effects, then all the fits side by side."""

from contextlib import suppress
from functools import partial

import streamlit as st

from core.analysis import Analysis
from core.analysis.analysis import LARGE
from core.analysis.steps import BOOTSTRAP, FITS
from core.base.errors import CurveMapError
from core.base.notices import warnings_among
from core.base.text import markdown_text
from core.models.methods import METHODS
from core.views.fits.advice import fit_notices
from core.views.fits.betas import beta_views
from core.views.fits.cards import cards_html, cards_key
from core.views.fits.diagnosis import shown_model
from core.views.fits.finding import explained_sentence, finding_html, leading_first, leading_method
from core.views.fits.sentences import band_limits, band_sources, beta_caveats
from core.views.maps.explored import mapped_areas
from core.views.risk.risks import ratio_layers
from pages.shell import session
from pages.widgets.charts import show_chart
from pages.widgets.controls import control_widget, lazy_section
from pages.widgets.feedback import show_notices, show_warnings
from pages.widgets.map_view import show_maps
from pages.widgets.methods import method_cells

from .hints import show_hints
from .periods import show_periods


def fit_showing_cards(analysis: Analysis) -> None:
    """Where fits take seconds each, show the finding first, then each method as it is fitted."""
    if analysis.has(FITS) or not (
        analysis.study().kind.is_count or len(analysis.study().ids) > LARGE
    ):
        return
    names, slot = leading_first(analysis.settings.model), st.empty()
    with slot.container():
        answer, cards = st.container(), st.empty()
    for done, name in enumerate(names):
        fitted = [one for one in METHODS if one in names[: done + 1]]

        def progress(
            share: float, doing: str, done: int = done, at: int = fitted.index(name)
        ) -> None:
            # The earlier methods are kept, so only one stretch of the bar is new work.
            new = min(max(share * (done + 3) - at - 1, 0), 1)
            analysis.progress((done + new) / len(names), doing)

        settings = analysis.settings.changed("model.methods", fitted).changed("view.requested", ())
        some = Analysis(settings, analysis.cache, progress)
        with suppress(CurveMapError):  # The whole set of fits reports it.
            cards.html(cards_html(some))
            if not done and leading_method(some.fits()):
                warnings = warnings_among([*some.notices(), *fit_notices(some)])
                with answer:
                    st.html(finding_html(some))
                    # As plain text, since their buttons come with the whole page.
                    show_warnings(map(str, warnings))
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
    _show_every_method(analysis)


def _show_every_method(analysis: Analysis) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("The methods side by side", anchor=False)
        resampling = "Intervals from refitting on resampled outcomes."
        if any(model.fit.can_resample for model in analysis.fits().models.values()):
            lazy_section(st.popover, "Bootstrap", "replay", _choose_bootstrap, help=resampling)
    st.html(cards_html(analysis))
    st.caption(markdown_text(cards_key(analysis.fits())))
    show_hints(beta_caveats(analysis))
    # Drawing a chart for each method takes as long as refitting them all.
    lazy_section(st.expander, "β(t) by each method", "show_chart", partial(_show_betas, analysis))
    if analysis.is_wanted(BOOTSTRAP):
        show_notices(analysis.run(BOOTSTRAP).notices, "Notices on the bootstrap")


def _show_betas(analysis: Analysis) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        control_widget("view.bands")
        overlay = control_widget("view.overlay")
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
