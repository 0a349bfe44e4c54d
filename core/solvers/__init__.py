"""Solves, log-determinants and traces of I − ρW, with a solver to suit each kind of W."""

from ..base.errors import CurveMapError
from ..weights.kernel import SymmetricKernel
from ..weights.matrix import Weights
from .base import Solver
from .exact import ExactSolver
from .factorised import FactorisedSolver
from .symmetric import SymmetricSolver

MAX_EXACT_AREAS = 400
# With more neighbours than this, a sparse factorisation fills in and is slower than products.
MAX_SPARSE_NEIGHBOURS = 150


def solver_for(weights: Weights) -> Solver:
    """The solver of this W, made on first use."""
    return weights.cached(choose_solver)


def choose_solver(weights: Weights) -> Solver:
    if weights.islands.all():
        raise CurveMapError(
            "No area has a neighbour, so ρ cannot be estimated. Choose weights that link areas."
        )
    if len(weights) <= MAX_EXACT_AREAS:
        return ExactSolver(weights)
    raw = weights.raw
    if isinstance(raw, SymmetricKernel) or (
        raw.nnz > MAX_SPARSE_NEIGHBOURS * len(weights) and weights.is_symmetric
    ):
        return SymmetricSolver(weights)
    return FactorisedSolver(weights)
