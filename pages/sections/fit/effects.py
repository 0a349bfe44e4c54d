"""Coefficients and spatial effects, with their intervals."""

import pandas as pd
import streamlit as st

from core.analysis import Analysis
from core.models.uncertainty import EFFECTS
from core.views import tables
from core.views.charts.fits import effects_figure
from pages.widgets.charts import show_chart
from pages.widgets.feedback import with_progress

from .checks import choose_model_shown


def show_effects(analysis: Analysis) -> None:
    st.subheader("ρ and σ", anchor=False)
    _show(tables.estimates(analysis))
    st.subheader("Coefficients", anchor=False)
    if not analysis.fits().problem.terms:
        st.caption("To adjust for confounders, add covariates on the Data page.")
    _show(tables.coefficients(analysis))

    st.subheader("Direct, indirect and total effects", anchor=False)
    st.caption(
        "A change in an area moves its own outcome (direct) and, through ρ, the other areas' "
        "(indirect, summed over them). Figures are averages over areas; intervals are by formula."
    )
    fit = choose_model_shown(analysis)
    with with_progress("Computing the effects") as busy:
        effects = tables.effects(busy)
    _show(effects[effects["Method"] == fit.method.name].drop(columns="Method"))
    factors = dict(zip(EFFECTS, fit.multipliers[0], strict=True))
    for number, beta in enumerate(fit.betas()):
        show_chart(
            effects_figure(analysis.study().train.curves[number], beta, factors),
            f"effects-{number}",
        )


def _show(table: pd.DataFrame) -> None:
    st.dataframe(tables.as_text(table), hide_index=True, height="content")
