"""Delayed effects: a distributed lag model in a case time series design.

    log E y[i,t] = log population[i,t] + controls[i,t] + Σ_d f(x[i, t − d], d),   d = 0 … D

See Gasparrini, Armstrong and Kenward (2010) and Gasparrini (2022). `effects.py` is the way in.
"""
