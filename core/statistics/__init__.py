"""Moran's I and related statistics, and smoothed rates: numbers only."""

from .moran import MORAN

STATISTICS = {statistic.name: statistic for statistic in (MORAN,)}
