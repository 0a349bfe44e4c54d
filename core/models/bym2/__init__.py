"""Poisson regression with BYM2 area effects, by Laplace's method. Arrays in, arrays out.

    y ~ Poisson(E exp η),    η = Xβ + σ (√φ u + √(1 − φ) v)

v is standard normal and u is a scaled intrinsic CAR. σ is exponential with P(σ > 1) = 0.01, and
φ is uniform.
"""

from .fit import fit_counts
from .posterior import CountPosterior, Estimate, Prediction
from .structure import Structure, car_structure

__all__ = ["CountPosterior", "Estimate", "Prediction", "Structure", "car_structure", "fit_counts"]
