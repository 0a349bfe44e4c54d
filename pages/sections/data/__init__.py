"""The sections of the Data page, and the inputs for new curves."""
