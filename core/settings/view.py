"""What the user is looking at. No computed result depends on these."""

from typing import Literal

from .base import Choices

StepName = Literal[
    "fits",
    "bootstrap",
    "validation",
    "component_search",
    "sensitivity",
    "forms",
    "risk",
    "delays",
    "monte_carlo",
]


class ViewSettings(Choices):
    """Which results are asked for, and how the dashboard shows them."""

    selected: tuple[str, ...] = ()
    """Ids of the areas that stand out in every map, plot and table."""
    requested: tuple[StepName, ...] = ()
    """The slow steps to take. In the dashboard, each has a button."""
    model: str = "RFPC"
    """The method whose outliers and diagnostics are shown."""
    residual_window: Literal["train", "test"] = "train"
    """The window whose fitted values and residuals are shown."""
    trim: float | None = None
    """The trimming in views that have room for one only. Left empty, the largest of
    `compare.trims`."""
    fit_section: Literal[
        "results", "effects", "residuals", "outliers", "diagnostics", "predict"
    ] = "results"
    """The open section of the Fit page."""
    bands: bool = True
    """Whether β(t) is drawn with its 95% bands."""
    overlay: bool = False
    """Whether the methods' β(t) share one chart."""
    list_every_area: bool = False
    """Whether the list of outliers also has the regular areas."""
    export_explored: bool = True
    """Whether the downloads map and test what `moran` and `maps` choose. If not, they show the
    outcome as a new study does. Off for new dashboard studies."""
    appendix: bool = True
    """Whether the report ends with its notes and diagnostics."""
