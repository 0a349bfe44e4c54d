"""Simulated counts: the paper's curves, in areas of 1,000 to a million people on a grid."""

from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import sparse

from ...base.arrays import Floats, Integers
from ...settings.model import CountSimulationSettings
from ...study.observed import PER_PEOPLE
from ...weights.links import both_ways
from ...weights.matrix import Weights

FAULTY_FACTORS = (0, 6)


@lru_cache(maxsize=2)
def grid_weights(size: int) -> Weights:
    """Areas in rows of equal length, each linked to those beside, above and below it."""
    places, width = np.arange(size), int(np.ceil(np.sqrt(size)))
    beside, above = places[1:][places[1:] % width > 0], places[width:]
    links = both_ways(size, np.append(beside, above), np.append(beside - 1, above - width))
    return Weights(pd.Index([f"{place:05d}" for place in places]), links, "A grid")


def _spatial_root(weights: Weights) -> Floats:
    """Times standard normal numbers, it gives the scaled intrinsic CAR of one connected part."""
    links = sparse.csr_array(weights.raw).toarray()
    sizes, axes = np.linalg.eigh(np.diag(links.sum(axis=1)) - links)
    root = axes[:, 1:] / np.sqrt(sizes[1:])
    # Repeated eigenvalues leave the axes open, so the root is made symmetric, and with that unique.
    return root @ axes[:, 1:].T / np.exp(np.log((root**2).sum(axis=1)).mean() / 2)


def draw_counts(
    signal: Floats, faulty: Integers, settings: CountSimulationSettings, random: np.random.Generator
) -> tuple[pd.DataFrame, Floats]:
    """The counts, as `Period.counts`, and the true relative risks. `signal` is the curves' part."""
    weights = grid_weights(len(signal))
    shared, independent = random.normal(size=(2, len(signal)))
    spatial = np.sqrt(settings.phi) * weights.cached(_spatial_root) @ shared
    effects = spatial + np.sqrt(1 - settings.phi) * independent
    risk = np.exp(signal + settings.sigma * effects)
    people = np.rint(10 ** random.uniform(3, 6, len(signal)))
    expected = people * settings.rate / PER_PEOPLE
    counts = random.poisson(expected * risk).astype(float)
    counts[faulty] *= random.choice(FAULTY_FACTORS, len(faulty))
    columns = {"low": counts, "high": counts, "expected": expected, "population": people}
    return pd.DataFrame(columns, weights.ids), risk
