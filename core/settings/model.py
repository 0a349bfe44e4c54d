"""How the models are fitted and compared."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Choices
from .data import Window

HuberConstant = Annotated[float, Field(ge=0.1)]
Trim = Annotated[float, Field(ge=0, le=0.5)]
Seed = Annotated[int, Field(ge=0)]


class ModelSettings(Choices):
    methods: tuple[str, ...] = Field(("FPC", "FPLS", "RFPC", "RFPLS"), min_length=1)
    """Names among `core.models.methods.METHODS`."""
    form: str = "lag"
    """A name among `core.models.fitting.FORMS`."""
    components: int | None = Field(None, ge=1)
    explained: float = Field(0.95, gt=0, lt=1)
    basis_size: int | None = Field(None, ge=4, le=200)
    smoothing: float = Field(0.0, ge=0, le=1)
    huber: tuple[HuberConstant, HuberConstant, HuberConstant] = (1.4, 2.4, 1.65)


class PeriodSettings(Choices):
    """How β(t) is put in words and in the table of effects by period. No fit depends on these."""

    by: Literal["automatic", "months", "quarters", "years", "own"] = "automatic"
    own: tuple[Window, ...] = ()
    amounts: tuple[Annotated[float, Field(gt=0)] | None, ...] = ()
    """By how much each curve is raised. None is a round number near its interquartile range."""


class BootstrapSettings(Choices):
    draws: int = Field(199, ge=19, le=9999)
    seed: Seed = 0


class CompareSettings(Choices):
    trims: tuple[Trim, ...] = Field((0.0, 0.05, 0.1), min_length=1)
    folds: int = Field(5, ge=2, le=20)
    seed: Seed = 0


class CountSimulationSettings(Choices):
    phi: float = Field(0.7, ge=0, le=1)
    sigma: float = Field(0.25, gt=0, le=1)
    rate: float = Field(500.0, ge=10, le=10_000)
    """Per 100,000 people."""


class SimulationSettings(Choices):
    areas: int = Field(250, ge=30, le=2000)
    rho: float = Field(0.5, ge=-0.9, le=0.95)
    noise: float = Field(1.0, gt=0)
    outliers: float = Field(0.1, ge=0, le=0.4)
    components: int = Field(3, ge=1, le=5)
    runs: int = Field(60, ge=1, le=10_000)
    seed: Seed = 0
    counts: CountSimulationSettings | None = None
    """Simulate counts, which have these in place of `rho` and `noise`."""
