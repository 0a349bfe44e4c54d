"""The choices behind the maps and Moran's I."""

from typing import Literal

from pydantic import Field

from .base import Choices

Variable = Literal["outcome", "curve-mean", "curve-value"]
Measure = Literal["values", "rate", "smoothed-rate"]
Correction = Literal["fdr", "bonferroni", "none"]
Scheme = Literal["quantile", "natural-breaks", "equal-interval", "box"]
Palette = Literal["blue-green", "red", "purple", "viridis", "grey", "diverging"]

MIN_PERMUTATIONS, MAX_PERMUTATIONS = 99, 9_999_999


class MoranSettings(Choices):
    """Which variable is explored, and how its clusters are tested."""

    statistic: str = "moran"
    """A name among `core.statistics.STATISTICS`."""
    variable: Variable = "outcome"
    curve: int = Field(0, ge=0)
    """Which of several curves, counted from 0."""
    window: Literal["train", "test"] = "train"
    time: str | None = None
    """The time of `curve-value`, as an ISO date or a number. None is the window's last."""
    measure: Measure = "values"
    permutations: int | None = Field(None, ge=MIN_PERMUTATIONS, le=MAX_PERMUTATIONS)
    """None is as many as the correction needs, within a bound on the work."""
    correction: Correction = "fdr"
    level: float = Field(0.05, ge=0.0001, le=0.25)
    seed: int = Field(0, ge=0)


class RiskSettings(Choices):
    threshold: float = Field(1.0, gt=0)
    """The relative risk whose probability of being exceeded is mapped."""


class MapSettings(Choices):
    """How maps look. No computed result depends on these."""

    scheme: Scheme = "quantile"
    classes: int = Field(7, ge=2, le=9)
    palette: Palette = "blue-green"
    beside: Literal["window", "variable", "nothing"] = "window"
    """The second map: the other window on the same scale, or the other variable on its own."""
    local: Literal["clusters", "significance"] = "clusters"
