"""The methods. Each turns the curves into a design, which any form can fit."""

from collections.abc import Callable
from dataclasses import dataclass

from ..base.errors import CurveMapError
from ..base.text import join_words
from ..settings.model import ModelSettings
from .data import ModelData
from .designs import components
from .designs.design import Design


@dataclass(frozen=True)
class Method:
    """All that pages, commands and exports need to know of a method."""

    name: str
    """A few capitals, which are also its key in the JSON."""
    summary: str
    """A few words for its card."""
    description: str
    """What it does, to follow its name in a methods section: "used …"."""
    colour: str
    design: Callable[[ModelData], Design]
    """It may raise `CurveMapError`, which leaves the other methods standing."""
    settings: tuple[str, ...] = ()
    """The fields of `ModelSettings` that its design depends on."""
    robust: bool = False
    """Whether forms fit it with their estimator that resists outliers."""
    dash: str = "solid"
    """Methods often agree so closely that one line hides another; dashes keep both visible."""

    @property
    def line(self) -> dict[str, object]:
        return {"color": self.colour, "dash": self.dash, "width": 2.5}


_REDUCING = ("components", "explained", "basis_size", "smoothing")
METHODS: dict[str, Method] = {}


def register(method: Method) -> None:
    """Offer a method everywhere, after those registered before."""
    METHODS[method.name] = method


# The colours are Okabe and Ito's, safe for colour-blind readers.
register(
    Method(
        "FPC",
        "Principal components",
        "used principal components",
        "#E69F00",
        components.principal,
        _REDUCING,
    )
)
register(
    Method(
        "FPLS",
        "Partial least squares",
        "used partial least squares",
        "#CC79A7",
        components.partial_least_squares,
        _REDUCING,
        dash="dash",
    )
)
register(
    Method(
        "RFPC",
        "Robust principal components",
        "used projection-pursuit principal components on an M-scale (Bali et al. 2011)",
        "#0F7FC4",
        components.robust_principal,
        _REDUCING,
        robust=True,
    )
)
register(
    Method(
        "RFPLS",
        "Robust partial least squares",
        "used partial robust M-regression (Serneels et al. 2005)",
        "#009E73",
        components.robust_partial_least_squares,
        _REDUCING,
        robust=True,
        dash="dash",
    )
)


def chosen_methods(settings: ModelSettings) -> list[Method]:
    """In the order of `METHODS`, whatever the order in which they were chosen."""
    if unknown := [name for name in settings.methods if name not in METHODS]:
        raise CurveMapError(
            f"There is no method {join_words(unknown)}. Choose from {', '.join(METHODS)}."
        )
    return [method for name, method in METHODS.items() if name in settings.methods]
