"""How the numbers of the model and the simulation are offered, by their paths in `Settings`."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Control:
    label: str
    help: str
    range: tuple[float, float | None, float]
    """The least value, the greatest, and the step."""
    is_slider: bool = False
    options: dict[str, Any] = field(default_factory=dict)


_AUTOMATIC = {"value": None, "placeholder": "Automatic"}
_HUBER = (
    "For the robust methods with components. An area's pull on {} is capped at this many σ. "
    "Smaller resists outliers more; very large gives the classical estimate."
)
CONTROLS = {
    "model.components": Control(
        "Components K",
        "How many shapes sum up each curve. Few give a smooth, stable β(t); many follow detail "
        "and noise. Left empty, K is the fewest that explain the chosen share of the variance.",
        (1, None, 1),
        options=_AUTOMATIC,
    ),
    "model.explained": Control(
        "Variance to explain (%)",
        "With K left empty, the components keep this much of the differences between the curves.",
        (1.0, 99.99, 1.0),
        options={
            "show": lambda share: round(100 * share, 6),
            "store": lambda p: p / 100,
            "format": "%g",
        },
    ),
    "model.basis_size": Control(
        "Basis size",
        "The number of B-splines that smooth each curve. Fewer smooth more. Left empty, it "
        "follows the numbers of areas and time points, up to 40.",
        (4, 200, 1),
        options=_AUTOMATIC,
    ),
    "model.smoothing": Control(
        "Roughness penalty",
        "Keeps β(t) smooth by damping wiggles shorter than this share of the window. At 0 there "
        "is no penalty.",
        (0.0, 1.0, 0.05),
        is_slider=True,
    ),
    "model.huber.0": Control("Huber constant: curves", _HUBER.format("β(t)"), (0.1, None, 0.1)),
    "model.huber.1": Control("Huber constant: σ", _HUBER.format("σ"), (0.1, None, 0.1)),
    "model.huber.2": Control("Huber constant: ρ", _HUBER.format("ρ"), (0.1, None, 0.1)),
    "simulation.areas": Control(
        "Areas n", "More areas steady the estimates.", (30, 1000, 10), True
    ),
    "simulation.rho": Control(
        "Spatial dependence ρ", "How strongly neighbours' outcomes agree.", (-0.9, 0.95, 0.05), True
    ),
    "simulation.noise": Control(
        "Noise σ", "The standard deviation of a regular area's error.", (0.1, 5.0, 0.1), True
    ),
    "simulation.counts.phi": Control(
        "Spatial share φ",
        "How much of the unexplained risk neighbours share.",
        (0.0, 1.0, 0.05),
        True,
    ),
    "simulation.counts.sigma": Control(
        "Unexplained risk σ", "The standard deviation of its logarithm.", (0.05, 1.0, 0.05), True
    ),
    "simulation.counts.rate": Control(
        "Rate per 100,000", "Rarer events say less about small areas.", (10.0, 1000.0, 10.0), True
    ),
    "simulation.outliers": Control(
        "Share of outliers",
        "These areas get a shifted curve and an outcome 10 too high; or, for counts, a count "
        "that is 0 or six times too high.",
        (0.0, 0.4, 0.01),
        True,
    ),
    "simulation.components": Control(
        "Components K", "How many shapes sum up each curve.", (1, 5, 1), True
    ),
}


def simulation_controls(counts: bool) -> list[str]:
    """The paths of the numbers that a simulation of counts, or of a measured outcome, has."""
    others = ("simulation.rho", "simulation.noise") if counts else "simulation.counts."
    return [
        path for path in CONTROLS if path.startswith("simulation.") and not path.startswith(others)
    ]
