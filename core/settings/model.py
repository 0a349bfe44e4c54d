"""How the models are fitted and compared."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Choices
from .data import Window
from .declarations import Control, Flag, Only

HuberConstant = Annotated[float, Field(ge=0.1)]
Trim = Annotated[float, Field(ge=0, le=0.5)]
COMPONENT_SETTINGS = ("components", "explained", "basis_size", "smoothing")
"""The fields of `ModelSettings` that say how a curve is reduced to components."""


class ModelSettings(Choices):
    methods: Annotated[tuple[str, ...], Flag("--methods", "A,B,…")] = Field(
        ("FPC", "FPLS", "RFPC", "RFPLS"), min_length=1
    )
    """The methods to fit, by their short names: FPC, FPLS, RFPC, RFPLS, FGP or RFGP."""
    form: Annotated[str, Flag("--form", "FORM")] = "lag"
    """How neighbours enter the model: "lag", "error", "durbin" or "counts"."""
    components: Annotated[int | None, Flag("--components", "K"), Control("Components K")] = Field(
        None, ge=1
    )
    """How many shapes sum up each curve. Few give a smooth, stable β(t); many follow detail and
    noise. Left empty, K is the fewest that explain the chosen share of the variance."""
    explained: Annotated[
        float,
        Flag("--explained", "SHARE"),
        Control("Variance to explain (%)", 1.0, (1, 99.99), percent=True),
    ] = Field(0.95, gt=0, lt=1)
    """With K left empty, the components keep this much of the differences between the curves."""
    basis_size: Annotated[int | None, Flag("--basis-size", "M"), Control("Basis size")] = Field(
        None, ge=4, le=200
    )
    """The number of B-splines that smooth each curve. Fewer smooth more. Left empty, it follows the
    numbers of areas and time points, up to 40."""
    smoothing: Annotated[
        float, Flag("--smoothing", "SHARE"), Control("Roughness penalty", 0.05, slider=True)
    ] = Field(0.0, ge=0, le=1)
    """Keeps β(t) smooth by damping wiggles shorter than this share of the window. At 0 there is no
    penalty."""
    huber: Annotated[
        tuple[HuberConstant, HuberConstant, HuberConstant],
        Flag("--huber", "C1,C2,C3"),
        Control("Huber constant: curves", 0.1, (0.1, None)),
        Control("Huber constant: σ", 0.1, (0.1, None)),
        Control("Huber constant: ρ", 0.1, (0.1, None)),
    ] = (1.4, 2.4, 1.65)
    """For the robust methods with components: caps on an area's pull on β(t), σ and ρ, in units of
    σ. Smaller resists outliers more; very large gives the classical estimate."""


class PeriodSettings(Choices):
    """How β(t) is put in words and in the table of effects by period. No fit depends on these."""

    by: Literal["automatic", "months", "quarters", "years", "own"] = "automatic"
    """How the training window is divided. "automatic" goes by its length."""
    own: tuple[Window, ...] = ()
    """The periods, where `by` is "own"."""
    amounts: Annotated[
        tuple[Annotated[float, Field(gt=0)] | None, ...], Flag("--period-amount", "A,…")
    ] = ()
    """By how much each curve is raised. Left empty, a round number near its interquartile
    range, or a doubling for a logarithm."""


class BootstrapSettings(Choices):
    draws: Annotated[int, Flag("--bootstrap", requests="bootstrap"), Control("Draws", 100)] = Field(
        199, ge=19, le=9999
    )
    """How often the bootstrap resamples the outcome. More draws give steadier intervals and take
    longer."""
    seed: Annotated[int, Control("Seed")] = Field(0, ge=0)
    """The same seed gives the same intervals."""


class CompareSettings(Choices):
    trims: Annotated[tuple[Trim, ...], Flag("--trims", "A,B,…")] = Field(
        (0.0, 0.05, 0.1), min_length=1
    )
    """The shares of worst-fitted areas to leave out of the errors. Each gives a set of scores."""
    folds: Annotated[int, Flag("--folds", requests="validation"), Control("Regions")] = Field(
        5, ge=2, le=20
    )
    """For cross-validation, the areas are split into this many compact regions, each held out
    once."""
    seed: Annotated[
        int, Flag("--seed", help="The seed of the bootstrap and the regions."), Control("Seed")
    ] = Field(0, ge=0)
    """Another seed may draw the regions differently."""


class CountSimulationSettings(Choices):
    phi: Annotated[float, Flag("--phi", "P"), Control("Spatial share φ", 0.05, slider=True)] = (
        Field(0.7, ge=0, le=1)
    )
    """How much of the unexplained risk neighbours share."""
    sigma: Annotated[
        float, Flag("--sigma", "SD"), Control("Unexplained risk σ", 0.05, (0.05, 1), slider=True)
    ] = Field(0.25, gt=0, le=1)
    """The standard deviation of the logarithm of the unexplained risk."""
    rate: Annotated[
        float, Flag("--rate", "R"), Control("Rate per 100,000", 10.0, (10, 1000), slider=True)
    ] = Field(500.0, ge=10, le=10_000)
    """Events per 100,000 people. Rarer events say less about small areas."""


class SimulationSettings(Choices):
    areas: Annotated[int, Flag("--n"), Control("Areas n", 10, (30, 1000), slider=True)] = Field(
        250, ge=30, le=2000
    )
    """The number of areas. More of them steady the estimates."""
    rho: Annotated[
        float,
        Flag("--rho", "R"),
        Control("Spatial dependence ρ", 0.05, slider=True),
        Only("counts", None),
    ] = Field(0.5, ge=-0.9, le=0.95)
    """How strongly neighbours' outcomes agree."""
    noise: Annotated[
        float,
        Flag("--noise", "SD"),
        Control("Noise σ", 0.1, (0.1, 5), slider=True),
        Only("counts", None),
    ] = Field(1.0, gt=0)
    """The standard deviation of a regular area's error."""
    outliers: Annotated[
        float, Flag("--outliers", "SHARE"), Control("Share of outliers", 0.01, slider=True)
    ] = Field(0.1, ge=0, le=0.4)
    """This share of the areas get a shifted curve and an outcome 10 too high; or, for counts, a
    count that is 0 or six times too high."""
    components: Annotated[
        int, Flag("--components", "K"), Control("Components K", 1, slider=True)
    ] = Field(3, ge=1, le=5)
    """How many shapes sum up each curve."""
    runs: Annotated[int, Flag("--runs"), Control("Runs", 20)] = Field(60, ge=1, le=10_000)
    """The number of samples in a Monte Carlo study."""
    seed: Annotated[int, Flag("--seed")] = Field(0, ge=0)
    """The seed from which the samples are drawn."""
    counts: CountSimulationSettings | None = None
    """Simulate counts, which have these in place of `rho` and `noise`."""
