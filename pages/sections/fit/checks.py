"""One model in detail: its outliers and its diagnostics."""

import streamlit as st

from core.analysis import Analysis
from core.base.text import markdown_text
from core.models.forms.form import Fit
from core.models.methods import METHODS
from core.views.charts import fits as figures
from core.views.charts.curves import curves_figure
from core.views.fits import diagnosis
from core.views.fits.sentences import innovation_sentence, outlier_sentence
from core.views.maps.explored import mapped_areas
from pages.widgets.area_table import show_area_table
from pages.widgets.charts import show_chart
from pages.widgets.controls import control_widget
from pages.widgets.feedback import with_progress
from pages.widgets.map_view import show_linked_chart, show_maps


def choose_model_shown(analysis: Analysis) -> Fit:
    fit = diagnosis.shown_model(analysis).fit
    control_widget(
        "view.model",
        st.selectbox,
        names={name: f"{name}: {METHODS[name].full_name}" for name in analysis.fits().models},
        show=lambda _: fit.method.name,
        label_visibility="collapsed",
        width=380,
    )
    return fit


def show_outliers(analysis: Analysis) -> None:
    fit, study = choose_model_shown(analysis), analysis.study()
    names, selected = study.areas.named, analysis.settings.view.selected
    st.markdown(markdown_text(outlier_sentence(fit)))
    left, right = st.columns(2)
    with left:
        scatter = figures.outlier_scatter(fit, names)
        show_linked_chart(
            figures.outlier_figure(fit, scatter, selected), "outliers", scatter.places()
        )
    with right:
        show_maps(mapped_areas(analysis), [diagnosis.outlier_layer(fit)], key="outlier-map")
    st.caption(
        "A vertical outlier has a usual curve but an outcome far from the model. A leverage point "
        "has an unusual curve: good if its outcome fits, bad if not. Pick areas in the plot, the "
        "map or the list to see their curves."
    )
    everyone = control_widget("view.list_every_area")
    show_area_table(diagnosis.unusual_areas(fit, names, everyone), "outliers")
    for number, curves in enumerate(study.train.curves):
        show_linked_chart(curves_figure(curves, names, selected), f"outlier-curves-{number}")


def show_diagnostics(analysis: Analysis) -> None:
    fit, study = choose_model_shown(analysis), analysis.study()
    if fit.design.variance_shares:
        _show_components(fit)
    left, right = st.columns(2)
    with left:
        st.subheader("Q-Q plot", anchor=False)
        scatter = figures.quantile_scatter(fit, study.areas.named)
        figure = figures.quantile_figure(fit.method.name, scatter, analysis.settings.view.selected)
        show_linked_chart(figure, "quantiles", scatter.places())
        st.caption(
            "Normal errors follow the dotted line. Ends that leave it call for a robust fit."
        )
    if fit.form.residual is None:
        return
    with right:
        st.subheader("Clustering left over", anchor=False)
        with with_progress("Testing for clustering") as busy:
            result = diagnosis.innovation_moran(busy, fit)
        st.metric(
            "Moran's I of what is left unexplained",
            f"{result.overall:.3f}".replace("-", "−"),
            help=f"Near 0 means no clustering. What is left unexplained is {fit.form.residual}.",
        )
        st.markdown(markdown_text(innovation_sentence(result)))


def _show_components(fit: Fit) -> None:
    left, right = st.columns(2)
    with left:
        st.subheader("Scree plot", anchor=False)
        show_chart(figures.scree_figure(fit), "scree")
        st.caption(f"{fit.method.name} uses as many components as there are coloured bars.")
    with right:
        st.subheader("Component shapes", anchor=False)
        for number, shapes in enumerate(fit.design.shapes):
            show_chart(figures.shapes_figure(fit.data.curves[number], shapes), f"shapes-{number}")
        st.caption("β(t) is a weighted sum of the components. Up to six are drawn.")
