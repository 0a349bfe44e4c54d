"""Delayed effects for people: sentences, charts, tables and JSON."""
