"""The methods. Each turns the curves into a design, which any form can fit."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial

from ..base.errors import CurveMapError
from ..base.text import join_words
from ..settings.model import COMPONENT_SETTINGS, ModelSettings
from .data import ModelData
from .designs import components
from .designs.design import Design
from .designs.smooth import smooth


@dataclass(frozen=True)
class Method:
    """All that pages, commands and exports need to know of a method."""

    name: str
    """A few capitals, which are also its key in the JSON."""
    family: str
    """A few words, which a classical method shares with its robust twin."""
    description: str
    """What it does, to follow its name in a methods section: "used …"."""
    colour: str
    design: Callable[[ModelData], Design]
    """It may raise `CurveMapError`, which leaves the other methods standing."""
    ignores: tuple[str, ...] = ()
    """Fields of `ModelSettings` that its fit does not depend on. It depends on all others."""
    robust: bool = False
    """Whether forms fit it with their estimator that resists outliers."""
    dash: str = "solid"
    """Methods often agree so closely that one line hides another; dashes keep both visible."""
    has_prior: bool = False
    """Whether its design has a prior, so that its band holds for the whole of β(t)."""
    in_paper: bool = False
    """Whether it is one of Beyaztas, Mandal and Shang's, and not CurveMap's own."""
    technique: str = ""
    """What its capitals stand for after "functional", where that is not its family."""

    @property
    def full_name(self) -> str:
        """Its name spelt out, as it would stand within a sentence."""
        technique = self.technique or self.family.lower()
        return f"{'robust ' if self.robust else ''}functional {technique}"

    @property
    def line(self) -> dict[str, object]:
        return {"color": self.colour, "dash": self.dash, "width": 2.5}


_classical = partial(Method, ignores=("huber",), in_paper=True)
_robust = partial(Method, robust=True, in_paper=True)

# The colours are Okabe and Ito's and a violet, safe for colour-blind readers.
_BUILT_IN = (
    _classical(
        "FPC", "Principal components", "used principal components", "#E69F00", components.principal
    ),
    _classical(
        "FPLS",
        "Partial least squares",
        "used partial least squares",
        "#CC79A7",
        components.partial_least_squares,
        dash="dash",
    ),
    _robust(
        "RFPC",
        "Principal components",
        "used projection-pursuit principal components on an M-scale (Bali et al. 2011)",
        "#0F7FC4",
        components.robust_principal,
    ),
    _robust(
        "RFPLS",
        "Partial least squares",
        "used partial robust M-regression (Serneels et al. 2005)",
        "#009E73",
        components.robust_partial_least_squares,
        dash="dash",
    ),
    Method(
        "FGP",
        "Smooth β(t)",
        "(CurveMap's own method) gave β(t) a Matérn 3/2 Gaussian-process prior, averaged over "
        "its length and signal-to-noise ratio, in place of components",
        "#D55E00",
        smooth,
        ignores=(*COMPONENT_SETTINGS, "huber"),
        has_prior=True,
        technique="Gaussian process",
    ),
    Method(
        "RFGP",
        "Smooth β(t)",
        "(CurveMap's own method) used a Matérn 3/2 Gaussian-process prior for β(t), with weights "
        "that set outlying areas aside",
        "#8E6BD8",
        smooth,
        ignores=(*COMPONENT_SETTINGS, "huber"),
        has_prior=True,
        technique="Gaussian process",
        robust=True,
    ),
)
METHODS = {method.name: method for method in _BUILT_IN}


def register(method: Method) -> None:
    """Offer a method everywhere, after those registered before."""
    METHODS[method.name] = method


def in_rows(names: Collection[str]) -> list[list[str]]:
    """For laying out: classical methods over their robust twins, or a few in one row."""
    ordered = [name for name in METHODS if name in names]
    rows = [[name for name in ordered if METHODS[name].robust == kind] for kind in (False, True)]
    return rows if len(ordered) > 4 and all(rows) else [ordered]


def chosen_methods(settings: ModelSettings) -> list[Method]:
    """In the order of `METHODS`, whatever the order in which they were chosen."""
    if unknown := [name for name in settings.methods if name not in METHODS]:
        raise CurveMapError(
            f"There is no method {join_words(unknown)}. Choose from {', '.join(METHODS)}."
        )
    return [method for name, method in METHODS.items() if name in settings.methods]
