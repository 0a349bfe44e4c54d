"""The sections of the Weights page."""
