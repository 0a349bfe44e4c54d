"""Notices that are too important to fold away."""


class Caution(str):
    """A notice that the results may mislead. The Data page shows it unasked."""
