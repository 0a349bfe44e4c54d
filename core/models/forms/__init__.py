"""The forms of the model, each of which fits a design."""
