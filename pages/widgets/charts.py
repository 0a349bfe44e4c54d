"""Plotly charts on a page."""

import plotly.graph_objects as go
import streamlit as st

from .chart_delay import wait_for_maps

CHART_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "toImageButtonOptions": {"format": "png", "scale": 3},
}


def show_chart(figure: go.Figure, key: str) -> None:
    wait_for_maps()
    st.plotly_chart(figure, key=key, config=CHART_CONFIG)
