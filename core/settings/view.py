"""What the user is looking at. No computed result depends on these."""

from typing import Annotated, Literal

from .base import Choices
from .declarations import Control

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
    model: Annotated[str, Control("Method shown")] = "RFPC"
    """The method to examine. Robust ones show outliers best, as they do not bend to them."""
    residual_window: Annotated[
        Literal["train", "test"], Control("Window", names=("Training window", "Test window"))
    ] = "train"
    """The window the models were fitted to, or the later one that they predict."""
    trim: float | None = None
    """The trimming in views that have room for one only. Left empty, the largest of
    `compare.trims`."""
    fit_section: Literal[
        "results", "effects", "residuals", "outliers", "diagnostics", "predict"
    ] = "results"
    """The open section of the Fit page."""
    bands: Annotated[bool, Control("95% bands")] = True
    """Draw β(t) with its band. Where that stays clear of zero, the curve goes with the outcome."""
    overlay: Annotated[bool, Control("Overlay")] = False
    """Draw all the methods' β(t) in one chart."""
    list_every_area: Annotated[bool, Control("List every area")] = False
    """Beside the outliers, list the regular areas, with the weight that each had in the fit."""
    export_explored: Annotated[bool, Control("With my view from Explore")] = True
    """Whether the downloads map and test what `moran` and `maps` choose. If not, they show the
    outcome as a new study does. Off for new dashboard studies."""
    appendix: Annotated[bool, Control("With the appendix")] = True
    """The report's last pages: what was assumed, and checks of each method."""
