"""Judging and using fits: scores, validation, the bootstrap, simulation and forecasts."""
