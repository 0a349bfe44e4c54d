"""The root of an equation in ρ, within the bounds that W sets."""

from collections.abc import Callable, Iterator
from functools import cache

from scipy.optimize import brentq

from ...solvers.base import Solver

# The search stops this close to a bound, as a share of the bound.
MARGIN = 1e-6
STRIDE = 0.25


def find_rho(
    equation: Callable[[float], float], start: float, solver: Solver, tolerance: float = 1e-10
) -> tuple[float, bool]:
    """The first root on the side that the equation's sign points to, else on the other side.

    The equation is like a likelihood's slope: positive where ρ should rise. With no root, the
    result is the end of the range that it points to, and False.
    """
    equation = cache(equation)
    rising = equation(start) > 0
    ends = []
    for upwards in (rising, not rising):
        previous = start
        for rho in _walk(start, upwards, solver):
            if equation(rho) * equation(previous) <= 0:
                # SciPy ties its function into a cycle, which must not hold on to W.
                root = brentq(lambda x, f: f(x), previous, rho, (equation,), tolerance, disp=False)
                return float(root), True
            previous = rho
        ends.append(previous)
    return ends[0], False


def _walk(rho: float, upwards: bool, solver: Solver) -> Iterator[float]:
    """Short strides that shrink towards a bound. Near 0 they land on 0, the edge of a panel."""
    while True:
        if upwards:
            bound, goal = 1.0, rho + STRIDE * max(1, -rho)
        else:
            goal = rho - STRIDE * max(1, -rho)
            bound = solver.lower_bound if goal < -0.75 else -1.0
        gap = abs(bound - rho)
        if gap <= MARGIN * abs(bound):
            return
        if abs(goal - rho) > gap / 2:
            goal = (rho + bound) / 2
        rho = 0.0 if rho * goal < 0 else goal
        yield rho
