"""Moran's I and its kin, and smoothed rates: numbers only."""
