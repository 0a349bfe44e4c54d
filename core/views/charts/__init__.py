"""Figures, as Plotly charts and as map layers."""
