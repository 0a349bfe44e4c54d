"""Spatial weights: how they are built, stored and solved with."""
