"""The choices behind the maps and the test for clusters."""

from typing import Annotated, Literal

from pydantic import Field, PositiveInt

from .base import Choices
from .declarations import Flag

Variable = Literal["outcome", "curve-mean", "curve-value", "peak-time", "score"]
Measure = Literal["values", "rate", "smoothed-rate", "automatic"]
Correction = Literal["fdr", "bonferroni", "none"]
Scheme = Literal["quantile", "natural-breaks", "equal-interval", "box"]
Palette = Literal["blue-green", "red", "purple", "viridis", "grey", "diverging"]

MIN_PERMUTATIONS, MAX_PERMUTATIONS = 99, 9_999_999
MAX_COMPONENT = 3
_CURVE_NUMBER = Flag(
    "--curve-number",
    help="Which of several curves, from 1.",
    kind=PositiveInt,
    default=1,
    store=lambda n: n - 1,
)


class MoranSettings(Choices):
    """Which variable is explored, and how its clusters are tested."""

    statistic: Annotated[str, Flag("--statistic", "S")] = "moran"
    """The test for clusters: `moran`, `getis-ord` or `geary`."""
    ranks: Annotated[bool, Flag("--ranks")] = False
    """Whether the values' ranks are tested, so that a few extreme areas cannot hide clusters."""
    variable: Annotated[Variable, Flag("--variable")] = "outcome"
    """The outcome, or a summary of each curve: its mean, value at a time, peak time or score."""
    curve: Annotated[int, _CURVE_NUMBER] = Field(0, ge=0)
    """Which of several curves, counted from 0."""
    component: Annotated[int, Flag("--component")] = Field(1, ge=1, le=MAX_COMPONENT)
    """The principal component of `score`, counted from 1."""
    window: Annotated[Literal["train", "test"], Flag("--window")] = "train"
    """The window whose values are tested."""
    time: Annotated[str | None, Flag("--at", "TIME")] = None
    """The time of `curve-value`, as an ISO date or a number. Left empty, the window's last."""
    measure: Annotated[Measure, Flag("--measure")] = "values"
    """The values as they are, as rates per 100,000, or as rates smoothed by empirical Bayes.
    "automatic" gives rates of counts that follow the population, and other values as they are."""
    permutations: Annotated[int | None, Flag("--permutations")] = Field(
        None, ge=MIN_PERMUTATIONS, le=MAX_PERMUTATIONS
    )
    """How often the map is shuffled. Left empty, what the correction needs, within a bound on the
    work."""
    sequential: Annotated[bool, Flag("--sequential")] = False
    """Whether plainly unremarkable areas get fewer permutations. On for new dashboard studies."""
    correction: Annotated[Correction, Flag("--correction")] = "fdr"
    """The correction for testing every area."""
    level: Annotated[float, Flag("--level", "P")] = Field(0.05, ge=0.0001, le=0.25)
    """An area is marked when its corrected p-value is at most this."""
    seed: Annotated[int, Flag("--seed")] = Field(0, ge=0)
    """The seed of the permutations."""


class RiskSettings(Choices):
    threshold: Annotated[float, Flag("--threshold", "R")] = Field(1.0, gt=0)
    """The relative risk whose probability of being exceeded is mapped."""


class MapSettings(Choices):
    """How maps look. No computed result depends on these."""

    scheme: Scheme = "quantile"
    """How values are divided into classes."""
    classes: int = Field(7, ge=2, le=9)
    """The number of classes."""
    palette: Palette = "blue-green"
    """The colours of the classes."""
    beside: Literal["window", "variable", "nothing"] = "window"
    """The second map: the other window on the same scale, or the other variable on its own."""
    local: Literal["clusters", "significance"] = "clusters"
    """Whether the areas that pass the test are coloured by their kind, or by their p-value."""
