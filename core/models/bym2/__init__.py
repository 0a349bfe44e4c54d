"""Poisson regression with BYM2 area effects, by Laplace's method. Arrays in, arrays out.

    y ~ Poisson(E exp η),    η = Xβ + σ (√φ u + √(1 − φ) v)

v is standard normal and u is a scaled intrinsic CAR. σ is exponential with P(σ > 1) = 0.01, and
φ is uniform.

The model and the scaling of u are those of Riebler, Sørbye, Simpson and Rue (2016), "An intuitive
Bayesian spatial model for disease mapping that accounts for scaling", Statistical Methods in
Medical Research 25(4). It recasts that of Besag, York and Mollié (1991). Laplace's method on a grid
of σ and φ follows the plan of Rue, Martino and Chopin (2009), "Approximate Bayesian inference for
latent Gaussian models by using integrated nested Laplace approximations", JRSS B 71(2).
"""

from .fit import fit_counts
from .posterior import CountPosterior, PosteriorSummary, Prediction
from .structure import Structure, car_structure

__all__ = [
    "CountPosterior",
    "PosteriorSummary",
    "Prediction",
    "Structure",
    "car_structure",
    "fit_counts",
]
