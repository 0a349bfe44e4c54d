"""Predictions from newly uploaded curves."""

import streamlit as st

from core.analysis import Analysis
from core.results.diagnosis import forecast_layers, forecast_table

from .. import session
from ..area_table import show_area_table
from ..feedback import show_notices, working
from ..map_view import show_maps


def show_predictions(analysis: Analysis) -> None:
    st.caption(
        "Predict the outcome from new curves, for these areas or for others. No outcome is needed."
    )
    if not session.settings().new_data.curves:
        return
    with working("Predicting") as analysis:
        forecast = analysis.forecast()
    show_notices(forecast.notices)
    show_maps(forecast.areas, forecast_layers(analysis), key="forecast-maps", height=330)
    table = forecast_table(analysis)
    show_area_table(table, "forecast")
