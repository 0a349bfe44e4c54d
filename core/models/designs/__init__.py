"""Turning curves into the columns of a regression."""
