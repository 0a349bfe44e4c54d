"""Spatial weights W: building them, and reading and writing their files."""
