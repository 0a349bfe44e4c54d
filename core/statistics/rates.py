"""Rates per 100,000 people, as observed and smoothed by empirical Bayes."""

import numpy as np

from ..base.arrays import Floats
from ..study.observed import PER_PEOPLE


def crude_rates(counts: Floats, population: Floats) -> Floats:
    """`counts` has a row per area and a column per time. No population gives NaN."""
    return PER_PEOPLE * counts / np.where(population > 0, population, np.nan)[:, None]


def smoothed_rates(counts: Floats, population: Floats) -> Floats:
    """Marshall's estimator: each rate is drawn to the overall one, more so with fewer people.

    Where rates vary less than chance alone would make them, the estimate of their variance is
    negative. It is taken as zero, which gives every area the overall rate. A negative count is
    taken as zero too.
    """
    known = population > 0
    people = population[known, None]
    events = np.maximum(counts[known], 0)
    rates, overall = events / people, events.sum(axis=0) / people.sum()
    spread = (people * (rates - overall) ** 2).sum(axis=0) / people.sum()
    variance = np.maximum(spread - overall / people.mean(), 0)
    total = variance + overall / people
    own_weight = np.divide(variance, total, out=np.zeros(total.shape), where=total > 0)
    smoothed = np.full(counts.shape, np.nan)
    smoothed[known] = PER_PEOPLE * (overall + own_weight * (rates - overall))
    return smoothed
