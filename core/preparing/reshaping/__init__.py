"""A table of any layout, turned into a series for each area."""
