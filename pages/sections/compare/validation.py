"""Fairer comparisons: in other forms, under other weights, and on regions that were held out."""

from contextlib import suppress
from functools import partial

import streamlit as st

from core.analysis import Analysis
from core.analysis.fit_checks import validates_quickly
from core.analysis.steps import COMPONENT_SEARCH, FORM_COMPARISON, SENSITIVITY, VALIDATION
from core.base.errors import CurveMapError
from core.base.text import markdown_text, percent
from core.models.forms.form import COMPONENTS
from core.views.charts.comparison import component_search_figure
from core.views.comparison import grids
from core.views.comparison.forms import TESTS_NOTE, forms_sentence, forms_table, score_test_table
from core.views.comparison.verdict import validation_sentence
from core.views.fits import sentences as wording
from core.views.fits.diagnosis import region_layer
from core.views.tables import flat, held_out
from pages.shell import session
from pages.widgets.charts import show_chart
from pages.widgets.controls import control_widget, lazy_section, request_button, setting_widget
from pages.widgets.feedback import show_notices, with_progress
from pages.widgets.map_view import show_maps
from pages.widgets.tables import show_table, show_with_download

SYMBOL = COMPONENTS.symbol


def _choose_trim(analysis: Analysis, key: str) -> None:
    setting_widget(
        st.segmented_control,
        "Trimmed",
        "view.trim",
        help="The share of worst-fitted areas left out of the errors below.",
        show=lambda _: grids.single_trim(analysis),
        key=key,
        options=sorted(set(analysis.settings.compare.trims)),
        format_func=percent,
        required=True,
    )


def show_forms() -> None:
    if session.analysis().study().kind.is_count:
        return
    st.subheader("Which form do the data favour?", anchor=False)
    st.caption("Refits every method in the lag, error and Durbin forms, to see which suits best.")
    if not request_button(FORM_COMPARISON, "Compare forms", help="Refit the models in each form."):
        return
    with with_progress("Fitting the other forms") as analysis:
        forms = analysis.run(FORM_COMPARISON)
    st.markdown(markdown_text(forms_sentence(forms)))
    _choose_trim(analysis, "forms-trim")
    show_with_download(grids.forms_html(analysis), flat(forms_table(analysis)))
    show_table(score_test_table(forms))
    st.caption(TESTS_NOTE)
    show_notices(forms.notices, "Notices on the other forms")


def show_sensitivity() -> None:
    st.subheader("Does the choice of weights matter?", anchor=False)
    st.caption("Refits every method with the usual kinds of neighbours, and with none at all.")
    if not request_button(SENSITIVITY, "Compare weights", help="Refit the models under each W."):
        return
    with with_progress("Fitting under other weights") as analysis:
        notices = analysis.run(SENSITIVITY).notices
    _choose_trim(analysis, "weights-trim")
    table = flat(analysis.run(SENSITIVITY).table(analysis.study(), analysis.settings.compare.trims))
    show_with_download(grids.sensitivity_html(analysis), table)
    st.markdown(markdown_text(wording.sensitivity_sentence(analysis)))
    show_notices(notices, "Notices on the other weights")


def _choose_regions() -> None:
    control_widget("compare.folds")
    control_widget("compare.seed")


def validate_unasked(analysis: Analysis) -> None:
    """Without a test window, the verdict would otherwise rest on the areas that were fitted."""
    if analysis.study().test is None and validates_quickly(analysis):
        with suppress(CurveMapError):  # Its own button then gives the reason.
            analysis.run(VALIDATION)


def show_validation() -> None:
    st.subheader("How well are unseen regions predicted?", anchor=False)
    st.caption(
        "Cross-validation needs no second window. Each region in turn is predicted by models "
        "that never saw its outcomes."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        lazy_section(st.popover, "Regions", "grid_view", _choose_regions, help="How many to use.")
        validated = request_button(
            VALIDATION, "Cross-validate", help="Also fits each method with no neighbours."
        )
        has_components = any(
            m.fit.design.components for m in session.analysis().fits().models.values()
        )
        searched = has_components and request_button(
            COMPONENT_SEARCH, f"Find the best {SYMBOL}", help="Tries 1 to 8 components."
        )
    if validated:
        with with_progress("Cross-validating") as analysis:
            validation = analysis.run(VALIDATION)
        if (table := held_out(analysis)) is not None:
            show_with_download(grids.validation_html(analysis), flat(table))
        st.markdown(markdown_text(validation_sentence(analysis)))
        show_notices(validation.notices, "Notices on the cross-validation")
        areas, layers = analysis.study().areas, [region_layer(validation.blocks)]
        regions = partial(show_maps, areas, layers, key="regions", selectable=False)
        lazy_section(st.expander, "The regions", "map", regions)
    if searched:
        _show_component_search()


def _show_component_search() -> None:
    with with_progress(f"Cross-validating each {SYMBOL}") as analysis:
        search = analysis.run(COMPONENT_SEARCH)
    _choose_trim(analysis, "search-trim")
    errors = search.errors_by_count(grids.single_trim(analysis))
    show_notices(search.notices, "Notices on the search")
    if errors.empty:
        return
    show_chart(component_search_figure(errors), "component-search")
    best = errors.idxmin()
    with st.container(horizontal=True):
        for count, methods in best.groupby(best):
            st.button(
                f"Use {SYMBOL} = {count} (best for {', '.join(methods.index)})",
                help="Refit with this many components.",
                on_click=session.change,
                args=("model.components", int(count)),
            )
    st.caption(f"The best {SYMBOL} was chosen by its error, so that error is a little optimistic.")
