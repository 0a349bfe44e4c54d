"""The fitted models, described."""
