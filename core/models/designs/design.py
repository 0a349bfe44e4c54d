"""What a method makes of the curves: p columns of a regression, and their meaning as β(t)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...study import Curves
from .prior import Prior


@dataclass(frozen=True, eq=False)
class Design:
    """The tuples have an item for each curve, whose number of times is T."""

    loadings: tuple[Floats, ...]
    """T by p. The curves' values times these, summed and less `offset`, are the columns."""
    offset: Floats
    shapes: tuple[Floats, ...]
    """T by p. Times the columns' coefficients, they give β(t)."""
    integrals: Floats
    """Curves by p: the integral of each shape over the window."""
    components: int | None = None
    """K, if the method has one."""
    prior: Prior | None = None
    """Of the columns' coefficients. Without one they are free."""
    leading: Floats | None = None
    """p by a few: with a prior, what turns the many columns into their leading scores."""
    variance_shares: Callable[[int], Floats] | None = None
    """Gives the shares of the curves' variance in so many components, for a scree plot."""
    case_weights: Floats | None = None
    """Each area's weight in finding the columns, if the method weighs areas."""
    converged: bool = True

    @classmethod
    def from_shapes(cls, curves: Sequence[Curves], shapes: Sequence[Floats]) -> "Design":
        """The design in which each curve's β(t) is a weighted sum of its T by p shapes."""
        loadings = tuple(
            durations(one.t)[:, None] * s for one, s in zip(curves, shapes, strict=True)
        )
        integrals = np.array([one.sum(axis=0) for one in loadings])
        return cls(loadings, np.zeros(shapes[0].shape[1]), tuple(shapes), integrals)

    def columns(self, curves: Sequence[Curves]) -> Floats:
        """n by p, for the curves of any n areas at the training window's times."""
        parts = [c.values @ loadings for c, loadings in zip(curves, self.loadings, strict=True)]
        return np.sum(parts, axis=0) - self.offset

    def scores(self, curves: Sequence[Curves]) -> Floats:
        """A few columns that sum up each area's curves."""
        return self.columns(curves) if self.leading is None else self.columns(curves) @ self.leading


def durations(t: Floats) -> Floats:
    """The trapezoid rule's weights: the length of time that each point stands for."""
    return np.diff(np.concatenate([t[:1], (t[1:] + t[:-1]) / 2, t[-1:]]))
