"""Tying a table's rows to the areas, by id, name or lookup table."""
