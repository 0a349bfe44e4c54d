"""The data of a study, complete and aligned by id."""

from .areas import Areas, positions
from .study import Curves, Period, Study

__all__ = ["Areas", "Curves", "Period", "Study", "positions"]
