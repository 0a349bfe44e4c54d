"""The choices of the analysis of delayed effects."""

from typing import Literal

from .base import Choices

Control = Literal["season", "month", "time"]


class DelaySettings(Choices):
    max_delay: int | None = None
    shape: Literal["line", "spline"] = "line"
    knots: tuple[float, ...] = (50, 90)
    reference: float | None = None
    control: Control | None = None
    family: Literal["counts", "normal"] | None = None
