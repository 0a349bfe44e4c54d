"""What the user is looking at. No computed result depends on these."""

from .base import Choices


class ViewSettings(Choices):
    selected: tuple[str, ...] = ()
    """Ids of the areas that stand out in every map, plot and table."""
    requested: tuple[str, ...] = ()
    """Steps of `Analysis` that wait for a button and have been asked for."""
