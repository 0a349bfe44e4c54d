"""The choices behind the maps and the test for clusters."""

from typing import Annotated, Literal

from pydantic import Field, PositiveInt

from .base import Choices
from .declarations import Control, Flag

Variable = Literal["outcome", "curve-mean", "curve-value", "peak-time", "score"]
Measure = Literal["values", "rate", "smoothed-rate", "automatic"]
Correction = Literal["fdr", "bonferroni", "none"]
Scheme = Literal["quantile", "natural-breaks", "equal-interval", "box"]
Palette = Literal["blue-green", "red", "purple", "viridis", "grey", "diverging"]

MAX_PERMUTATIONS = 9_999_999
MAX_COMPONENT = 3
_PALETTES = (
    *("Yellow to blue", "Yellow to red", "Blue to purple", "Viridis", "Greys"),
    "Blue to red, centred on zero",
)
_CURVE_NUMBER = Flag(
    "--curve-number",
    help="Which of several curves, from 1.",
    kind=PositiveInt,
    default=1,
    store=lambda n: n - 1,
)


class MoranSettings(Choices):
    """Which variable is explored, and how its clusters are tested."""

    statistic: Annotated[str, Flag("--statistic", "S"), Control("Statistic")] = "moran"
    """The test for clusters: `moran`, `getis-ord` or `geary`."""
    ranks: Annotated[bool, Flag("--ranks"), Control("Use ranks")] = False
    """Test each area's rank in place of its value, so that a few extreme areas cannot hide clusters
    elsewhere."""
    variable: Annotated[
        Variable,
        Flag("--variable"),
        Control("Variable", names=("Outcome", "Curve mean", "Over time", "Peak time", "Shape")),
    ] = "outcome"
    """What is mapped and tested: the outcome, or each curve's mean, its value at one time, the time
    of its peak, or its shape, as a score on a principal component."""
    curve: Annotated[
        int, _CURVE_NUMBER, Control("Curve", help="Which of the curves is mapped and drawn.")
    ] = Field(0, ge=0)
    """Which of several curves, counted from 0."""
    component: Annotated[int, Flag("--component"), Control("Score on")] = Field(
        1, ge=1, le=MAX_COMPONENT
    )
    """The principal component of the score. The first is the main way in which the curves differ,
    often their level. Later ones often show their timing."""
    window: Annotated[
        Literal["train", "test"], Flag("--window"), Control("Window", names=("Training", "Test"))
    ] = "train"
    """The window whose values are tested and whose curves are drawn."""
    time: Annotated[str | None, Flag("--at", "TIME")] = None
    """The time of `curve-value`, as an ISO date or a number. Left empty, the window's last."""
    measure: Annotated[
        Measure, Flag("--measure"), Control("Shown as", names=("Values", "Rates", "Smoothed"))
    ] = "values"
    """Rates are per 100,000 people. Smoothed rates (empirical Bayes) draw the unsteady rates of
    small populations towards the overall rate. The automatic choice is rates for counts that follow
    the population. The models are not affected."""
    permutations: Annotated[int | None, Flag("--permutations"), Control("Permutations", 1000)] = (
        Field(None, ge=99, le=MAX_PERMUTATIONS)
    )
    """How often the values are shuffled over the map to see what chance gives. More allow smaller
    p-values. Left empty, what the correction needs, within a bound on the work."""
    sequential: Annotated[bool, Flag("--sequential"), Control("Stop early")] = False
    """Stop shuffling for an area once it is plainly unremarkable. It is much quicker, and the
    p-values stay valid. It is on for new dashboard studies."""
    correction: Annotated[Correction, Flag("--correction"), Control("Correction")] = "fdr"
    """When every area is tested, some pass by chance. The false discovery rate limits their share
    of the marked areas. Bonferroni guards against even one, and can take a minute. With no
    correction, about 5% of areas are marked on pure noise."""
    level: Annotated[float, Flag("--level", "P"), Control("Significance level", 0.01)] = Field(
        0.05, ge=0.0001, le=0.25
    )
    """An area is marked when its corrected p-value is at most this."""
    seed: Annotated[int, Flag("--seed"), Control("Seed")] = Field(0, ge=0)
    """The same seed gives the same p-values. Another shows which areas are borderline."""


class RiskSettings(Choices):
    threshold: Annotated[
        float, Flag("--threshold", "R"), Control("Threshold", 0.1, (0.01, None))
    ] = Field(1.0, gt=0)
    """Each area's probability of a relative risk above this is given."""


class MapSettings(Choices):
    """How maps look. No computed result depends on these."""

    scheme: Annotated[
        Scheme,
        Control("Classes", names=("Quantiles", "Natural breaks", "Equal intervals", "Box map")),
    ] = "quantile"
    """Quantiles put as many areas in each class, and suit skewed counts. Natural breaks follow gaps
    in the values. Equal intervals suit evenly spread values. A box map shows quartiles, and
    outliers beyond 1.5 times the interquartile range."""
    classes: Annotated[int, Control("Number of classes", slider=True)] = Field(7, ge=2, le=9)
    """Tied values can leave fewer classes than this. A box map always has six."""
    palette: Annotated[Palette, Control("Colours", names=_PALETTES)] = "blue-green"
    """All can be read with the common kinds of colour blindness. Centre on zero for changes and
    differences."""
    beside: Annotated[Literal["window", "variable", "nothing"], Control("Second map")] = "window"
    """The training and the test window share one scale. The outcome and the curve have a scale
    each."""
    local: Annotated[
        Literal["clusters", "significance"], Control("Map", names=("Clusters", "Significance"))
    ] = "clusters"
    """Whether the areas that pass the test are coloured by their kind, or by their p-value."""
