"""The study's data and its weights, described."""
