"""Predictions from newly uploaded curves."""

import streamlit as st

from core.analysis import Analysis
from core.export.csv import csv_bytes
from core.views.fits.diagnosis import forecast_layers, forecast_table
from pages.sections.data.new_data import new_data_inputs
from pages.widgets.area_table import show_area_table
from pages.widgets.feedback import show_notices, with_progress
from pages.widgets.files import offer_file
from pages.widgets.map_view import show_maps


def show_predictions(analysis: Analysis) -> None:
    st.caption(
        "Predict the outcome from new curves, for these areas or for others. No outcome is needed."
    )
    if new_data_inputs() is None:
        return
    with with_progress("Predicting") as analysis:
        forecast = analysis.forecast()
    show_notices(forecast.notices)
    show_maps(forecast.areas, forecast_layers(analysis), key="forecast-maps", height=330)
    table = forecast_table(analysis)
    show_area_table(table, "forecast")
    help = "Each area's predicted outcome under each model."
    offer_file("Download the predictions (CSV)", lambda: csv_bytes(table), "predictions.csv", help)
