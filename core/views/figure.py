"""A captioned figure, as the report and the downloads hold it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

# The process that draws only charts starts much sooner without these.
if TYPE_CHECKING:
    import plotly.graph_objects as go

    from ..study import Areas
    from .maps.layers import Layer

MILLIMETRE = 1 / 25.4
SINGLE_COLUMN, DOUBLE_COLUMN = 89 * MILLIMETRE, 183 * MILLIMETRE
SIMULATED = "Simulated data"
THINNED = "Points that would overlap may be drawn once."


@dataclass(frozen=True, eq=False)
class ReportFigure:
    """One figure: a few charts, or a few maps of `areas`."""

    name: str
    caption: str
    panels: Sequence[go.Figure | Layer]
    areas: Areas | None = None
    wide: bool = False
    """Whether its one panel is better across the page than in a column."""
    leads: bool = False
    """The report's first page shows the first chart and the first map that have this."""
    label: str = ""
    """Printed in its corner, as a warning that the data are simulated."""

    @property
    def width(self) -> float:
        return DOUBLE_COLUMN if self.wide or len(self.panels) > 1 else SINGLE_COLUMN


def numbered(name: str, number: int) -> str:
    """The name of a figure that comes once for each curve, counted from 0."""
    return f"{name}-{number + 1}" if number else name
