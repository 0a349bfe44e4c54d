"""Keeping work: in a `.curvemap` file, and in memory while a browser reloads."""
