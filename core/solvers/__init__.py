"""Everything that estimators ask of I − ρW, answered in the way that suits each W."""

from ..base.errors import CurveMapError
from ..weights.kernel import SymmetricKernel
from ..weights.matrix import Weights
from .base import Solver
from .exact import ExactSolver
from .factorised import FactorisedSolver
from .symmetric import SymmetricSolver

SMALL = 400
# With more neighbours than this, a sparse factorisation fills in and loses to matrix products.
CROWDED = 150


def solver_for(weights: Weights) -> Solver:
    """The solver of this W, made on first use."""
    return weights.cached(choose_solver)


def choose_solver(weights: Weights) -> Solver:
    if weights.islands.all():
        raise CurveMapError(
            "No area has a neighbour, so ρ cannot be estimated. Choose weights that link areas."
        )
    if len(weights) <= SMALL:
        return ExactSolver(weights)
    raw = weights.raw
    if isinstance(raw, SymmetricKernel) or (
        raw.nnz > CROWDED * len(weights) and weights.is_symmetric
    ):
        return SymmetricSolver(weights)
    return FactorisedSolver(weights)
