"""The choices of the analysis of delayed effects."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Choices
from .data import Step
from .declarations import Control, Flag

ControlName = Literal["season", "month", "time"]
Percentile = Annotated[float, Field(gt=0, lt=100)]
_SHAPE = Control("Shape", names=("Straight line", "Spline, which bends"))
_COMPARED_WITH = Control(
    "Compare each time with",
    names=("The same month in other years", "Other days of its month", "Other areas at that time"),
)


class DelaySettings(Choices):
    """How an outcome over time is explained by the curves' recent past."""

    max_delay: Annotated[int | None, Flag("--max-delay"), Control("Longest delay")] = Field(
        None, ge=0, le=365
    )
    """The longest delay, in time steps. Left empty, 21 days, 8 weeks, 6 months or 5 years, and at
    most a quarter of the times."""
    shape: Annotated[Literal["line", "spline"], Flag("--shape"), _SHAPE] = "line"
    """Whether the effect is straight in the curve's value, or may bend."""
    knots: Annotated[tuple[Percentile, ...], Flag("--knots", "50,90")] = Field(
        (50, 90), min_length=1, max_length=6
    )
    """The percentiles of the curve at which the spline has its inner knots."""
    reference: Annotated[float | None, Flag("--reference", "VALUE"), Control("Reference value")] = (
        None
    )
    """The value of the first curve that others are compared with. Left empty, its median."""
    control: Annotated[ControlName | None, Flag("--control"), _COMPARED_WITH] = None
    """What each time is compared with: the same month in other years (`season`), other days of its
    month (`month`), or other areas at that time (`time`). Left empty, what suits the times."""
    family: Annotated[
        Literal["counts", "normal"] | None,
        Flag("--family"),
        Control("Outcome", names=("Counts", "Measured")),
    ] = None
    """Counts change by percentages, and a `normal` outcome in its own units. Left empty, counts
    where the outcome's file holds whole numbers."""
    every: Annotated[
        Step | None, Flag("--time-step"), Control("Time step", names=("Weeks", "Months"))
    ] = None
    """Bring all the series to weeks or months. Left empty, the longest step that one has."""
    log_rates: Annotated[bool, Flag("--log-rates"), Control("Curves as log rates")] = False
    """Take curves of counts as log(1 + rate per 100,000), so that effects are per doubling."""
    week_dates: Annotated[Literal["first", "last"] | None, Flag("--week-dates")] = None
    """Which day of its week the date of a weekly value is. Left empty, the last for Saturdays and
    for running totals, and otherwise the first."""
